/* One microstrip, by Hammerstad and Jensen's static formulas and a choice of dispersion. */
#ifndef TLSIM_LINE_MICROSTRIP_H
#define TLSIM_LINE_MICROSTRIP_H

#include "line/sections.h"

typedef enum { DISPERSION_KIRSCHNING, DISPERSION_GETSINGER, DISPERSION_NONE } Dispersion;

typedef struct {
    double width, height, thickness;
} Microstrip;

Line line_microstrip(Arena *arena, Microstrip strip, const Materials *materials, Dispersion dispersion, double length);

#endif
