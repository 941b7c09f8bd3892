#include "sample/stl.h"

#include <math.h>
#include <string.h>

#define PASSES 2

/* A local regression of degree 0 or 1 over the `span` nearest of values[0], values[stride], ... */
typedef struct {
    const double *values;
    ptrdiff_t count, stride, span;
    bool linear;
} loess;

static double fit_at(const loess *self, ptrdiff_t place) {
    const ptrdiff_t used = PYTS_MIN(self->span, self->count);
    const ptrdiff_t first = PYTS_MAX(0, PYTS_MIN(place - self->span / 2, self->count - used));
    /* A span longer than the data widens the weights by half of the excess. */
    const ptrdiff_t radius =
        PYTS_MAX(place - first, first + used - 1 - place) + (self->span - used) / 2;
    const double inverse = 1 / (double)radius;
    double w = 0, wx = 0, wxx = 0, wy = 0, wxy = 0;
    for (ptrdiff_t i = first; i < first + used; i++) {
        const double x = (double)(i - place) * inverse, near = 1 - fabs(x * x * x);
        const double weight = near * near * near, y = self->values[i * self->stride];
        w += weight;
        wx += weight * x;
        wxx += weight * x * x;
        wy += weight * y;
        wxy += weight * x * y;
    }
    const double determinant = w * wxx - wx * wx;
    return self->linear && determinant > 1e-9 * w * w ? (wxx * wy - wx * wxy) / determinant
                                                      : wy / w;
}

/* Fit at every tenth of a span, and interpolate between. `out` has the stride of the values. */
static void smooth(pyts_context *context, const loess *self, double *out) {
    const ptrdiff_t jump = (self->span + 9) / 10, stride = self->stride;
    out[0] = fit_at(self, 0);
    for (ptrdiff_t left = 0, right;
         left < self->count - 1 && !pyts_should_stop(context, 20.0 * (double)self->span);
         left = right) {
        right = PYTS_MIN(left + jump, self->count - 1);
        out[right * stride] = fit_at(self, right);
        const double slope = (out[right * stride] - out[left * stride]) / (double)(right - left);
        for (ptrdiff_t i = left + 1; i < right; i++)
            out[i * stride] = out[left * stride] + slope * (double)(i - left);
    }
}

/* Smooth each season's own series, and extend it a cycle each way: cycles[length + 2 period]. */
static void smooth_seasons(pyts_context *context, const double *detrended, ptrdiff_t length,
                           int period, int window, double *cycles) {
    for (int season = 0; season < period; season++) {
        const loess own = {.values = detrended + season,
                           .count = (length - season - 1) / period + 1,
                           .stride = period,
                           .span = window,
                           .linear = false};
        cycles[season] = fit_at(&own, -1);
        smooth(context, &own, cycles + period + season);
        cycles[season + (own.count + 1) * period] = fit_at(&own, own.count);
    }
}

/* In place. Returns the new length. */
static ptrdiff_t moving_average(double *values, ptrdiff_t length, int span) {
    double total = 0;
    for (int t = 0; t < span - 1; t++)
        total += values[t];
    for (ptrdiff_t t = 0; t + span <= length; t++) {
        const double leaving = values[t];
        total += values[t + span - 1];
        values[t] = total / span;
        total -= leaving;
    }
    return length - span + 1;
}

static ptrdiff_t next_odd(ptrdiff_t number) {
    return number % 2 ? number : number + 1;
}

pyts_status pyts_stl(pyts_context *context, const double *y, ptrdiff_t length, int period,
                     int window, double *season, double *trend) {
    const ptrdiff_t extended = length + 2 * period;
    double *cycles = PYTS_NEW(context, double, extended),
           *work = PYTS_NEW(context, double, extended);
    const loess low_pass = {
        .values = work, .count = length, .stride = 1, .span = next_odd(period), .linear = true};
    loess long_run = low_pass;
    long_run.span = next_odd((ptrdiff_t)ceil(1.5 * period / (1 - 1.5 / window)));
    memset(trend, 0, (size_t)length * sizeof(double));
    for (int pass = 0; pass < PASSES && !pyts_should_stop(context, 100.0 * (double)length);
         pass++) {
        for (ptrdiff_t t = 0; t < length; t++)
            work[t] = y[t] - trend[t];
        smooth_seasons(context, work, length, period, window, cycles);
        /* What passes a low-pass filter belongs to the trend, not to the season. */
        memcpy(work, cycles, (size_t)extended * sizeof(double));
        ptrdiff_t remaining = moving_average(work, extended, period);
        remaining = moving_average(work, remaining, period);
        moving_average(work, remaining, 3);
        smooth(context, &low_pass, season);
        for (ptrdiff_t t = 0; t < length; t++) {
            season[t] = cycles[period + t] - season[t];
            work[t] = y[t] - season[t];
        }
        smooth(context, &long_run, trend);
    }
    return context->status;
}
