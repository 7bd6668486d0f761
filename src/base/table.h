/* Tables of numbers, as programs and spreadsheets save them. */
#ifndef TLSIM_BASE_TABLE_H
#define TLSIM_BASE_TABLE_H

#include "base/diag.h"

typedef struct {
    const Source *source;
    int rows, columns;
    Texts headings; /* in lower case, without units; empty if the table has none */
    Texts units;    /* what followed each heading in brackets, or "" */
    double *cells;  /* row by row; NAN where a cell holds no number */
    Place *lines;   /* of each row */
} Table;

/* Finds the separator, the decimal mark and the heading; skips titles, comments and empty rows. NULL after an error. */
const Table *table_parse(Arena *arena, Diag *diag, const Source *source);
const Table *table_read(Arena *arena, Diag *diag, Place asked_at, const char *path);
/* The first column headed by one of the space-separated `names`, or -1. */
int table_find(const Table *table, const char *names);
/* The column headed as time, or else the first. */
int table_time_column(const Table *table);
/* A column in SI units: a heading such as "frequency (MHz)" scales it if `unit` is "Hz". NULL after an error. */
double *table_column(Arena *arena, Diag *diag, const Table *table, int column, const char *unit);
/* The same by heading, with an error that lists the headings. */
double *table_named(Arena *arena, Diag *diag, const Table *table, const char *names, const char *unit);
/* Reports the first row whose value is not above the one before (or, unless `strictly`, is below it). */
bool table_check_rising(Diag *diag, const Table *table, const double *values, const char *what, bool strictly);

#endif
