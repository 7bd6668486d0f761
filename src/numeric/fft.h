/* Fourier transforms of real signals of any length, by FFTW. Neither direction divides by the length. */
#ifndef TLSIM_NUMERIC_FFT_H
#define TLSIM_NUMERIC_FFT_H

#include "base/arena.h"
#include "base/constants.h"

typedef struct {
    int length, bins; /* bins = length / 2 + 1 */
    double *time;
    Complex *spectrum;
    void *forward, *backward;
} Fft;

Fft *fft_new(Arena *arena, int length);
/* time -> spectrum */
void fft_forward(Fft *fft);
/* spectrum -> time; spoils the spectrum */
void fft_backward(Fft *fft);
int power_of_two_above(double at_least);

#endif
