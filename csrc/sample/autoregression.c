#include "sample/autoregression.h"

#include <math.h>
#include <string.h>

/* What is left of a column is rounding error below this share of its size. */
#define NEGLIGIBLE_SHARE 1e-11

/* R of a QR factorisation, with Q' y as its column `stride - 1`. */
typedef struct {
    double *r, *row;
    int stride;
} triangle;

/* Rotate self->row, of `size` regressors and the response, into R. */
static void add_row(const triangle *self, int size) {
    double *restrict row = self->row;
    const int last = self->stride - 1;
    for (int i = 0; i < size; i++) {
        double *restrict top = self->r + (ptrdiff_t)i * self->stride;
        const double length = sqrt(top[i] * top[i] + row[i] * row[i]);
        if (length == 0)
            continue;
        const double cosine = top[i] / length, sine = row[i] / length, response = top[last];
        for (int j = i; j < size; j++) {
            const double upper = top[j];
            top[j] = cosine * upper + sine * row[j];
            row[j] = cosine * row[j] - sine * upper;
        }
        top[last] = cosine * response + sine * row[last];
        row[last] = cosine * row[last] - sine * response;
    }
}

static void solve(const triangle *self, int size, double smallest_pivot) {
    for (int i = size - 1; i >= 0; i--) {
        const double *top = self->r + (ptrdiff_t)i * self->stride;
        double rest = top[self->stride - 1];
        for (int j = i + 1; j < size; j++)
            rest -= top[j] * self->row[j];
        self->row[i] = top[i] > smallest_pivot ? rest / top[i] : 0;
    }
}

/* From the highest order down: dropping the last lag only shortens R, and admits the times whose
 * run of observed values was one too short. So each time is rotated in once. */
pyts_status pyts_least_squares_ar(pyts_context *context, const double *y, ptrdiff_t length,
                                  int order, bool intercept, double *coefficients, double *times) {
    triangle self = {.stride = intercept + order + 1};
    self.r = PYTS_NEW(context, double, (ptrdiff_t)self.stride * self.stride);
    self.row = PYTS_NEW(context, double, self.stride);
    double count = 0;
    for (int k = order; k > 0 && !pyts_should_stop(context, (double)length); k--) {
        ptrdiff_t run = -1;
        for (ptrdiff_t t = 0; t < length; t++) {
            run = isnan(y[t]) ? -1 : run + 1;
            if (PYTS_MIN(run, order) != k || pyts_should_stop(context, 2.0 * k * k))
                continue;
            self.row[0] = 1;
            for (int lag = 1; lag <= k; lag++)
                self.row[intercept + lag - 1] = y[t - lag];
            self.row[self.stride - 1] = y[t];
            add_row(&self, intercept + k);
            count++;
        }
        solve(&self, intercept + k, NEGLIGIBLE_SHARE * sqrt(count));
        for (int lag = 0; lag < order; lag++)
            coefficients[(ptrdiff_t)(k - 1) * order + lag] =
                lag < k ? self.row[intercept + lag] : 0;
        times[k - 1] = count;
    }
    return context->status;
}

pyts_status pyts_burg(pyts_context *context, const double *y, ptrdiff_t length, int order,
                      double *partials, double *times) {
    double *forward = pyts_reserve(context, (size_t)length, sizeof(double));
    double *backward = pyts_reserve(context, (size_t)length, sizeof(double));
    if (context->status)
        return context->status;
    memcpy(forward, y, (size_t)length * sizeof(double));
    memcpy(backward, y, (size_t)length * sizeof(double));
    /* forward[t + k] and backward[t] are the errors at the two ends of the stretch t .. t + k. */
    for (int k = 1; k <= order && !pyts_should_stop(context, 8.0 * (double)length); k++) {
        double cross = 0, squares = 0, count = 0;
        for (ptrdiff_t t = 0; t + k < length; t++) {
            const double ahead = forward[t + k], behind = backward[t];
            if (!isnan(ahead * behind)) {
                cross += ahead * behind;
                squares += ahead * ahead + behind * behind;
                count++;
            }
        }
        const bool perfect = squares <= NEGLIGIBLE_SHARE * NEGLIGIBLE_SHARE * count;
        const double partial = perfect ? 0 : fmax(-1, fmin(1, 2 * cross / squares));
        for (ptrdiff_t t = 0; t + k < length; t++) {
            const double ahead = forward[t + k];
            forward[t + k] -= partial * backward[t];
            backward[t] -= partial * ahead;
        }
        partials[k - 1] = partial;
        times[k - 1] = count;
    }
    return context->status;
}
