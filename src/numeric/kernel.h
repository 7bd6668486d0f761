/* Convolution kernels at a fixed step: y[n] = sum over k of w[k] x[n - k], where each w[k] is a matrix. */
#ifndef TLSIM_NUMERIC_KERNEL_H
#define TLSIM_NUMERIC_KERNEL_H

#include <stdbool.h>

#include "base/arena.h"
#include "base/constants.h"

/* The time grid of a run, and what may be spent on it. */
typedef struct {
    double step;
    int steps, threads;
    bool plain; /* no fast paths: they are tested against this */
} Grid;

/* w[delay .. delay + count - 1], stored [tap][row][column]. */
typedef struct {
    int delay, count;
    const double *weights;
} Taps;

/* w[delay + k] = sum over p of residues[p] ratios[p]^k, for every k >= 0. */
typedef struct {
    int delay, count;
    const double *ratios, *residues;
} Tail;

/* The sum of some runs of taps and a tail. */
typedef struct {
    int rows, columns;
    LIST(Taps) runs;
    Tail tail;
} Kernel;

/* Adds a copy of the weights, without the negligible ones at either end. */
void kernel_add_taps(Arena *arena, Kernel *kernel, int delay, int count, const double *weights);
/* Adds gain * delta(t - steps * step), shared between the two nearest taps. */
void kernel_add_impulse(Arena *arena, Kernel *kernel, double steps, const double *gain);
void kernel_delay(Kernel *kernel, int steps);
/* w[0]: the part that acts at once, and so belongs in the circuit's matrix. */
double *kernel_instant(Arena *arena, const Kernel *kernel);

#endif
