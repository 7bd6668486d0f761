/* Many solves with one real matrix: KLU's factors, rearranged so that a solve is one flat loop. */
#ifndef TLSIM_NUMERIC_REPLAY_H
#define TLSIM_NUMERIC_REPLAY_H

#include "numeric/sparse.h"

typedef struct Replay Replay;

Replay *replay_new(Arena *arena);
/* Takes the factors that `lu` holds now. */
void replay_load(Replay *replay, Lu *lu);
/* Solves for x[1 .. size] from b[1 .. size]; the two must not overlap. */
void replay_solve(const Replay *replay, const double *b, double *x);

#endif
