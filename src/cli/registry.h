/* Every element type and analysis that the program has. */
#ifndef TLSIM_CLI_REGISTRY_H
#define TLSIM_CLI_REGISTRY_H

#include "circuit/circuit.h"

extern const Catalog tlsim_catalog;

#endif
