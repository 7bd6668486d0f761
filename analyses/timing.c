#include "analyses/timing.h"

#include "analyses/matrix.h"
#include "base/format.h"
#include "base/limits.h"

double steps_to_reach(double time, double step) { return fmax(ceil(time / step - 1e-6), 0); }

bool timing_prepare(Analysis *analysis, Diag *diag, double tstop, double tstep, double first_saved) {
    const double steps = steps_to_reach(tstop, tstep);
    if (tstep > tstop * (1 + 1e-9))
        return param_error(diag, &analysis->params, "tstep",
                           "tstep is longer than the whole run; are the two swapped?");
    if (steps > LIMIT_STEPS)
        return param_error(diag, &analysis->params, "tstep", "%.3g steps are over the limit of %d; use a longer tstep",
                           steps, LIMIT_STEPS);
    if (first_saved > tstop)
        return param_error(diag, &analysis->params, "tstop", "the run ends before anything is saved");
    analysis->tstop = tstop;
    analysis->tstep = tstep;
    analysis->solves = steps;
    analysis->rows = steps - steps_to_reach(first_saved, tstep) + 1;
    return true;
}

static double step_for(const Waveform *wave) {
    return fmin(wave->edge > 0 ? wave->edge / 4 : INFINITY,
                wave->highest_hertz > 0 ? 0.05 / wave->highest_hertz : INFINITY);
}

double step_for_sources(const System *system) {
    double step = INFINITY;
    for (int i = 0; i < system->drives.count; i++)
        step = fmin(step, step_for(system->drives.at[i].wave));
    return step;
}

void warn_of_coarse_step(const System *system, const Analysis *analysis) {
    for (int i = 0; i < system->drives.count; i++) {
        const Waveform *wave = system->drives.at[i].wave;
        const Filled *source = &system->drives.at[i].owner->params;
        if (step_for(wave) < analysis->tstep * (1 - 1e-6))
            diag_warning(system->diag, source->place, "tstep is too coarse for the %s of %s; use %s or less",
                         step_for(wave) == wave->edge / 4 ? "edge" : "period", source->name,
                         engineering(step_for(wave), "s").text);
        else if (wave->edge == 0 && waveform_next_corner(wave, 0) < analysis->tstop)
            diag_warning(system->diag, source->place,
                         "%s jumps, and any tstep is too coarse for that: the edge takes one step; give it a rise time",
                         source->name);
    }
}

/* The spectrum of an edge of duration T has its first null at 1 / T, and little beyond. */
void warn_of_narrow_bands(const System *system, const Waveform *wave, const char *name) {
    const double reach = fmax(wave->highest_hertz, wave->edge > 0 ? 1 / wave->edge : INFINITY);
    for (int i = 0; i < system->multiports.count; i++) {
        const Multiport *m = system->multiports.at[i];
        const Filled *owner = &m->owner->params;
        if (m->highest > 0 && reach > m->highest * (1 + 1e-6))
            diag_warning(system->diag, owner->place,
                         "%s has energy beyond %s, where the data of %s end; that part of the result is extrapolated",
                         name, engineering(m->highest, "Hz").text, owner->name);
    }
}

void warn_of_all_narrow_bands(const System *system) {
    for (int i = 0; i < system->multiports.count; i++) {
        const Multiport *m = system->multiports.at[i];
        if (m->guesses_dc)
            tell_of_low_extrapolation(system, m);
        if (m->highest > 0)
            diag_note(system->diag, m->owner->params.place, "%s is extrapolated %s%s%sabove %s", m->owner->params.name,
                      m->lowest > 0 ? "from " : "", m->lowest > 0 ? engineering(m->lowest, "Hz").text : "",
                      m->lowest > 0 ? " down to DC, and " : "", engineering(m->highest, "Hz").text);
    }
    for (int i = 0; i < system->drives.count; i++)
        warn_of_narrow_bands(system, system->drives.at[i].wave, system->drives.at[i].owner->params.name);
}
