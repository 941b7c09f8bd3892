/* A model with one period, as a regular ARMA layer that is driven by a seasonal one, u.
 *
 * A layer of size m has the state x, with output x[0] + input and x <- T x + (ar + ma) input. T has
 * `ar` as its first column and ones above its diagonal. layered.h says what is done with this. */
#ifndef PYTS_LIKELIHOOD_LAYERED_LAYERS_H
#define PYTS_LIKELIHOOD_LAYERED_LAYERS_H

#include "likelihood/layered/matrices.h"
#include "process/autocovariance.h"

#define MOST_TERMS 400

typedef struct {
    int regular, seasonal, period;
} layer_sizes;

typedef struct {
    lane ar[LARGEST_LAYER], ma[LARGEST_LAYER]; /* zero past their orders */
} layer;

/* With l and r the sequences left(B) / phi(B) and right(B) / phi(B), out[0 .. terms) gets phi(B)
 * times the sums over t of l[t + j] r[t] + r[t + j] l[t]. Returns the variance of 1 / phi(B). */
static inline lane paired_covariances(pyts_context *context, const lane *ar, int order,
                                      const lane *left, const lane *right, int terms, lane *out) {
    static const int LAGS[LARGEST_LAYER] = {1, 2, 3, 4, 5, 6};
    const pyts_support dense = {order, order, (int *)LAGS};
    lane phi[LARGEST_LAYER + 1], reflections[LARGEST_LAYER + 1], gamma[2 * LARGEST_LAYER + 2];
    EACH(i, order)
        reflections[i + 1] = phi[i + 1] = -ar[i];
    const lane variance = step_down(context, reflections, order);
    ar_autocovariances(context, &dense, phi, reflections, variance, gamma, order + 1);
    for (int lag = order + 1; lag < 2 * terms - 1; lag++) {
        gamma[lag] = ZERO;
        EACH(i, order)
            gamma[lag] += ar[i] * gamma[lag - 1 - i];
    }
    EACH(j, terms)
        out[j] = ZERO;
    EACH(a, terms)
        EACH(b, terms) {
            const lane weight = left[a] * right[b] + right[a] * left[b];
            EACH(j, terms)
                out[j] += weight * gamma[j + b >= a ? j + b - a : a - j - b];
        }
    multiply_by(&dense, phi, out, terms);
    return variance;
}

/* The generators of likelihood/filter/schur.h for one season's own series. v[1 ..] is also the
 * covariance of its state with its last value. */
static inline lane start_season(pyts_context *context, const layer *seasonal, lane *u, lane *v,
                                int size) {
    lane theta[LARGEST_LAYER + 1], half[LARGEST_LAYER + 1];
    theta[0] = splat(1), half[0] = splat(0.5);
    EACH(i, size)
        theta[i + 1] = seasonal->ma[i], half[i + 1] = seasonal->ma[i] / 2;
    const lane variance = paired_covariances(context, seasonal->ar, size, theta, half, size + 1, u);
    EACH(i, size)
        v[i + 1] = u[i + 1] + u[0] * seasonal->ar[i];
    v[size + 1] = ZERO;
    return variance;
}

/* shared[r] gets the covariance of the regular state with entry r of the state of the season that
 * came last: a sum over past cycles. False if that converges too slowly. */
static inline bool cross_covariance(const layer *regular, const layer *seasonal,
                                    const lane *with_last, matrix shared, layer_sizes n) {
    lane own[LARGEST_LAYER], theirs[LARGEST_LAYER], moved[LARGEST_LAYER];
    matrix cycle;
    power_columns(regular->ar, n.period, cycle, n.regular);
    EACH(i, n.regular)
        own[i] = regular->ar[i] + regular->ma[i];
    EACH(r, n.seasonal) {
        theirs[r] = with_last[r];
        EACH(i, n.regular)
            shared[r][i] = ZERO;
    }
    for (int term = 0; term < MOST_TERMS; term++) {
        EACH(r, n.seasonal)
            EACH(i, n.regular)
                shared[r][i] += theirs[r] * own[i];
        apply_companion(seasonal->ar, theirs, n.seasonal);
        EACH(i, n.regular) {
            moved[i] = ZERO;
            EACH(j, n.regular)
                moved[i] += cycle[j][i] * own[j];
        }
        EACH(i, n.regular)
            own[i] = moved[i];
        if (!any_above(dot(own, own, n.regular) * dot(theirs, theirs, n.seasonal), 1e-34))
            return true;
    }
    return false;
}

/* The stationary covariance of the regular state, given the variance of u and the state's
 * covariance with the u that comes next. Returns the variance of 1 / phi(B). */
static inline lane state_covariance(pyts_context *context, const layer *regular, lane variance,
                                    const lane *with_next, matrix out, int size) {
    const lane *ar = regular->ar;
    lane gain[LARGEST_LAYER], partner[LARGEST_LAYER], first[LARGEST_LAYER + 1];
    EACH(i, size)
        partner[i] = with_next[i];
    apply_companion(ar, partner, size);
    EACH(i, size) {
        gain[i] = ar[i] + regular->ma[i];
        partner[i] += gain[i] * variance / 2;
    }
    /* out = T out T' + gain partner' + partner gain' gives all of it from its first row. */
    const lane of_ar = paired_covariances(context, ar, size, gain, partner, size, first);
    first[size] = ZERO;
    for (int i = size - 1; i >= 0; i--)
        EACH(j, size)
            out[i][j] = (i + 1 < size && j + 1 < size ? out[i + 1][j + 1] : ZERO) +
                        ar[i] * (ar[j] * first[0] + first[j + 1]) + ar[j] * first[i + 1] +
                        gain[i] * partner[j] + partner[i] * gain[j];
    return of_ar;
}

#endif
