/* Special functions, accurate where their plain formulas cancel or overflow. */
#ifndef TLSIM_NUMERIC_SPECIAL_H
#define TLSIM_NUMERIC_SPECIAL_H

#include "base/constants.h"

/* (z/2) I0(z) / I1(z) for Re z >= 0; 1 at z = 0. */
Complex bessel_ratio(Complex z);
/* (1 - exp(-z)) / z; 1 at z = 0. */
Complex decay_mean(Complex z);
/* z coth z for Re z >= 0; 1 at z = 0. */
Complex z_coth_z(Complex z);
/* The complete elliptic integral K of modulus k. */
double elliptic_k(double k);

#endif
