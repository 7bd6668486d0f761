/* Sets of terminals or nodes that are joined to each other (union-find), and the rule of one reference to a group. */
#ifndef TLSIM_CIRCUIT_GROUPS_H
#define TLSIM_CIRCUIT_GROUPS_H

#include "circuit/circuit.h"

/* `parents[i]` starts as i. The lowest member stands for its set, so ground stands for its own. */
int group_of(int *parents, int member);
/* False if they were joined already. */
bool group_join(int *parents, int a, int b);

/* Reports each group with no reference or with two. */
void groups_check_references(Circuit *circuit);

#endif
