/* Values between samples whose x rises. */
#ifndef TLSIM_NUMERIC_INTERPOLATE_H
#define TLSIM_NUMERIC_INTERPOLATE_H

#include "base/arena.h"
#include "base/constants.h"

/* The last i in 0 .. count - 2 with x[i] < at; 0 if there is none. */
int interval_of(int count, const double *x, double at);
/* Straight lines between the samples; the end values hold outside. */
double interpolate(int count, const double *x, const double *y, double at);

/* Second derivatives of the cubic spline whose end pieces are parabolas. */
Complex *spline_curvatures(Arena *arena, int count, const double *x, const Complex *y);
/* That spline within interval i. */
Complex spline_at(const double *x, const Complex *y, const Complex *curvatures, int i, double at);

#endif
