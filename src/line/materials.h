/* Causal models of dielectrics and of the skin effect in metal. */
#ifndef TLSIM_LINE_MATERIALS_H
#define TLSIM_LINE_MATERIALS_H

#include "base/constants.h"

/* e(s) = a + b ln((w2 + s) / (w1 + s)): a loss tangent that is nearly constant from 1 kHz to 1 THz. */
typedef struct {
    double a, b;
} Dielectric;

/* The one with e = 1 - j tand at fref. It is physical only if a > 0. */
Dielectric dielectric_with(double tand, double fref);
Complex dielectric_at(Dielectric dielectric, Complex s);

/* The internal impedance per metre of a round wire (Bessel-Kelvin). */
Complex wire_impedance(double radius, double sigma, Complex s);
/* The same for a sheet that carries its current on one side; a thickness of 0 stands for a thick one. */
Complex sheet_impedance(double width, double thickness, double sigma, Complex s);

#endif
