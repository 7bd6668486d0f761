#include "base/table.h"

#include <ctype.h>
#include <string.h>

#include "base/constants.h"
#include "base/number.h"
#include "base/text.h"

enum { MOST_COLUMNS = 256 };

typedef struct {
    char *at[MOST_COLUMNS];
    int count;
} Cells;

static char *trimmed(char *text) {
    text += strspn(text, " \t'");
    for (char *end = text + strlen(text); end > text && strchr(" \t", end[-1]);)
        *--end = '\0';
    return text;
}

/* Splits a copy of the line. A separator of ' ' stands for any run of blanks. */
static void split(Arena *arena, Place line, char separator, Cells *cells) {
    const char *in = line.source->text + line.offset, *end = in + line.length;
    char *out = arena_alloc(arena, (size_t)line.length + 2, 1);
    cells->count = 0;
    while (in < end && cells->count < MOST_COLUMNS) {
        char *cell = out;
        bool quoted = false;
        for (; in < end && (quoted || !(*in == separator || (separator == ' ' && *in == '\t'))); in++) {
            if (*in == '"')
                quoted = !quoted;
            else
                *out++ = *in;
        }
        in++;
        *out++ = '\0';
        if (separator != ' ' || *cell)
            cells->at[cells->count++] = trimmed(cell);
    }
    while (cells->count && !*cells->at[cells->count - 1])
        cells->count--;
}

/* A plain number with either decimal mark, or one with a scale letter. */
static bool cell_value(const char *cell, double *value) {
    char text[64];
    if (snprintf(text, sizeof text, "%s", cell) >= (int)sizeof text)
        return false;
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
    if (number_plain(text, value))
        return true;
    if (!looks_numeric(text))
        return false;
    Arena *scratch = arena_new();
    const bool read = number_read(diag_new(scratch, NULL), NOWHERE, text, "", value);
    arena_free(scratch);
    return read;
}

static int numbers_in(const Cells *cells) {
    int count = 0;
    double value = 0;
    for (int i = 0; i < cells->count; i++)
        count += cell_value(cells->at[i], &value);
    return count;
}

static int filled_in(const Cells *cells) {
    int count = 0;
    for (int i = 0; i < cells->count; i++)
        count += *cells->at[i] != '\0';
    return count;
}

static bool is_data(const Cells *cells) {
    const int numbers = numbers_in(cells);
    return numbers >= 2 && 2 * numbers > filled_in(cells);
}

static bool is_comment(Place line) {
    const char *text = line.source->text + line.offset;
    const char first = text[strspn(text, " \t\"")];
    return first && strchr("#!*%", first);
}

/* The first separator that makes data rows of about as many lines as any does. The comma comes last, as it may be a
 * decimal mark. */
static char find_separator(Arena *arena, const Source *source) {
    static const char candidates[] = {'\t', ';', '|', ' ', ','};
    int rows[COUNT(candidates)] = {0}, most = 0, lines = 0;
    for (Place line = {source, 0, -1}; next_line(&line) && lines++ < 500;) {
        for (int i = 0; i < COUNT(candidates) && !is_comment(line); i++) {
            Cells cells;
            split(arena, line, candidates[i], &cells);
            const bool comma_then_blank =
                candidates[i] == ' ' && cells.count && cells.at[0][0] && strchr(cells.at[0], '\0')[-1] == ',';
            rows[i] += is_data(&cells) && !comma_then_blank;
            most = MAX(most, rows[i]);
        }
    }
    int best = 0;
    while (2 * rows[best] < most + (most > 0))
        best++;
    return candidates[best];
}

static void take_headings(Arena *arena, Table *table, Place line, char separator) {
    Cells cells;
    split(arena, line, separator, &cells);
    for (int i = 0; i < cells.count; i++) {
        char *name = cells.at[i] + strspn(cells.at[i], "#!*% "), *bracket = strpbrk(name, "([/");
        const char *unit = bracket ? trimmed(arena_text(arena, bracket + 1, strcspn(bracket + 1, ")]"))) : "";
        if (bracket)
            *bracket = '\0';
        name = lower_case(arena, trimmed(name));
        for (char *c = name; (c = strpbrk(c, " -"));)
            *c = '_';
        if (separator == ' ' && !*name) { /* a unit that a blank parts from its name, or a comment mark */
            if (table->units.count)
                table->units.at[table->units.count - 1] = unit;
            continue;
        }
        PUSH(arena, table->headings, name);
        PUSH(arena, table->units, unit);
    }
}

/* 1,234 or 1.234 in a table that also uses the other mark could be a thousand or about one. */
static bool check_decimal_marks(Diag *diag, Place line, const Cells *cells, bool seen[2]) {
    for (int i = 0; i < cells->count; i++) {
        const char *cell = cells->at[i];
        if (!looks_numeric(cell))
            continue;
        seen[0] |= strchr(cell, '.') != NULL;
        seen[1] |= strchr(cell, ',') != NULL;
        if (seen[0] && seen[1])
            return diag_error(diag, line,
                              "'%s': the table has both points and commas in its numbers; save it with one decimal "
                              "mark and no thousands separators",
                              cell);
    }
    return true;
}

static bool read_rows(Arena *arena, Arena *scratch, Diag *diag, Table *table, char separator) {
    Numbers values = {0};
    LIST(Place) lines = {0};
    Place heading = NOWHERE;
    bool marks[2] = {false, false};
    for (Place line = {table->source, 0, -1}; next_line(&line);) {
        Cells cells;
        split(scratch, line, separator, &cells);
        if (!lines.count && (is_comment(line) || !is_data(&cells))) {
            if (!is_comment(line) && cells.count && looks_numeric(cells.at[0]) && heading.source)
                return diag_error(diag, line, "this row has too few numbers");
            if (filled_in(&cells) >= 2 && !(heading.source && is_comment(line) && !is_comment(heading)))
                heading = line;
            continue;
        }
        if (!cells.count || is_comment(line))
            continue;
        if (!lines.count) {
            if (heading.source)
                take_headings(arena, table, heading, separator);
            table->columns = MAX(cells.count, table->headings.count);
        }
        if (cells.count > table->columns)
            return diag_error(
                diag, line,
                "this row has %d cells but the table has %d columns; is a decimal comma also the separator?",
                cells.count, table->columns);
        if (!check_decimal_marks(diag, line, &cells, marks))
            return false;
        for (int i = 0; i < table->columns; i++) {
            double value = NAN;
            PUSH(arena, values, i < cells.count && cell_value(cells.at[i], &value) ? value : NAN);
        }
        PUSH(arena, lines, line);
    }
    table->rows = lines.count;
    table->cells = values.at;
    table->lines = lines.at;
    return table->rows > 0 || diag_error(diag, (Place){table->source, 0, 0}, "the table has no rows of numbers");
}

const Table *table_parse(Arena *arena, Diag *diag, const Source *source) {
    Arena *scratch = arena_new();
    Table *table = NEW(arena, Table);
    table->source = source;
    const bool read = read_rows(arena, scratch, diag, table, find_separator(scratch, source));
    arena_free(scratch);
    return read ? table : NULL;
}

const Table *table_read(Arena *arena, Diag *diag, Place asked_at, const char *path) {
    const Source *source = text_read(arena, diag, asked_at, path);
    return source ? table_parse(arena, diag, source) : NULL;
}

int table_find(const Table *table, const char *names) {
    for (int i = 0; i < table->headings.count; i++)
        if (*table->headings.at[i] && is_one_of(table->headings.at[i], names))
            return i;
    return -1;
}

/* What one `written` is in `unit`; NAN if it measures something else. */
static double unit_factor(const char *written, const char *unit) {
    static const struct {
        const char *prefix;
        double factor;
    } prefixes[] = {{"", 1},     {"k", 1e3},  {"K", 1e3},       {"M", 1e6},       {"G", 1e9},  {"g", 1e9},
                    {"m", 1e-3}, {"u", 1e-6}, {"\u00B5", 1e-6}, {"\u03BC", 1e-6}, {"n", 1e-9}, {"p", 1e-12}};
    if (!*written || !*unit)
        return 1;
    if (same_name(written, "mhz") && same_name(unit, "Hz"))
        return 1e6;
    if (same_name(written, "dB/m") && same_name(unit, "Np/m"))
        return NEPERS_PER_DB;
    if (is_one_of(written, "ohms \u03A9 \u2126"))
        written = "ohm";
    if (is_one_of(written, "degrees \u00B0"))
        written = "deg";
    if (same_name(written, "1/m") && strstr(unit, "/m"))
        return 1;
    for (int i = 0; i < COUNT(prefixes); i++) {
        const size_t length = strlen(prefixes[i].prefix);
        if (strncmp(written, prefixes[i].prefix, length) == 0 && same_name(written + length, unit))
            return prefixes[i].factor;
    }
    return NAN;
}

double *table_column(Arena *arena, Diag *diag, const Table *table, int column, const char *unit) {
    const char *written = column < table->units.count ? table->units.at[column] : "";
    const double factor = unit_factor(written, unit);
    if (isnan(factor)) {
        diag_error(diag, table->lines[0], "column %d is headed with the unit '%s', but must be in %s", column + 1,
                   written, unit);
        return NULL;
    }
    double *values = NEW_ARRAY(arena, double, table->rows);
    for (int row = 0; row < table->rows; row++) {
        values[row] = factor * table->cells[(size_t)row * table->columns + column];
        if (!isfinite(values[row])) {
            diag_error(diag, table->lines[row], "column %d of this row is not a number", column + 1);
            return NULL;
        }
    }
    return values;
}

double *table_named(Arena *arena, Diag *diag, const Table *table, const char *names, const char *unit) {
    const int column = table_find(table, names);
    if (column >= 0)
        return table_column(arena, diag, table, column, unit);
    Buffer headings = {.arena = arena};
    for (int i = 0; i < table->headings.count; i++)
        buffer_join(&headings, ", ", table->headings.at[i]);
    diag_error(diag, table->lines[0], "no column is headed '%.*s'; the headings are: %s", (int)strcspn(names, " "),
               names, headings.length ? buffer_text(&headings) : "none");
    return NULL;
}

bool table_check_rising(Diag *diag, const Table *table, const double *values, const char *what, bool strictly) {
    for (int row = 1; row < table->rows; row++)
        if (values[row] < values[row - 1] || (strictly && values[row] == values[row - 1]))
            return diag_error(diag, table->lines[row], "the %s must rise from row to row, but %g follows %g", what,
                              values[row], values[row - 1]);
    return true;
}
