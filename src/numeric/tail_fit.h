/* The smooth late part of a kernel as a sum of exponentials, which costs the same at every step of a run. */
#ifndef TLSIM_NUMERIC_TAIL_FIT_H
#define TLSIM_NUMERIC_TAIL_FIT_H

#include "numeric/kernel.h"

/* The kernel's mass in `span` steps around `time`, seen through a Gaussian of deviation `blur`; all in steps. */
typedef struct {
    double time, span, blur;
    const double *mass;
} LateSample;

typedef struct {
    int entries; /* of each weight's matrix */
    int count;   /* the first weights are known one by one ... */
    const double *weights;
    LIST(LateSample) late; /* ... and the rest by samples, out to `horizon` steps */
    int horizon;
} KernelSamples;

/* The deviation, in steps, of the Gaussian that rounds the corners of each weight's triangle. */
#define WEIGHT_BLUR 0.2

/* Finds a tail that starts early, within the first half of the weights, and whose summed error is under a
 * millionth of the kernel's size. False if there is none. */
bool tail_fit(Arena *arena, const KernelSamples *samples, Tail *tail);

#endif
