/* Running another program, without a shell. */
#ifndef TLSIM_BASE_PROCESS_H
#define TLSIM_BASE_PROCESS_H

#include "base/buffer.h"

typedef struct {
    const char *const *arguments; /* ends with NULL; the program is looked for on PATH */
    const char *folder;
    double seconds;          /* it is killed after this long; 0 waits for ever */
    Buffer *output, *errors; /* NULL leaves the stream as ours */
} Command;

enum { PROCESS_NOT_STARTED = -1, PROCESS_TIMED_OUT = -2, PROCESS_CRASHED = -3 };

/* Its exit status, or one of those. */
int process_run(const Command *command);

#endif
