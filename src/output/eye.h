/* The opening of an eye diagram. */
#ifndef TLSIM_OUTPUT_EYE_H
#define TLSIM_OUTPUT_EYE_H

#include <stdbool.h>

#include "base/arena.h"

typedef struct {
    double width;                  /* the longest part of a bit in which no edge crosses the middle level */
    double height;                 /* between the lowest 1 and the highest 0 at the centre of that part */
    double centre, first_crossing; /* times */
} Eye;

/* What comes before the first edge is left out. False if there are fewer than three edges. */
bool eye_measure(Arena *arena, int count, const double *time, const double *y, double period, Eye *eye);

#endif
