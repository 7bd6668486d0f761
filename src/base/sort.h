/* Sorting numbers. */
#ifndef TLSIM_BASE_SORT_H
#define TLSIM_BASE_SORT_H

#include <stdlib.h>

static inline int compare_numbers(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static inline void sort_numbers(int count, double *numbers) {
    qsort(numbers, (size_t)count, sizeof *numbers, compare_numbers);
}

#endif
