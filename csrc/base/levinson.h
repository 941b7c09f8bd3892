/* The Durbin-Levinson recursion. */
#ifndef PYTS_BASE_LEVINSON_H
#define PYTS_BASE_LEVINSON_H

#include "base/context.h"

/* From autocovariances[order + 1]: partials[order], for lags 1 and up, and the AR
 * coefficients[order] of the best linear predictor. Once prediction is perfect the remaining
 * partials are 0. */
pyts_status pyts_levinson(pyts_context *context, const double *autocovariances, int order,
                          double *partials, double *coefficients);

/* values[j] <- (values[j] + k values[order - 2 - j]) scale, for j < order - 1. With k the
 * reflection coefficient and scale 1 this raises a predictor's order; with -k and 1 / (1 - k^2) it
 * lowers it again. */
static inline void pyts_levinson_step(double *values, int order, double k, double scale) {
    for (int low = 0, high = order - 2; low <= high; low++, high--) {
        double left = values[low], right = values[high];
        values[low] = (left + k * right) * scale;
        values[high] = (right + k * left) * scale;
    }
}

#endif
