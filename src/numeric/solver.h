/* Many solves with one real matrix. KLU factors it; once the factors have served for a while, they are
 * rearranged so that a solve is one flat loop. */
#ifndef TLSIM_NUMERIC_SOLVER_H
#define TLSIM_NUMERIC_SOLVER_H

#include "numeric/sparse.h"

typedef struct Solver Solver;

/* A `plain` one always solves by KLU itself. */
Solver *solver_new(Arena *arena, const Pattern *pattern, bool plain);
/* False if the matrix is singular. */
bool solver_factor(Solver *solver, const double *values);
/* Solves for x[1 .. size] from b[1 .. size]; the two must not overlap, and x[0] must be 0. */
void solver_solve(Solver *solver, const double *b, double *x);

#endif
