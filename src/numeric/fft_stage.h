/* A long run of taps applied block by block in the frequency domain (partitioned overlap-save). */
#ifndef TLSIM_NUMERIC_FFT_STAGE_H
#define TLSIM_NUMERIC_FFT_STAGE_H

#include "numeric/kernel.h"

typedef struct FftStage FftStage;

/* `block` may not exceed the taps' delay: that is what lets a whole block of output be computed ahead. */
FftStage *fft_stage_new(Arena *arena, int rows, int columns, int lanes, const Taps *taps, int block);
/* Adds the stage's share of y[n + 1] to `output`. `next` is where x[n + 1] would stand in the first lane's
 * history, which holds at least delay + block earlier inputs; lanes are `lane_stride` numbers apart. */
void fft_stage_step(FftStage *stage, const double *next, size_t lane_stride, double *output);

#endif
