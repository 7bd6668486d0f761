/* Seeded random numbers that are the same on every machine (SplitMix64). */
#ifndef TLSIM_BASE_RANDOM_H
#define TLSIM_BASE_RANDOM_H

#include <stdint.h>

#include "base/constants.h"

static inline uint64_t random_next(uint64_t *state) {
    uint64_t z = *state += 0x9E3779B97F4A7C15U;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    return z ^ z >> 31;
}

/* A state for the stream that `key` picks out of `seed`. */
static inline uint64_t random_branch(uint64_t seed, uint64_t key) {
    uint64_t state = random_next(&seed) ^ key;
    return random_next(&state);
}

/* In (0, 1). */
static inline double random_uniform(uint64_t *state) { return ((double)(random_next(state) >> 12) + 0.5) * 0x1p-52; }

/* Mean 0 and deviation 1, by Box and Muller's transform. */
static inline double random_normal(uint64_t *state) {
    const double radius = sqrt(-2 * log(random_uniform(state)));
    return radius * cos(TWO_PI * random_uniform(state));
}

#endif
