#include "output/svg.h"

#include <stdint.h>

#include "base/format.h"

enum {
    WIDTH = 860,
    HEIGHT = 420,
    LEFT = 76,
    RIGHT = 24,
    TOP = 14,
    BOTTOM = 52,
    COLOUR_BAR = 84,
    KEY_ROW = 20,
    KEY_COLUMNS = 3
};

static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                      "#e69f00", "#56b4e9", "#444444", "#8c6d31"};

/* From values, times `factor`, to pixels. A logarithmic one works on their logarithms. */
typedef struct {
    double low, high, factor, from, to, tick;
    bool is_log;
    const char *title;
} Scale;

static double pixel(const Scale *s, double shown) {
    return s->from + (s->to - s->from) * (shown - s->low) / (s->high - s->low);
}

static double pixel_of_value(const Scale *s, double value) {
    return pixel(s, s->is_log ? log10(value) : value * s->factor);
}

static Scale scale_for(Arena *arena, const Axis *axis, bool is_log, bool rounds_out, double from, double to) {
    Scale s = {.from = from, .to = to, .is_log = is_log && axis->low > 0};
    s.title = axis_title(arena, axis, !s.is_log, &s.factor);
    s.low = s.is_log ? log10(axis->low) : fmin(axis->low * s.factor, axis->high * s.factor);
    s.high = s.is_log ? log10(axis->high) : fmax(axis->low * s.factor, axis->high * s.factor);
    if (!isfinite(s.high - s.low))
        s.low = s.high = 0;
    if (s.high - s.low <= 1e-9 * fabs(s.high)) {
        const double margin = s.high != 0 ? fabs(s.high) / 10 : 1;
        s.low -= margin;
        s.high += margin;
    }
    const double rough = (s.high - s.low) / 8, decade = pow(10, floor(log10(rough)));
    s.tick = decade * (rough <= decade ? 1 : rough <= 2 * decade ? 2 : rough <= 5 * decade ? 5 : 10);
    if (s.is_log && s.high - s.low > 1.5)
        s.tick = fmax(s.tick, 1);
    if (rounds_out) {
        s.low = s.tick * floor(s.low / s.tick + 0.01);
        s.high = s.tick * ceil(s.high / s.tick - 0.01);
    }
    return s;
}

static void add_text(Buffer *out, double x, double y, const char *attributes, const char *text) {
    buffer_printf(out, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    buffer_html_text(out, text);
    buffer_add(out, "</text>");
}

static const char *tick_text(Arena *arena, const Scale *s, double shown) {
    double size = 1;
    if (!s->is_log)
        return arena_printf(arena, "%.10g", shown + 0.0);
    const char *prefix = si_prefix(pow(10, shown), &size);
    return arena_printf(arena, "%.3g%s", pow(10, shown) / size, prefix);
}

/* `across` is the other scale; an upright axis has its numbers at `edge`, to the left unless `on_right`. */
static void add_axis(Buffer *out, const Scale *s, const Scale *across, bool upright, bool on_right) {
    const double first = ceil(s->low / s->tick - 1e-6), edge = on_right ? across->to : across->from;
    for (int k = 0; k < 20 && (first + k) * s->tick <= s->high + 1e-6 * s->tick; k++) {
        const double shown = (first + k) * s->tick, at = pixel(s, shown);
        if (upright)
            buffer_printf(out, "<path class=\"grid\" d=\"M%.1f %.1fH%.1f\"/>", across->from, at, across->to);
        else
            buffer_printf(out, "<path class=\"grid\" d=\"M%.1f %.1fV%.1f\"/>", at, across->from, across->to);
        if (upright)
            add_text(out, edge + (on_right ? 6 : -6), at + 4, on_right ? "" : "text-anchor=\"end\"",
                     tick_text(out->arena, s, shown));
        else
            add_text(out, at, edge + 18, "text-anchor=\"middle\"", tick_text(out->arena, s, shown));
    }
    const double middle = (s->from + s->to) / 2;
    if (upright)
        add_text(out, -middle, on_right ? WIDTH - 8 : 16, "transform=\"rotate(-90)\" text-anchor=\"middle\"", s->title);
    else
        add_text(out, middle, edge + 40, "text-anchor=\"middle\"", s->title);
}

static void add_curve(Buffer *out, const Figure *f, const Curve *curve, const Scale *x, const Scale *y,
                      const char *colour) {
    buffer_printf(out, "<path class=\"%s\" stroke=\"%s\" d=\"",
                  f->is_folded || f->curves.count > MOST_KEY_ENTRIES ? "faint" : "curve", colour);
    for (int i = 0; i < curve->count; i++) {
        const double px = pixel_of_value(x, curve->x[i]), py = pixel_of_value(y, curve->y[i]);
        if (!isfinite(px + py))
            continue;
        if (f->is_discrete)
            buffer_printf(out, "M%.1f %.1fV%.1f", px, pixel(y, 0), py);
        else
            buffer_printf(out, i > 0 && !isnan(curve->y[i - 1]) ? "L%.1f %.1f" : "M%.1f %.1fh0", px, py);
    }
    buffer_add(out, "\"/>\n");
}

/* Blue for -1, white for 0, red for +1; in a bitmap's order of blue, green, red. */
static void put_colour(uint8_t *out, double share) {
    static const double ends[2][3] = {{172, 102, 33}, {43, 24, 178}};
    for (int k = 0; k < 3; k++)
        out[k] = (uint8_t)(255 + fmin(fabs(share), 1) * (ends[share > 0][k] - 255));
}

static void add_base64(Buffer *out, const uint8_t *bytes, size_t count) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t i = 0; i < count; i += 3) {
        const uint32_t group = (uint32_t)bytes[i] << 16 | (uint32_t)bytes[i + 1] << 8 | bytes[i + 2];
        const char four[] = {digits[group >> 18], digits[group >> 12 & 63], digits[group >> 6 & 63],
                             digits[group & 63]};
        buffer_append(out, four, sizeof four);
    }
}

/* values[column * rows + row] / reach as a BMP image, whose rows run upwards and are padded to four bytes. */
static void add_bitmap(Buffer *out, const Scale *x, const Scale *y, int columns, int rows, const double *values,
                       double reach) {
    const uint32_t header = 54, stride = (3 * (uint32_t)columns + 3) / 4 * 4, size = header + stride * (uint32_t)rows;
    const uint32_t fields[] = {size, 0, header, 40, (uint32_t)columns, (uint32_t)rows, 1 | 24 << 16};
    uint8_t *bytes = arena_alloc(out->arena, size + 2, 1);
    bytes[0] = 'B';
    bytes[1] = 'M';
    for (int i = 0; i < 4 * COUNT(fields); i++)
        bytes[2 + i] = (uint8_t)(fields[i / 4] >> 8 * (i % 4));
    for (int i = 0; i < columns * rows; i++)
        put_colour(bytes + header + (size_t)(i % rows) * stride + (size_t)3 * (i / rows),
                   isfinite(values[i]) ? values[i] / reach : 0);
    buffer_printf(out,
                  "<image x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" preserveAspectRatio=\"none\" "
                  "href=\"data:image/bmp;base64,",
                  x->from, y->to, x->to - x->from, y->from - y->to);
    add_base64(out, bytes, size);
    buffer_add(out, "\"/>\n");
}

static void add_map(Buffer *out, const Figure *f, const Scale *x, const Scale *y) {
    enum { SHADES = 65 };
    const double reach = fmax(fmax(fabs(f->y.low), fabs(f->y.high)), 1e-30);
    const Scale bar = {.from = x->to + 14, .to = x->to + 32},
                values = scale_for(out->arena, &(Axis){f->y.label, 1, -reach, reach}, false, false, y->from, y->to);
    double shades[SHADES];
    for (int i = 0; i < SHADES; i++)
        shades[i] = 2.0 * i / (SHADES - 1) - 1;
    add_bitmap(out, x, y, f->map.count, f->map.layers, f->map.re, reach);
    add_bitmap(out, &bar, y, 1, SHADES, shades, 1);
    add_axis(out, &values, &bar, true, true);
}

void svg_figure(Buffer *out, const Figure *f) {
    const int curves = f->curves.count, keyed = curves > 1 && curves <= MOST_KEY_ENTRIES ? curves : 0;
    const bool is_map = f->map.layers > 0;
    const Axis along = {{"position", "m"}, 1, 0, f->map.length};
    const Scale x = scale_for(out->arena, &f->x, f->log_x, false, LEFT, WIDTH - RIGHT - (is_map ? COLOUR_BAR : 0)),
                y = scale_for(out->arena, is_map ? &along : &f->y, false, !is_map, HEIGHT - BOTTOM, TOP);
    buffer_printf(out, "<svg viewBox=\"0 0 %d %d\" role=\"img\">\n", WIDTH,
                  HEIGHT + KEY_ROW * ((keyed + KEY_COLUMNS - 1) / KEY_COLUMNS));
    if (is_map)
        add_map(out, f, &x, &y);
    add_axis(out, &x, &y, false, false);
    add_axis(out, &y, &x, true, false);
    buffer_printf(out, "<path class=\"frame\" d=\"M%.1f %.1fH%.1fV%.1fH%.1fZ\"/>\n", x.from, y.from, x.to, y.to,
                  x.from);
    for (int i = 0; i < curves; i++)
        add_curve(out, f, &f->curves.at[i], &x, &y, colours[keyed ? i % COUNT(colours) : 0]);
    for (int i = 0; i < keyed; i++) {
        const int left = LEFT + i % KEY_COLUMNS * (WIDTH - LEFT) / KEY_COLUMNS,
                  base = HEIGHT + 12 + i / KEY_COLUMNS * KEY_ROW;
        buffer_printf(out, "<path class=\"curve\" stroke=\"%s\" d=\"M%d %dh22\"/>", colours[i % COUNT(colours)], left,
                      base - 4);
        add_text(out, left + 28, base, "", f->curves.at[i].name);
    }
    buffer_add(out, "</svg>\n");
}
