/* The value of a parsed formula. */
#ifndef TLSIM_CIRCUIT_FORMULA_H
#define TLSIM_CIRCUIT_FORMULA_H

#include "circuit/scope.h"

/* Reports errors at `place`, including a result that is not finite. */
bool formula_value(Site site, Place place, const Term *term, Value *value);

#endif
