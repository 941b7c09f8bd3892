/* Finishes a sweep of the filter from the lagged products C (likelihood/tail.h). With N steps left,
 *
 *     w' inv(V) w += pi' C pi,    1' inv(V) w += pi(1) pi' sums,    1' inv(V) 1 += pi(1)^2 N.
 *
 * Meanwhile a group's `left` holds pi[lags], and its `right` C pi. */
#ifndef PYTS_LIKELIHOOD_KERNELS_TAIL_PRODUCTS_H
#define PYTS_LIKELIHOOD_KERNELS_TAIL_PRODUCTS_H

#include "likelihood/filter/gaps.h"
#include "likelihood/kernels/group.h"

/* Put pi in own->left. Returns how many weights matter, or 0 if the tail cannot serve. */
static inline int tail_weights(const pyts_tail *tail, group *own) {
    const filter *state = &own->state;
    if (!state->steady || has_extra_covariance(state))
        return 0;
    clear(own->left, tail->capacity);
    return pi_weights(state->model, state->phi, state->theta, own->left, tail->capacity);
}

/* own->right = C pi, for the lagged products C. False if pi' C pi cancels too many digits. */
static inline bool apply_tail(const pyts_tail *tail, group *own, int lags) {
    const lane *pi = own->left;
    for (int row = 0; row < lags; row += 4) {
        lane sums[4] = {ZERO, ZERO, ZERO, ZERO};
        for (int lag = 0; lag < lags; lag++)
            for (int j = 0; j < 4; j++)
                sums[j] += pi[lag] * tail->products[lag * tail->capacity + row + j];
        memcpy(own->right + row, sums, sizeof sums);
    }
    lane size = dot(pi, pi, lags) * tail->products[0];
    return !any_above(size - PYTS_TAIL_CANCELLATION * dot(pi, own->right, lags), 0);
}

static inline void add_tail_products(const pyts_tail *tail, group *own, int lags) {
    const pyts_series *series = own->state.series;
    const ptrdiff_t steps = series->length - PYTS_TAIL_START;
    const lane *pi = own->left;
    const int last = series->column_count - 1;
    add_product(own, last, last, dot(pi, own->right, lags));
    if (series->constant) {
        lane gain = ZERO, total = ZERO;
        for (int lag = 0; lag < lags; lag++) {
            gain += pi[lag];
            total += pi[lag] * tail->sums[lag];
        }
        add_product(own, 0, 0, gain * gain * (double)steps);
        add_product(own, last, 0, gain * total);
    }
    own->state.time += steps;
    own->state.term_count += steps;
}

/* Add dpi' C dpi, where d is the difference from the first point, whose group therefore goes last.
 */
static inline void add_tail_changes(const pyts_sweep *sweep, group *groups, int lags) {
    for (int g = group_count(sweep) - 1; g >= 0; g--)
        for (int lag = 0; lag < lags; lag++) {
            groups[g].left[lag] -= AT(groups->left[lag], 0);
            groups[g].right[lag] -= AT(groups->right[lag], 0);
        }
    add_changes(sweep, groups, 0, lags, ERROR_CHANGES);
}

/* Finish the sweep from the lagged products (likelihood/tail.h), if that is exact for every point.
 */
static inline bool finish_from_tail(pyts_context *context, const pyts_sweep *sweep, group *groups) {
    group *end = groups + group_count(sweep);
    int lags = 0;
    for (group *own = groups; own < end; own++) {
        int needed = tail_weights(sweep->tail, own);
        if (!needed)
            return false;
        lags = PYTS_MAX(lags, needed);
    }
    if (pyts_tail_extend(context, sweep->tail, lags))
        return false;
    for (group *own = groups; own < end; own++)
        if (!apply_tail(sweep->tail, own, lags))
            return false;
    for (group *own = groups; own < end; own++)
        add_tail_products(sweep->tail, own, lags);
    if (sweep->error_changes)
        add_tail_changes(sweep, groups, lags);
    return true;
}

#endif
