#include "analyses/operating_point.h"

#include <string.h>

#include "analyses/matrix.h"
#include "numeric/dense.h"

#define HOLDING_SIEMENS 1e9
enum { ITERATIONS = 150 };

struct OperatingPoint {
    Arena *arena;
    const System *system;
    Newton *newton;
    bool holds_initial, has_slack, is_warm, has_told;
    const double *matrix;      /* with nothing held */
    double *values, *b, *kept; /* of the problem in hand; the last solution on the way to it */
};

OperatingPoint *operating_point_new(Arena *arena, const System *system, bool holds_initial) {
    OperatingPoint *op = NEW(arena, OperatingPoint);
    *op = (OperatingPoint){arena,
                           system,
                           newton_new(arena, system, 1e-12),
                           holds_initial,
                           .matrix = matrix_at_dc(arena, system, system->g_values, 0),
                           .values = NEW_ARRAY(arena, double, system->pattern.count + 1),
                           .b = NEW_ARRAY(arena, double, system->size + 1),
                           .kept = NEW_ARRAY(arena, double, system->size + 1)};
    return op;
}

/* The problem, or an easier one on the way to it. */
typedef struct {
    double leak;  /* siemens from every node to its reference */
    double share; /* of the sources */
    bool holds_guesses;
} Easing;

static void pose(const OperatingPoint *op, const double *b, Easing easing) {
    const System *system = op->system;
    memcpy(op->values, op->matrix, sizeof(double) * system->pattern.count);
    for (int u = 1; u <= system->size; u++) {
        op->b[u] = easing.share * b[u];
        if (easing.leak > 0 && system->unknowns.at[u].is_node)
            op->values[pattern_slot(&system->pattern, u, u)] += easing.leak;
    }
    for (int i = 0; i < system->circuit->initial.count; i++) {
        const InitialVoltage *initial = &system->circuit->initial.at[i];
        const int node = system->terminal_nodes[initial->terminal];
        if (!(initial->is_guess ? easing.holds_guesses : op->holds_initial))
            continue;
        op->values[pattern_slot(&system->pattern, node, node)] += HOLDING_SIEMENS;
        op->b[node] += HOLDING_SIEMENS * easing.share * initial->volts;
    }
    newton_use(op->newton, op->values, 0);
}

static Outcome attempt(const OperatingPoint *op, const double *b, Easing easing, double *x) {
    pose(op, b, easing);
    newton_anchor(op->newton, x);
    return newton_solve(op->newton, op->b, NULL, x, ITERATIONS);
}

/* Walks from an easy problem to the real one, in strides that grow while Newton's method keeps up. */
static bool walk(const OperatingPoint *op, const double *b, bool by_leak, double *x) {
    const size_t bytes = sizeof(double) * (op->system->size + 1);
    double reached = 0, stride = 0.05;
    memset(op->kept, 0, bytes);
    for (int tries = 0; reached < 1 && stride > 1e-6 && tries < 2000; tries++) {
        const double next = fmin(reached + stride, 1);
        const Easing easing = {by_leak && next < 1 ? pow(10, -14 * next) : 0, by_leak ? 1 : next, false};
        memcpy(x, op->kept, bytes);
        const bool solved = attempt(op, b, easing, x) == SOLVED;
        if (solved)
            memcpy(op->kept, x, bytes);
        reached = solved ? next : reached;
        stride *= solved ? 1.5 : 0.25;
    }
    if (reached == 1)
        diag_log(op->system->diag, "The operating point needed %s stepping", by_leak ? "gmin" : "source");
    return reached == 1;
}

static bool relax_from_rest(const OperatingPoint *op, const double *b, double *x) {
    pose(op, b, (Easing){0, 1, false});
    memset(x, 0, sizeof(double) * (op->system->size + 1));
    return newton_relax(op->newton, op->b, x);
}

static bool has_guesses(const Circuit *circuit) {
    for (int i = 0; i < circuit->initial.count; i++)
        if (circuit->initial.at[i].is_guess)
            return true;
    return false;
}

static void warn_of_pumped_nodes(const System *system, const double *x) {
    for (int i = 0; i < system->held.count; i++) {
        const Unknown *unknown = &system->unknowns.at[system->held.at[i]];
        const Terminal *terminal = &system->circuit->terminals.at[unknown->terminal];
        if (!unknown->owner && fabs(x[system->held.at[i]]) > 1e5)
            diag_warning(
                system->diag, terminal->place,
                "a DC current flows into the terminal '%s', which has no DC path; only gmin limits its voltage",
                terminal->name);
    }
}

/* Returns whether there was anything to tell. */
static bool tell_of_extrapolated_bias(const System *system, const double *x) {
    bool told = false;
    for (int k = 0; k < system->multiports.count; k++) {
        const Multiport *m = system->multiports.at[k];
        bool is_biased = false;
        for (int p = 0; p < m->ports && m->highest > 0 && m->lowest > 0; p++)
            is_biased |= across(x, m->terminals[p]) != 0 || x[m->first_current + p] != 0;
        if (is_biased)
            tell_of_low_extrapolation(system, m);
        told |= is_biased;
    }
    return told;
}

bool operating_point_solve(OperatingPoint *op, const double *b, double *x, const char *when) {
    const System *system = op->system;
    if (!op->is_warm && has_guesses(system->circuit) && attempt(op, b, (Easing){0, 1, true}, x) != SOLVED)
        memset(x, 0, sizeof(double) * (system->size + 1));
    op->is_warm = true;
    Outcome outcome = attempt(op, b, (Easing){0, 1, false}, x);
    if (outcome == SINGULAR && !op->has_slack) {
        op->has_slack = true;
        op->matrix = matrix_at_dc(op->arena, system, system->g_values, LOOP_SLACK);
        memset(x, 0, sizeof(double) * (system->size + 1));
        outcome = attempt(op, b, (Easing){0, 1, false}, x);
    }
    if (outcome == SINGULAR)
        return report_singular(system, newton_matrix(op->newton), when);
    if (outcome == DIVERGED && !walk(op, b, true, x) && !walk(op, b, false, x) && !relax_from_rest(op, b, x)) {
        const Filled *culprit = &newton_culprit(op->newton)->params;
        return diag_failure(system->diag, culprit->place,
                            "Newton's method does not converge %s, even with gmin and source stepping; %s moves most",
                            when, culprit->name);
    }
    if (op->has_slack && slack_is_overloaded(system, x)) {
        double *values = matrix_at_dc(op->arena, system, system->g_values, 0);
        devices_add_slopes(newton_devices(op->newton), newton_devices(op->newton)->response.df, 1, values);
        return report_singular(system, values, when);
    }
    if (op->has_slack)
        diag_note(system->diag, NOWHERE,
                  "inductors or lossless lines form a loop, so DC current is shared equally among them");
    warn_of_pumped_nodes(system, x);
    if (!op->has_told)
        op->has_told = tell_of_extrapolated_bias(system, x);
    return all_finite((size_t)system->size, x + 1) ||
           diag_failure(system->diag, NOWHERE, "the solution is not finite %s; look for extreme values", when);
}

double *drives_at_bias(Arena *arena, const System *system) {
    double *b = NEW_ARRAY(arena, double, system->size + 1);
    for (int i = 0; i < system->drives.count; i++)
        add_flow(b, system->drives.at[i].rows, system->drives.at[i].wave->dc);
    return b;
}

static double *solve_once(Arena *arena, const System *system, const double *b, bool holds_initial) {
    Arena *scratch = arena_new();
    double *x = NEW_ARRAY(arena, double, system->size + 1);
    const bool solved =
        operating_point_solve(operating_point_new(scratch, system, holds_initial), b, x, "at the operating point");
    arena_free(scratch);
    return solved ? x : NULL;
}

double *bias_point(Arena *arena, const System *system) {
    return solve_once(arena, system, drives_at_bias(arena, system), false);
}

double *starting_point(Arena *arena, const System *system) {
    double *b = NEW_ARRAY(arena, double, system->size + 1);
    drives_add(system, 0, b);
    return solve_once(arena, system, b, true);
}
