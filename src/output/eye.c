#include "output/eye.h"

#include "base/sort.h"
#include "numeric/interpolate.h"

/* Half way between the means of the values above and below the middle of the range. */
static double middle_level(int count, const double *y) {
    double low = y[0], high = y[0], sums[2] = {0, 0}, counts[2] = {0, 0};
    for (int i = 0; i < count; i++) {
        low = fmin(low, y[i]);
        high = fmax(high, y[i]);
    }
    for (int i = 0; i < count; i++) {
        sums[2 * y[i] > low + high] += y[i];
        counts[2 * y[i] > low + high]++;
    }
    return counts[1] > 0 ? (sums[0] / counts[0] + sums[1] / counts[1]) / 2 : high;
}

/* Measures at `*threshold`, and moves that to the middle of the opening found. */
static bool measure_at(Arena *arena, int count, const double *time, const double *y, double period, double *threshold,
                       Eye *eye) {
    const double level = *threshold;
    Numbers phases = {0};
    *eye = (Eye){0};
    for (int i = 1; i < count; i++) {
        if ((y[i] > level) == (y[i - 1] > level))
            continue;
        const double crossing = time[i - 1] + (time[i] - time[i - 1]) * (level - y[i - 1]) / (y[i] - y[i - 1]);
        if (!phases.count)
            eye->first_crossing = crossing;
        PUSH(arena, phases, fmod(crossing - eye->first_crossing, period));
    }
    if (phases.count < 3 || !(time[count - 1] - time[0] < period * count))
        return false;
    sort_numbers(phases.count, phases.at);
    for (int i = 0; i < phases.count; i++) {
        const double gap = (i + 1 < phases.count ? phases.at[i + 1] : period + phases.at[0]) - phases.at[i];
        if (gap <= eye->width)
            continue;
        eye->width = gap;
        eye->centre = eye->first_crossing + phases.at[i] + gap / 2;
    }
    double lowest_one = INFINITY, highest_zero = -INFINITY;
    for (int bit = 0; eye->centre + bit * period <= time[count - 1]; bit++) {
        const double value = interpolate(count, time, y, eye->centre + bit * period);
        if (value > level)
            lowest_one = fmin(lowest_one, value);
        else
            highest_zero = fmax(highest_zero, value);
    }
    eye->height = lowest_one - highest_zero;
    *threshold = (lowest_one + highest_zero) / 2;
    return isfinite(eye->height);
}

bool eye_measure(Arena *arena, int count, const double *time, const double *y, double period, Eye *eye) {
    double threshold = middle_level(count, y);
    for (int pass = 0; pass < 2; pass++)
        if (!measure_at(arena, count, time, y, period, &threshold, eye))
            return false;
    return true;
}
