#include "output/gnuplot.h"

#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/outfile.h"
#include "base/process.h"
#include "base/text.h"
#include "output/preamble.h"

typedef struct {
    const Figure *figure;
    int count;
    const PlotSource *sources;
    double x_factor, y_factor;
} Plot;

static void set_text(Buffer *out, const char *setting, const char *text) {
    buffer_printf(out, "set %s ", setting);
    gnuplot_quote(out, text);
    buffer_add(out, " noenhanced\n");
}

/* "./" keeps gnuplot from taking a name for a command or a special file. */
static void add_file(Buffer *out, const char *name) { gnuplot_quote(out, arena_printf(out->arena, "./%s", name)); }

static const char *column(Arena *arena, int index, double factor) {
    return factor == 1 ? arena_printf(arena, "%d", index) : arena_printf(arena, "($%d*%.10g)", index, factor);
}

/* Outside quotes. */
static bool has_word(const char *text, const char *words) {
    while (*text) {
        char word[16];
        const size_t length = strcspn(text, " \t,'\"");
        snprintf(word, sizeof word, "%.*s", (int)length, text);
        if (length && is_one_of(word, words))
            return true;
        text += length;
        const char *closing = *text == '"' || *text == '\'' ? strchr(text + 1, *text) : NULL;
        text = closing ? closing + 1 : text + (*text != '\0');
    }
    return false;
}

/* What the netlist adds to the command takes the place of our own choices. */
static void add_curve(Buffer *out, const Plot *plot, const PlotSource *source, const Curve *curve,
                      const char *addition) {
    const Figure *f = plot->figure;
    const bool own_columns = has_word(addition, "using u us usi every smooth"), is_lone_point = f->x.low == f->x.high;
    add_file(out, source->file);
    if (f->is_csv)
        buffer_add(out, " skip 1");
    if (!has_word(addition, "using u us usi"))
        buffer_printf(out, " using %s:%s", column(out->arena, 1, plot->x_factor),
                      column(out->arena, curve->column, plot->y_factor));
    if (own_columns)
        buffer_printf(out, " %s", addition);
    if (!has_word(addition, "title t ti tit notitle not")) {
        buffer_add(out, " title ");
        gnuplot_quote(out, !*source->point       ? curve->name
                           : f->curves.count > 1 ? arena_printf(out->arena, "%s, %s", curve->name, source->point)
                                                 : source->point);
    }
    if (!has_word(addition, "with w wi"))
        buffer_add(out, is_lone_point                        ? " with points"
                        : f->is_discrete && plot->count == 1 ? " with impulses linewidth 2"
                        : f->is_folded || *addition          ? " with lines"
                                                             : " with lines linewidth 2");
    if (!own_columns && *addition)
        buffer_printf(out, " %s", addition);
}

static void add_map_settings(Buffer *out, const Figure *f, const char *value_title, double y_factor) {
    const double reach = fmax(fmax(fabs(f->y.low), fabs(f->y.high)) * y_factor, 1e-30);
    set_text(out, "ylabel", "position (m)");
    set_text(out, "cblabel", value_title);
    buffer_printf(out,
                  "unset grid\nset autoscale fix\nset palette defined (-1 \"#2166ac\", 0 \"white\", 1 "
                  "\"#b2182b\")\nset cbrange [%g:%g]\n",
                  -reach, reach);
}

/* A netlist's own ranges, labels and positions are in the file's units, so an axis that it speaks of keeps them. */
static bool may_rescale(Arena *arena, const Figure *f, const char *axis) {
    const char *const settings[] = {arena_printf(arena, " %sl", axis),
                                    arena_printf(arena, " %sr", axis),
                                    arena_printf(arena, " %st", axis),
                                    "format",
                                    "arrow",
                                    "set obj",
                                    "set lab"};
    for (int i = 0; i < COUNT(settings) && f->preamble; i++)
        if (strstr(f->preamble, settings[i]))
            return false;
    return !f->addition || !(has_word(f->addition, "using u us usi") || strchr(f->addition, ','));
}

static void write_script(Buffer *out, Plot *plot, const Screening *screening) {
    const Figure *f = plot->figure;
    const char *y_title =
        axis_title(out->arena, &f->y, may_rescale(out->arena, f, f->map.layers ? "cb" : "y"), &plot->y_factor);
    buffer_add(out,
               "# Written by tlsim. To see the plot, run in this folder: gnuplot -persist THIS_FILE\nset encoding "
               "utf8\nset grid\n");
    set_text(out, "title", f->title);
    set_text(out, "xlabel",
             axis_title(out->arena, &f->x, may_rescale(out->arena, f, "x") && !f->log_x && f->x.scale == 1,
                        &plot->x_factor));
    if (f->map.layers)
        add_map_settings(out, f, y_title, plot->y_factor);
    else
        set_text(out, "ylabel", y_title);
    if (!f->map.layers)
        buffer_add(out, "set offsets 0, 0, graph 0.02, graph 0.02\n");
    if (!f->map.layers && !f->is_discrete && !f->is_folded && f->x.low < f->x.high)
        buffer_add(out, "set autoscale xfixmax\n"); /* a low end fixed near 0 would get ten-digit tick labels */
    const int curves = plot->count * f->curves.count;
    buffer_add(out, (curves > 1 && curves <= MOST_KEY_ENTRIES) || f->addition ? "set key below height 1 noenhanced\n"
                                                                              : "set key off noenhanced\n");
    if (f->log_x)
        buffer_add(out, "set logscale x\nset format x \"%.0s%c\"\n");
    if (f->is_csv)
        buffer_add(out, "set datafile separator \",\"\n");
    if (f->preamble)
        preamble_add(out, screening, f->preamble);
    const Addition addition = f->addition ? plot_addition(out->arena, screening, f->addition) : (Addition){"", ""};
    buffer_add(out, "plot ");
    if (f->map.layers) {
        add_file(out, plot->sources[0].file);
        buffer_printf(out, " using %s:2:%s with image", column(out->arena, 1, plot->x_factor),
                      column(out->arena, 3, plot->y_factor));
    }
    for (int i = 0; i < curves; i++) {
        buffer_add(out, i ? ", \\\n     " : "");
        add_curve(out, plot, &plot->sources[i / f->curves.count], &f->curves.at[i % f->curves.count],
                  i + 1 == curves ? addition.style : "");
    }
    buffer_printf(out, "%s\n", addition.further_curves);
}

static bool has_display(void) {
    const char *x11 = getenv("DISPLAY"), *wayland = getenv("WAYLAND_DISPLAY");
    return (x11 && *x11) || (wayland && *wayland);
}

static const char *last_line(Arena *arena, const char *text) {
    size_t end = strlen(text);
    while (end > 0 && strchr(" \n", text[end - 1]))
        end--;
    size_t start = end;
    while (start > 0 && text[start - 1] != '\n')
        start--;
    return arena_text(arena, text + start, end - start);
}

/* NULL, or what went wrong. With no `picture`, it opens a window. */
static const char *run_script(Arena *arena, const char *script, Buffer *picture) {
    static const char terminal[] =
        "if (strstrt(GPVAL_TERMINALS, 'pngcairo')) { set terminal pngcairo size 900,560 } else { set terminal png size "
        "900,560 }";
    const char *name = path_last_part(script), *local = arena_printf(arena, "./%s", name);
    const char *const to_picture[] = {"gnuplot", "--default-settings", "-e", terminal, local, NULL},
                      *const to_window[] = {"gnuplot", "--default-settings", "--persist", local, NULL};
    Buffer errors = {.arena = arena};
    const int status = process_run(&(Command){picture ? to_picture : to_window,
                                              arena_printf(arena, "%.*s.", (int)(name - script), script),
                                              picture ? LIMIT_GNUPLOT_SECONDS : 0, picture, &errors});
    if (status == PROCESS_NOT_STARTED)
        return "it is not installed";
    if (status == PROCESS_TIMED_OUT)
        return arena_printf(arena, "it took longer than the limit of %d s", LIMIT_GNUPLOT_SECONDS);
    const bool has_no_window =
        !picture && (strstr(buffer_text(&errors), "'unknown'") || strstr(buffer_text(&errors), "display"));
    return status != 0 || has_no_window ? last_line(arena, buffer_text(&errors)) : NULL;
}

bool gnuplot_plot(const Plotting *plotting, const char *path, const Figure *figure, int source_count,
                  const PlotSource *sources) {
    Diag *diag = plotting->diag;
    Arena *arena = diag->arena;
    const char *script = arena_printf(arena, "%s.cmd", path), *image = arena_printf(arena, "%s.png", path);
    Plot plot = {figure, source_count, sources, 1, 1};
    PUSH(arena, *plotting->written, script);
    for (int window = has_display(); window >= 0; window--) { /* where no window opens, a picture is made after all */
        Buffer text = {.arena = arena}, picture = {.arena = arena};
        write_script(&text, &plot, &(Screening){diag, figure->place, plotting->trusted, window});
        if (!outfile_write(diag, script, text.bytes, text.length))
            return false;
        const char *problem = plotting->runs ? run_script(arena, script, window ? NULL : &picture) : NULL;
        if (problem && window)
            continue;
        if (problem)
            diag_warning(diag, figure->place, "gnuplot made no picture from '%s': %s", script, problem);
        if (problem || !picture.length)
            break;
        PUSH(arena, *plotting->written, image);
        return outfile_write(diag, image, picture.bytes, picture.length);
    }
    return true;
}
