/* Names: comparing them, finding things by them, and suggesting the one that was meant. */
#ifndef TLSIM_BASE_NAMES_H
#define TLSIM_BASE_NAMES_H

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"

/* Equal but for ASCII case. */
bool same_name(const char *a, const char *b);
bool starts_with(const char *text, const char *prefix);
/* The position of `name` among the space-separated `words`, or -1. `words` may be NULL. */
int word_index(const char *words, const char *name);
static inline bool is_one_of(const char *name, const char *words) { return word_index(words, name) >= 0; }
/* A copy of the first of the space-separated words. `take_word` also steps past it. */
char *first_word(Arena *arena, const char *words);
char *take_word(Arena *arena, const char **words);
/* ASCII, Latin-1, Greek and Cyrillic capitals become small letters. */
char *lower_case(Arena *arena, const char *text);
uint64_t name_hash(const char *name);

typedef struct {
    const char *key;
    void *value;
} NameEntry;

/* A hash table with exact keys, which it does not copy. A zeroed one is empty. */
typedef struct {
    NameEntry *entries;
    size_t count, capacity;
} NameMap;

void *map_get(const NameMap *map, const char *key);
void map_put(Arena *arena, NameMap *map, const char *key, void *value);

/* Start one as {.wanted = name}, offer it the candidates, then ask for the hint. */
typedef struct {
    const char *wanted, *best;
    int distance;
} Suggestion;

void suggest(Suggestion *suggestion, const char *candidate);
void suggest_keys(Suggestion *suggestion, const NameMap *map);
/* "; did you mean 'x'?", or "" when nothing is near. */
const char *suggestion_hint(Arena *arena, const Suggestion *suggestion);

#endif
