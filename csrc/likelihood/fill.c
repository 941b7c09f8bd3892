#include "likelihood/fill.h"

#include <math.h>
#include <stdint.h>

#include "likelihood/route.h"

static void fill_by_line(const double *y, const double *values, ptrdiff_t length, double scale,
                         double *out) {
    for (ptrdiff_t t = 0; t < length;) {
        for (; t < length && !isnan(y[t]); t++)
            out[t] = values[t] * scale;
        ptrdiff_t end = t;
        while (end < length && isnan(y[end]))
            end++;
        double left = t ? out[t - 1] : 0, right = end < length ? values[end] * scale : left;
        double slope = (right - left) / (double)(end - t + 1);
        for (ptrdiff_t last = t - 1; t < end; t++)
            out[t] = left + slope * (double)(t - last);
    }
}

/* Carry the last change over the longest period into each gap. A line would miss by the whole
 * seasonal swing, and likelihood/kernels/pulses.h would lose digits in taking that out again. */
static void fill_by_season(const pyts_model *model, const pyts_series *series, double *values) {
    int period = 1;
    for (int i = 0; i < model->order_count; i++)
        period = PYTS_MAX(period, model->orders[i].period);
    for (ptrdiff_t i = 0; i < series->gap_count && period > 1; i++) {
        const ptrdiff_t t = series->gaps[i] + model->differences.degree;
        const double guess =
            t > period ? values[t - period] + (values[t - 1] - values[t - period - 1]) : NAN;
        if (fabs(guess) < 2) /* the observed values are below 1 */
            values[t] = guess;
    }
}

void pyts_fill_gaps(const pyts_model *model, const pyts_series *series, const pyts_data *data,
                    const double *values, double scale, double *out) {
    fill_by_line(data->y, values, data->length, scale, out);
    if (pyts_has_scattered_gaps(series))
        fill_by_season(model, series, out);
}

pyts_series pyts_as_filled(const pyts_series *series) {
    static const ptrdiff_t NO_GAPS = PTRDIFF_MAX;
    pyts_series filled = *series;
    filled.gaps = (ptrdiff_t *)&NO_GAPS;
    filled.gap_count = filled.early_gaps = 0;
    return filled;
}
