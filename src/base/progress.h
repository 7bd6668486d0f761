/* A progress bar that shows only on a terminal, and only when the work is slow. */
#ifndef TLSIM_BASE_PROGRESS_H
#define TLSIM_BASE_PROGRESS_H

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    FILE *terminal; /* NULL shows nothing */
    const char *label;
    double next_time;
    bool drawn;
} Progress;

double seconds_now(void);
Progress progress_start(FILE *terminal, const char *label);
void progress_show(Progress *progress, double fraction);
void progress_end(Progress *progress);

#endif
