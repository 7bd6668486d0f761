/* What the analyses in time share: their rows, and warnings about what a step or a file's band cannot follow. */
#ifndef TLSIM_ANALYSES_TIMING_H
#define TLSIM_ANALYSES_TIMING_H

#include "circuit/system.h"

/* The first whole number of steps that reaches `time`. */
double steps_to_reach(double time, double step);
/* Checks the span against the limits, and sets the analysis's size. */
bool timing_prepare(Analysis *analysis, Diag *diag, double tstop, double tstep, double first_saved);
/* The longest step that follows every source: a quarter of an edge, and a twentieth of a period. Jumps do not count. */
double step_for_sources(const System *system);
void warn_of_coarse_step(const System *system, const Analysis *analysis);
void warn_of_narrow_bands(const System *system, const Waveform *wave, const char *name);
void warn_of_all_narrow_bands(const System *system);

#endif
