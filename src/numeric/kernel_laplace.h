/* Kernels of causal responses that can be evaluated for Re s > 0. */
#ifndef TLSIM_NUMERIC_KERNEL_LAPLACE_H
#define TLSIM_NUMERIC_KERNEL_LAPLACE_H

#include "numeric/kernel.h"

/* `count` responses of one shape, evaluated together because they share most of the work. */
typedef struct {
    int rows, columns, count;
    void (*at)(const void *context, Complex s, Complex *values);
    const void *context;
    double spread; /* seconds: how late a sharp feature can come */
} LaplaceResponses;

/* Fills kernels[0 .. count - 1]. False if a response is not finite, or needs more memory than the limit. */
bool kernels_from_laplace(Arena *arena, const LaplaceResponses *responses, const Grid *grid, Kernel *kernels);

#endif
