/* Applies a kernel to a signal that arrives one sample at a time, in O(log^2 n) work a step or less. */
#ifndef TLSIM_NUMERIC_CONVOLVER_H
#define TLSIM_NUMERIC_CONVOLVER_H

#include "numeric/kernel.h"

typedef struct Convolver Convolver;

/* `lanes` is 1, or 2 for a pair of signals that share the kernel, such as the ends of a line. */
Convolver *convolver_new(Arena *arena, const Kernel *kernel, int lanes);
/* Takes x[n] and gives y[n + 1] without its term in w[0]. Both hold one lane after the other. */
void convolver_step(Convolver *convolver, const double *input, double *output);
/* In place of convolver_step, for one lane: takes x[n] and gives all of y[n]. */
void convolver_filter(Convolver *convolver, const double *input, double *output);

#endif
