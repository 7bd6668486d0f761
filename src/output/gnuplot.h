/* gnuplot scripts, and the windows or pictures that they make. */
#ifndef TLSIM_OUTPUT_GNUPLOT_H
#define TLSIM_OUTPUT_GNUPLOT_H

#include "output/figure.h"

/* One data file of a plot. A sweep has one for each point. */
typedef struct {
    const char *file;  /* beside the script */
    const char *point; /* for the key; "" for none */
} PlotSource;

typedef struct {
    Diag *diag;
    bool trusted;
    bool runs;      /* gnuplot is to be started */
    Texts *written; /* gets the files made */
} Plotting;

/* Writes `path`.cmd, and shows it in a window or as `path`.png. Trouble with gnuplot itself is only a warning. */
bool gnuplot_plot(const Plotting *plotting, const char *path, const Figure *figure, int source_count,
                  const PlotSource *sources);

#endif
