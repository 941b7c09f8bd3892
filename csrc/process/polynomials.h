/* Products and quotients of lag polynomials. */
#ifndef PYTS_PROCESS_POLYNOMIALS_H
#define PYTS_PROCESS_POLYNOMIALS_H

#include "process/model.h"
#include "simd/lane.h"

/* Multiply out the factors of one sign. `polynomial` has degree + 1 entries, all zero on entry. */
static inline void expand(const pyts_model *model, const lane *coefficients, int sign,
                          lane *polynomial) {
    int degree = 0;
    polynomial[0] = splat(1);
    for (int f = 0; f < model->noise_factor_count; f++) {
        const pyts_factor factor = model->factors[f];
        if (factor.sign != sign)
            continue;
        for (int lag = degree; lag >= 0; lag--) {
            lane term = polynomial[lag] * (double)sign;
            for (int j = 0; j < factor.order; j++)
                polynomial[lag + (j + 1) * factor.period] += term * coefficients[factor.offset + j];
        }
        degree += factor.order * factor.period;
    }
}

/* values <- polynomial(B) values on [first, count), with zeros before values[0]. */
static inline void multiply_range(const pyts_support *support, const lane *polynomial, lane *values,
                                  ptrdiff_t first, ptrdiff_t count) {
    for (ptrdiff_t t = count - 1; t >= first; t--) {
        lane value = values[t];
        for (int j = 0; j < support->count && support->lags[j] <= t; j++)
            value += polynomial[support->lags[j]] * values[t - support->lags[j]];
        values[t] = value;
    }
}

static inline void multiply_by(const pyts_support *support, const lane *polynomial, lane *values,
                               ptrdiff_t count) {
    multiply_range(support, polynomial, values, 0, count);
}

/* values <- values / polynomial(B) on [first, count); earlier entries are the quotient's past. */
static inline void divide_by(const pyts_support *support, const lane *polynomial, lane *values,
                             ptrdiff_t first, ptrdiff_t count) {
    for (ptrdiff_t t = first; t < count; t++) {
        lane value = values[t];
        for (int j = support->count - 1; j >= 0; j--)
            if (support->lags[j] <= t)
                value -= polynomial[support->lags[j]] * values[t - support->lags[j]];
        values[t] = value;
    }
}

#endif
