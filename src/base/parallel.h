/* Independent jobs on several threads. */
#ifndef TLSIM_BASE_PARALLEL_H
#define TLSIM_BASE_PARALLEL_H

/* The processors that this process may use. */
int processor_count(void);
/* Calls job(context, 0 .. count - 1) on up to `threads` threads, in no fixed order, and waits for all. */
void parallel_for(int threads, int count, void (*job)(void *context, int index), void *context);

#endif
