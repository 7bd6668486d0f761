/* .tdr: what a reflectometer sees at each port, with the other ports matched. */
#include "analyses/march.h"
#include "analyses/operating_point.h"
#include "analyses/timing.h"

typedef struct {
    double tr, tstop, tstep;
} Reflectometer;

#define PARAMS_OF Reflectometer
static const Param params[] = {
    NUMBER("tr", tr, "s", REQUIRED, POSITIVE, "10% to 90% rise time of the incident 1 V ramp"),
    NUMBER("tstop", tstop, "s", REQUIRED, POSITIVE, "end of the run"),
    NUMBER("tstep", tstep, "s", REQUIRED, POSITIVE, "step, and spacing of the rows"),
    {0},
};

static bool prepare(Analysis *analysis, Scope *top) {
    const Reflectometer *p = analysis->params.data;
    if (p->tstep > p->tr / 3)
        diag_warning(top->variables->diag, place_of(&analysis->params, "tstep"),
                     "tstep is too coarse for the edge; use a third of tr or less");
    return timing_prepare(analysis, top->variables->diag, p->tstop, p->tstep, 0);
}

static bool is_reflection(const Signal *signal) {
    return signal->kind == SIGNAL_REFLECTION || signal->kind == SIGNAL_IMPEDANCE;
}

/* Other signals are those with the first port driven. */
static int port_to_drive(const Signal *signal) { return is_reflection(signal) ? signal->plus : 0; }

/* From the port's voltage: what is not bias or incident wave was reflected. */
static void convert(Arena *arena, Signal *signal, const Waveform *current, double z0) {
    const Vector volts = signal->result;
    double *values = NEW_ARRAY(arena, double, volts.count);
    for (int k = 0; k < volts.count; k++) {
        const double rho = volts.re[k] - volts.re[0] - waveform_at(current, volts.x[k]) * z0 / 2;
        values[k] = signal->kind == SIGNAL_REFLECTION ? rho : z0 * (1 + rho) / (fabs(1 - rho) > 1e-9 ? 1 - rho : 1e-9);
    }
    signal->result.re = values;
}

static bool drive_port(const Analysis *analysis, const Run *run, const System *system, Start start, int port) {
    const Reflectometer *p = analysis->params.data;
    const Port *driven = &system->ports.at[port];
    const Waveform current =
        waveform_lines(run->arena, 2, (const double[]){0, p->tr / 0.8}, (const double[]){0, 2 / driven->z0}, 0, 0);
    Analysis own = *analysis;
    own.signals.count = own.signals.capacity = 0;
    for (int i = 0; i < analysis->signals.count; i++)
        if (port_to_drive(analysis->signals.at[i]) == port)
            PUSH(run->arena, own.signals, analysis->signals.at[i]);
    if (!own.signals.count)
        return true;
    warn_of_narrow_bands(system, &current, "the step of .tdr");
    const March plan = {p->tstep, 0, (int)analysis->solves, 1, false, start, &(Drive){NULL, &current, driven->nodes}};
    Marched result;
    const bool done = march(run->arena, run, &own, system, &plan, &result);
    march_finish(run->arena, &plan, &result);
    for (int i = 0; i < own.signals.count; i++)
        if (is_reflection(own.signals.at[i]))
            convert(run->arena, own.signals.at[i], &current, driven->z0);
    return done;
}

static bool run_tdr(Analysis *analysis, const Run *run) {
    const System *system = system_build(run, analysis, VIEW_STEPS);
    double *bias = system ? bias_point(run->arena, system) : NULL;
    for (int port = 0; bias && port < system->ports.count; port++)
        if (!drive_port(analysis, run, system, start_from(run->arena, system, bias), port))
            return false;
    return bias != NULL;
}

const AnalysisType tdr_analysis = {
    .form = {"tdr", "Time-domain reflectometry at each port", params, sizeof(Reflectometer)},
    .positional = "tr tstop tstep",
    .kind = "tdr",
    .domains = DOMAIN_TDR | DOMAIN_TIME,
    .prepare = prepare,
    .link = circuit_check_has_port,
    .run = run_tdr,
};
