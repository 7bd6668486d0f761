#include "numeric/tail_fit.h"

#include "numeric/dense.h"
#include "numeric/simd.h"

#define TOLERANCE 1e-6
enum { EARLIEST_START = 4 };

/* The decay rates are fixed, evenly in their logarithm, so the fit is linear and every pole is stable. */
typedef struct {
    const KernelSamples *samples;
    int poles;
    double *rates; /* per step */
    double allowed_error;
} Fit;

static void choose_rates(Arena *arena, Fit *fit) {
    const double slowest = 0.25 / fit->samples->horizon, fastest = 1.5, spacing = 0.62;
    fit->poles = whole_quads((int)ceil(log(fastest / slowest) / spacing));
    fit->rates = NEW_ARRAY(arena, double, fit->poles);
    for (int p = 0; p < fit->poles; p++)
        fit->rates[p] = slowest * pow(fastest / slowest, p / (fit->poles - 1.0));
}

/* What a late sample would read if the weights were exp(-rate (k - start)). A weight is the continuous kernel
 * seen through a rounded triangle, so that filter's gain is taken out and the sample's Gaussian put in. */
static double late_basis(const LateSample *sample, double rate, int start) {
    const double age = sample->time - start, variance = square(sample->blur);
    if (rate * variance > age)
        return 0;
    const double triangle = square(sinh(rate / 2) / (rate / 2));
    return sample->span * exp(-rate * age + square(rate) * (variance - square(WEIGHT_BLUR)) / 2) / triangle;
}

/* One equation for each sample; the single weights thin out with age, each standing for those skipped. */
static double *solve_residues(Arena *arena, const Fit *fit, int start) {
    const KernelSamples *s = fit->samples;
    Numbers a = {0}, b = {0};
    for (int k = start, stride = 1; k < s->count; k += stride) {
        stride = 1 + (k - start) / 12;
        for (int p = 0; p < fit->poles; p++)
            PUSH(arena, a, stride * exp(-fit->rates[p] * (k - start)));
        for (int e = 0; e < s->entries; e++)
            PUSH(arena, b, stride * s->weights[(size_t)k * s->entries + e]);
    }
    for (int i = 0; i < s->late.count; i++) {
        for (int p = 0; p < fit->poles; p++)
            PUSH(arena, a, late_basis(&s->late.at[i], fit->rates[p], start));
        for (int e = 0; e < s->entries; e++)
            PUSH(arena, b, s->late.at[i].mass[e]);
    }
    for (int i = 0; i < a.count; i++)
        a.at[i] *= fit->rates[i % fit->poles]; /* columns of like size */
    double *residues = least_squares(arena, a.count / fit->poles, fit->poles, a.at, s->entries, b.at, 1e-9);
    for (int i = 0; i < fit->poles * s->entries; i++)
        residues[i] *= fit->rates[i / s->entries];
    return residues;
}

/* `left` is room for one matrix. */
static double misfit(const Fit *fit, const double *residues, const double *basis, const double *wanted, double *left) {
    const int entries = fit->samples->entries;
    double sum = 0;
    for (int e = 0; e < entries; e++)
        left[e] = wanted[e];
    for (int p = 0; p < fit->poles; p++)
        for (int e = 0; e < entries; e++)
            left[e] -= basis[p] * residues[p * entries + e];
    for (int e = 0; e < entries; e++)
        sum += fabs(left[e]);
    return sum;
}

static double summed_error(Arena *arena, const Fit *fit, const Tail *tail) {
    const KernelSamples *s = fit->samples;
    double *basis = NEW_ARRAY(arena, double, fit->poles), *left = NEW_ARRAY(arena, double, s->entries), error = 0;
    for (int k = tail->delay; k < s->count; k++) {
        for (int p = 0; p < fit->poles; p++)
            basis[p] = k == tail->delay ? 1 : basis[p] * tail->ratios[p];
        error += misfit(fit, tail->residues, basis, s->weights + (size_t)k * s->entries, left);
    }
    for (int i = 0; i < s->late.count; i++) {
        for (int p = 0; p < fit->poles; p++)
            basis[p] = late_basis(&s->late.at[i], fit->rates[p], tail->delay);
        error += misfit(fit, tail->residues, basis, s->late.at[i].mass, left);
    }
    return error;
}

static bool try_start(Arena *arena, const Fit *fit, int start, Tail *tail) {
    Arena *scratch = arena_new();
    double *ratios = NEW_ARRAY(arena, double, fit->poles);
    for (int p = 0; p < fit->poles; p++)
        ratios[p] = exp(-fit->rates[p]);
    Tail trial = {start, fit->poles, ratios, solve_residues(scratch, fit, start)};
    const bool fits = summed_error(scratch, fit, &trial) <= fit->allowed_error;
    if (fits) {
        trial.residues = COPY_ARRAY(arena, double, trial.residues, fit->poles * fit->samples->entries);
        *tail = trial;
    }
    arena_free(scratch);
    return fits;
}

bool tail_fit(Arena *arena, const KernelSamples *samples, Tail *tail) {
    Fit fit = {.samples = samples};
    choose_rates(arena, &fit);
    for (size_t i = 0; i < (size_t)samples->count * samples->entries; i++)
        fit.allowed_error += TOLERANCE * fabs(samples->weights[i]);
    for (int i = 0; i < samples->late.count; i++)
        for (int e = 0; e < samples->entries; e++)
            fit.allowed_error += TOLERANCE * fabs(samples->late.at[i].mass[e]);
    if (try_start(arena, &fit, EARLIEST_START, tail))
        return true;
    int fails = EARLIEST_START, fits = samples->count / 2;
    if (!try_start(arena, &fit, fits, tail))
        return false;
    while (fits - fails > 4 + fits / 8) {
        const int middle = (fits + fails) / 2;
        *(try_start(arena, &fit, middle, tail) ? &fits : &fails) = middle;
    }
    return true;
}
