/* Text from a netlist on its way to gnuplot. Without trust, only what is known to be harmless gets through. */
#ifndef TLSIM_OUTPUT_PREAMBLE_H
#define TLSIM_OUTPUT_PREAMBLE_H

#include "base/diag.h"

/* Any text as a gnuplot string in which nothing is substituted. */
void gnuplot_quote(Buffer *out, const char *text);

typedef struct {
    Diag *diag;
    Place place;
    bool trusted, has_window;
} Screening;

typedef struct {
    const char *style;          /* for the last curve */
    const char *further_curves; /* from the first comma on */
} Addition;

/* Adds the preamble's commands, one to a line, and warns of those that it skips. */
void preamble_add(Buffer *out, const Screening *screening, const char *preamble);
/* The text to append to the plot command; "" with a warning if it is not allowed. */
Addition plot_addition(Arena *arena, const Screening *screening, const char *addition);

#endif
