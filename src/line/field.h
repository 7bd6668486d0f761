/* The quasi-static field of strips on a grounded slab, by the method of moments. */
#ifndef TLSIM_LINE_FIELD_H
#define TLSIM_LINE_FIELD_H

#include "line/sections.h"

typedef struct {
    int strips;
    const double *widths, *gaps;
    double height, thickness;
} StripLayout;

/* The coupled line, with the mesh refined until L and C are good to 0.5%. `error` gets the estimate reached. */
Line line_from_field(Arena *arena, const StripLayout *layout, const Materials *materials, double length, double *error);

#endif
