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

/* The rows above the first row of numbers. */
typedef struct {
    Place heading, units;
    Place doubtful; /* the last of them, if it has a number in it */
    int doubtful_cells;
    bool follows_heading;
} Head;

static char *without_brackets(char *text) {
    text += strspn(text, "([");
    text[strcspn(text, ")]")] = '\0';
    return trimmed(text);
}

static bool has_only_units(const Cells *cells) {
    static const char *const units[] = {"s",    "Hz",    "V",     "A",   "ohm", "deg",
                                        "Np/m", "rad/m", "ohm/m", "H/m", "S/m", "F/m"};
    int known = 0;
    for (int i = 0; i < cells->count; i++) {
        const char *written = without_brackets(cells->at[i]);
        bool is_unit = false;
        for (int k = 0; k < COUNT(units); k++)
            is_unit |= !isnan(unit_factor(written, units[k]));
        known += is_unit;
    }
    return known == cells->count;
}

static void add_to_head(Head *head, Place line, const Cells *cells) {
    if (!is_comment(line) && cells->count) {
        head->doubtful = numbers_in(cells) ? line : NOWHERE;
        head->doubtful_cells = cells->count;
        head->follows_heading = head->heading.source && !is_comment(head->heading);
    }
    if (filled_in(cells) < 2 || (head->heading.source && is_comment(line) && !is_comment(head->heading)))
        return;
    const bool is_units = head->heading.source && !head->units.source && has_only_units(cells);
    head->heading = is_units ? head->heading : line;
    head->units = is_units ? line : NOWHERE;
}

/* A damaged first row must not pass for a heading. */
static bool take_head(Arena *arena, Diag *diag, Table *table, const Head *head, char separator, int columns) {
    if (head->doubtful.source && head->doubtful_cells <= columns && head->follows_heading)
        return diag_error(diag, head->doubtful, "this row has too few numbers");
    if (head->doubtful.source && head->doubtful_cells <= columns)
        diag_warning(diag, head->doubtful, "this row is not all numbers, so it is taken as a heading");
    if (head->heading.source)
        take_headings(arena, table, head->heading, separator);
    Cells units = {.count = 0};
    if (head->units.source)
        split(arena, head->units, separator, &units);
    for (int i = 0; i < MIN(units.count, table->units.count); i++)
        table->units.at[i] = without_brackets(units.at[i]);
    table->columns = MAX(columns, table->headings.count);
    return true;
}

static bool read_rows(Arena *arena, Arena *scratch, Diag *diag, Table *table, char separator) {
    Numbers values = {0};
    LIST(Place) lines = {0};
    Head head = {0};
    bool marks[2] = {false, false};
    for (Place line = {table->source, 0, -1}; next_line(&line);) {
        Cells cells;
        split(scratch, line, separator, &cells);
        if (!lines.count && (is_comment(line) || !is_data(&cells))) {
            if (head.doubtful.source && head.follows_heading && !is_comment(line) && numbers_in(&cells) &&
                looks_numeric(cells.at[0]))
                return diag_error(diag, head.doubtful, "this row has too few numbers");
            add_to_head(&head, line, &cells);
            continue;
        }
        if (!cells.count || is_comment(line))
            continue;
        if (!lines.count && !take_head(arena, diag, table, &head, separator, cells.count))
            return false;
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

int table_time_column(const Table *table) { return MAX(table_find(table, "time t times second seconds sec s"), 0); }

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
