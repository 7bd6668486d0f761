/* Results: values over an x axis. They share their arrays, so nothing changes a vector once it is made. */
#ifndef TLSIM_CIRCUIT_VECTOR_H
#define TLSIM_CIRCUIT_VECTOR_H

#include <stdbool.h>

#include "base/constants.h"

typedef struct {
    const char *name, *unit;
} Label;

typedef struct {
    int count;
    const double *x;       /* NULL for a lone number or a bare list */
    const double *re, *im; /* no `im` for real values */
    Label x_label, label;
    double x_scale; /* what scalex has multiplied x by; 0 stands for 1 */
    bool log_x;
    bool is_discrete;  /* harmonics, with nothing between them */
    int layers;        /* not 0: each row has this many values, from one end of a line to the other */
    double length;     /* of that line */
    bool is_folded;    /* an eye diagram: x starts again with each trace */
    int samples;       /* of the signal whose spectrum this is; 0 if unknown */
    double first_time; /* of that signal */
} Vector;

static inline Complex vector_at(const Vector *v, int i) { return CMPLX(v->re[i], v->im ? v->im[i] : 0); }
static inline double vector_x_scale(const Vector *v) { return v->x_scale != 0 ? v->x_scale : 1; }

#endif
