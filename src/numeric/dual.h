/* Numbers that carry their own derivatives, so that a device's equations are written once. */
#ifndef TLSIM_NUMERIC_DUAL_H
#define TLSIM_NUMERIC_DUAL_H

#include "base/constants.h"

enum { DUAL_SLOPES = 8 };

typedef struct {
    double value, slope[DUAL_SLOPES];
} Dual;

static inline Dual dual(double value) { return (Dual){.value = value}; }

static inline Dual dual_variable(double value, int index) {
    Dual x = {.value = value};
    x.slope[index] = 1;
    return x;
}

/* f(a, b) from its value and its two partial derivatives. */
static inline Dual dual_chain2(double value, double by_a, Dual a, double by_b, Dual b) {
    Dual f = {.value = value};
    for (int i = 0; i < DUAL_SLOPES; i++)
        f.slope[i] = by_a * a.slope[i] + by_b * b.slope[i];
    return f;
}

static inline Dual dual_chain(double value, double by_a, Dual a) { return dual_chain2(value, by_a, a, 0, dual(0)); }
/* k a + c */
static inline Dual dual_affine(double k, Dual a, double c) { return dual_chain(k * a.value + c, k, a); }
/* j a + k b */
static inline Dual dual_mix(double j, Dual a, double k, Dual b) {
    return dual_chain2(j * a.value + k * b.value, j, a, k, b);
}
static inline Dual dual_scale(double k, Dual a) { return dual_affine(k, a, 0); }
static inline Dual dual_add(Dual a, Dual b) { return dual_mix(1, a, 1, b); }
static inline Dual dual_sub(Dual a, Dual b) { return dual_mix(1, a, -1, b); }
static inline Dual dual_mul(Dual a, Dual b) { return dual_chain2(a.value * b.value, b.value, a, a.value, b); }
static inline Dual dual_div(Dual a, Dual b) {
    return dual_chain2(a.value / b.value, 1 / b.value, a, -a.value / square(b.value), b);
}
static inline Dual dual_square(Dual a) { return dual_mul(a, a); }
static inline Dual dual_sqrt(Dual a) { return dual_chain(sqrt(a.value), 0.5 / sqrt(a.value), a); }

#endif
