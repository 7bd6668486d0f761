#include "numeric/replay.h"

#include "numeric/simd.h"

struct Replay {
    Arena *arena;      /* of the factors now loaded */
    Substitution flat; /* its steps address x itself */
};

/* Sorts the steps by the earliest round in which each can run, so that neighbours seldom wait for each other. */
static Elimination *in_rounds(Arena *arena, const Substitution *s) {
    Arena *scratch = arena_new();
    int *written = NEW_ARRAY(scratch, int, s->size), *read = NEW_ARRAY(scratch, int, s->size);
    int *round = NEW_ARRAY(scratch, int, s->count), *next = NEW_ARRAY(scratch, int, s->count + 2);
    for (int i = 0; i < s->count; i++) {
        const Elimination *step = &s->steps[i];
        round[i] = 1 + MAX(written[step->from], MAX(written[step->to], read[step->to]));
        written[step->to] = round[i];
        read[step->from] = MAX(read[step->from], round[i]);
        next[round[i] + 1]++;
    }
    for (int i = 0; i < s->count; i++)
        next[i + 1] += next[i];
    Elimination *sorted = NEW_ARRAY(arena, Elimination, s->count);
    for (int i = 0; i < s->count; i++)
        sorted[next[round[i]]++] =
            (Elimination){s->target[s->steps[i].to], s->target[s->steps[i].from], s->steps[i].factor};
    arena_free(scratch);
    return sorted;
}

static void release(void *replay) { arena_free(((Replay *)replay)->arena); }

Replay *replay_new(Arena *arena) {
    Replay *replay = NEW(arena, Replay);
    arena_defer(arena, release, replay);
    return replay;
}

void replay_load(Replay *replay, Lu *lu) {
    arena_free(replay->arena);
    replay->arena = arena_new();
    replay->flat = lu_substitution(replay->arena, lu);
    replay->flat.steps = in_rounds(replay->arena, &replay->flat);
}

VECTORISED static void substitute(const Substitution *s, const double *restrict b, double *restrict x) {
    for (int k = 0; k < s->size; k++)
        x[s->target[k]] = s->scale[k] * b[s->source[k]];
    for (const Elimination *step = s->steps, *end = step + s->count; step < end; step++)
        x[step->to] -= step->factor * x[step->from];
}

void replay_solve(const Replay *replay, const double *b, double *x) { substitute(&replay->flat, b, x); }
