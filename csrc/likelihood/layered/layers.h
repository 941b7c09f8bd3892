/* A model with one period s, as a regular ARMA layer that is driven by a seasonal one:
 *
 *     phi(B) w = theta(B) u,    Phi(B^s) u = Theta(B^s) a.
 *
 * The regular layer has a state x[m], with m = n.regular. With T the companion matrix of `ar`,
 *
 *     w[t] = x[0] + u[t],    x <- T x + (ar + ma) u[t].
 *
 * Each season's own values of u follow the seasonal layer in the same form, with a state of
 * R = n.seasonal entries and the companion matrix S. This file has their stationary covariances. */
#ifndef PYTS_LIKELIHOOD_LAYERED_LAYERS_H
#define PYTS_LIKELIHOOD_LAYERED_LAYERS_H

#include "likelihood/layered/matrices.h"
#include "process/autocovariance.h"

/* The sum over past cycles ends at a term with this squared size, or fails after this many. */
#define NEGLIGIBLE_TERM 1e-34
#define MOST_TERMS 400

typedef struct {
    int regular, seasonal, period; /* m >= 1, R >= 0 and s */
} layer_sizes;

typedef struct {
    lane ar[LARGEST_LAYER], ma[LARGEST_LAYER]; /* zero past their orders */
} layer;

/* With l and r the weights of left(B) / phi(B) and right(B) / phi(B),
 *
 *     out(B) = phi(B) sum over j >= 0 of B^j sum over t of (l[t + j] r[t] + r[t + j] l[t]).
 *
 * ar[order]; left, right and out[terms], where `out` overlaps nothing. Returns the variance of
 * 1 / phi(B). */
static inline lane paired_covariances(pyts_context *context, const lane *ar, int order,
                                      const lane *left, const lane *right, int terms, lane *out) {
    static const int LAGS[LARGEST_LAYER] = {1, 2, 3, 4, 5, 6};
    const pyts_support dense = {.degree = order, .count = order, .lags = (int *)LAGS};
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

/* The generators u[R + 1] and v[R + 2] (likelihood/filter/state.h) of one season's own series. v[1
 * ..] is also the covariance of its state with its last value. Returns the variance of 1 / Phi(B).
 */
static inline lane start_season(pyts_context *context, const layer *seasonal, lane *u, lane *v,
                                int size) {
    lane theta[LARGEST_LAYER + 1], half[LARGEST_LAYER + 1];
    theta[0] = splat(1);
    half[0] = splat(0.5);
    EACH(i, size) {
        theta[i + 1] = seasonal->ma[i];
        half[i + 1] = seasonal->ma[i] / 2;
    }
    const lane variance = paired_covariances(context, seasonal->ar, size, theta, half, size + 1, u);
    EACH(i, size)
        v[i + 1] = u[i + 1] + u[0] * seasonal->ar[i];
    v[size + 1] = ZERO;
    return variance;
}

/* shared[R][m] gets the covariance of the state of the season that came last with x:
 *
 *     shared = sum over l >= 0 of (S^l with_last) (T^(s l) (ar + ma))',
 *
 * where with_last[R] is v[1 ..] of `start_season`. False if that converges too slowly. */
static inline bool cross_covariance(const layer *regular, const layer *seasonal,
                                    const lane *with_last, matrix shared, layer_sizes n) {
    lane regular_term[LARGEST_LAYER], seasonal_term[LARGEST_LAYER], moved[LARGEST_LAYER];
    matrix cycle;
    power_columns(regular->ar, n.period, cycle, n.regular);
    EACH(i, n.regular)
        regular_term[i] = regular->ar[i] + regular->ma[i];
    EACH(r, n.seasonal) {
        seasonal_term[r] = with_last[r];
        EACH(i, n.regular)
            shared[r][i] = ZERO;
    }
    for (int term = 0; term < MOST_TERMS; term++) {
        EACH(r, n.seasonal)
            EACH(i, n.regular)
                shared[r][i] += seasonal_term[r] * regular_term[i];
        apply_companion(seasonal->ar, seasonal_term, n.seasonal);
        EACH(i, n.regular) {
            moved[i] = ZERO;
            EACH(j, n.regular)
                moved[i] += cycle[j][i] * regular_term[j];
        }
        EACH(i, n.regular)
            regular_term[i] = moved[i];
        if (!any_above(dot(regular_term, regular_term, n.regular) *
                           dot(seasonal_term, seasonal_term, n.seasonal),
                       NEGLIGIBLE_TERM))
            return true;
    }
    return false;
}

/* out[m][m] gets Var x, the solution of
 *
 *     out = T out T' + gain partner' + partner gain',
 *
 * with gain = ar + ma and partner = T with_next + gain variance / 2. `variance` is that of u, and
 * with_next[m] the covariance of x with the u that comes next. Returns the variance of 1 / phi(B).
 */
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
    /* The equation gives all of the matrix from its first row. */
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
