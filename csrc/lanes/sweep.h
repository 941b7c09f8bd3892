/* pyts_sweep (kernels.h): filters for all the points advance together, a block at a time, and each
 * block is reduced to cross-products while it is in the cache. Memory does not grow with time. */
#ifndef PYTS_LANES_SWEEP_H
#define PYTS_LANES_SWEEP_H

#include "filter.h"

/* PYTS_LANES points and their running sums. */
typedef struct {
    filter state;
    lane *products, *lost;                  /* [column][column], with Kahan's compensation */
    lane *left, *right;                     /* scratch */
    lane *error_changes, *variance_changes; /* [point]: against this group's lanes */
} group;

static inline void add_product(group *own, int row, int column, lane value) {
    const int at = row * own->state.series->column_count + column;
    const lane corrected = value - own->lost[at], total = own->products[at] + corrected;
    own->lost[at] = (total - own->products[at]) - corrected;
    own->products[at] = total;
}

static inline void add_block_products(group *own, int steps) {
    const filter *state = &own->state;
    for (int i = 0; i < state->awake_count; i++) {
        const int row = state->awake[i];
        const lane *weighted = state->errors + row * PYTS_BLOCK;
        if (!state->unit_variances) {
            for (int t = 0; t < steps; t++)
                own->left[t] = weighted[t] * state->weights[t];
            weighted = own->left;
        }
        for (const int *column = state->awake; column <= state->awake + i; column++)
            add_product(own, row, *column,
                        dot(weighted, state->errors + *column * PYTS_BLOCK, steps));
    }
}

static inline int group_count(const pyts_sweep *sweep) {
    return (sweep->count + PYTS_LANES - 1) / PYTS_LANES;
}

/* Add the sum over t of right[t] of each point times left[t] of itself and all later points. */
static inline void add_changes(const pyts_sweep *sweep, group *groups, int steps, bool variances) {
    for (int point = 1; point < sweep->count; point++) {
        const double *right = (const double *)groups[point / PYTS_LANES].right + point % PYTS_LANES;
        for (group *own = groups + point / PYTS_LANES; own < groups + group_count(sweep); own++) {
            lane sums[4] = {ZERO, ZERO, ZERO, ZERO};
            int t = 0;
            for (; t + 4 <= steps; t += 4)
                for (int j = 0; j < 4; j++)
                    sums[j] += own->left[t + j] * right[(t + j) * PYTS_LANES];
            for (; t < steps; t++)
                sums[0] += own->left[t] * right[t * PYTS_LANES];
            (variances ? own->variance_changes : own->error_changes)[point] +=
                (sums[0] + sums[1]) + (sums[2] + sums[3]);
        }
    }
}

static inline void add_block_changes(const pyts_sweep *sweep, group *groups, int steps) {
    const int last = sweep->series->column_count - 1;
    const filter *base = &groups->state;
    bool unit_variances = true;
    for (group *own = groups; own < groups + group_count(sweep); own++) {
        lane *errors = own->state.errors + last * PYTS_BLOCK;
        if (!sweep->series->effect_count)
            subtract_regression(&own->state, sweep->beta, steps);
        for (int t = 0; t < steps; t++) {
            own->left[t] = errors[t] - AT(base->errors[last * PYTS_BLOCK + t], 0);
            own->right[t] = own->left[t] * AT(base->weights[t], 0);
        }
        unit_variances &= own->state.unit_variances;
    }
    add_changes(sweep, groups, steps, false);
    if (unit_variances)
        return;
    for (group *own = groups; own < groups + group_count(sweep); own++)
        for (int t = 0; t < steps; t++)
            own->left[t] = own->right[t] =
                (own->state.variances[t] - AT(base->variances[t], 0)) * AT(base->weights[t], 0);
    add_changes(sweep, groups, steps, true);
}

/* Put pi = phi / theta in own->left. Returns how many weights matter, or 0 if the tail cannot
 * serve: they die out too slowly, or their quadratic form would cancel too many digits. */
static inline int tail_weights(const pyts_tail *tail, group *own) {
    const pyts_model *model = own->state.model;
    if (!own->state.settled || gap_is_felt(&own->state))
        return 0;
    lane *pi = own->left;
    clear(pi, tail->capacity);
    memcpy(pi, own->state.phi, (size_t)(model->ar.degree + 1) * sizeof(lane));
    const int window = PYTS_MAX(model->ma.degree, 4);
    for (int done = 0, end = model->ar.degree + 1 + window; end <= tail->capacity;
         done = end, end += window) {
        divide_by(&model->ma, own->state.theta, pi, done, end);
        if (!any_above(dot(pi + end - window, pi + end - window, window), PYTS_TAIL_NEGLIGIBLE))
            return end - window;
    }
    return 0;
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
    add_product(own, series->constant, series->constant, dot(pi, own->right, lags));
    if (series->constant) {
        lane gain = ZERO, total = ZERO;
        for (int lag = 0; lag < lags; lag++)
            gain += pi[lag], total += pi[lag] * tail->sums[lag];
        add_product(own, 0, 0, gain * gain * (double)steps);
        add_product(own, 1, 0, gain * total);
    }
    own->state.time += steps;
    own->state.used += steps;
}

/* Finish the sweep from the lagged products (tail.h), if that is exact for every point. */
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
    if (sweep->error_changes) {
        for (group *own = end; own-- > groups;)
            for (int lag = 0; lag < lags; lag++) {
                own->left[lag] -= AT(groups->left[lag], 0);
                own->right[lag] -= AT(groups->right[lag], 0);
            }
        add_changes(sweep, groups, lags, false);
    }
    return true;
}

/* Lanes past the last point repeat it. */
static inline void start_group(pyts_context *context, const pyts_sweep *sweep, group *own,
                               int first) {
    const int size = sweep->model->coefficient_count, columns = sweep->series->column_count;
    const size_t scratch = sweep->tail ? (size_t)sweep->tail->capacity : PYTS_BLOCK;
    lane *coefficients = pyts_reserve(context, (size_t)size, sizeof(lane));
    own->products = PYTS_NEW(context, lane, columns * columns);
    own->lost = PYTS_NEW(context, lane, columns * columns);
    own->left = pyts_reserve(context, scratch, sizeof(lane));
    own->right = pyts_reserve(context, scratch, sizeof(lane));
    own->error_changes = PYTS_NEW(context, lane, sweep->count);
    own->variance_changes = PYTS_NEW(context, lane, sweep->count);
    if (context->status)
        return;
    EACH_LANE(i) {
        const double *point = sweep->points + PYTS_MIN(first + i, sweep->count - 1) * size;
        for (int j = 0; j < size; j++)
            AT(coefficients[j], i) = point[j];
    }
    start_filter(context, &own->state, sweep->model, sweep->series, coefficients, sweep->start);
}

static inline void report(pyts_sweep *sweep, group *groups) {
    const int count = sweep->count, columns = sweep->series->column_count;
    sweep->used = groups->state.used;
    for (int point = 0; point < count; point++) {
        const group *own = groups + point / PYTS_LANES;
        sweep->log_determinants[point] = AT(own->state.logarithm, point % PYTS_LANES) +
                                         log(AT(own->state.product, point % PYTS_LANES));
        for (int at = 0; at < columns * columns; at++)
            sweep->products[(ptrdiff_t)point * columns * columns + at] =
                AT(own->products[at], point % PYTS_LANES);
        for (int other = 1; sweep->error_changes && other <= point; other++) {
            const int below = point * count + other, above = other * count + point;
            sweep->error_changes[below] = sweep->error_changes[above] =
                AT(own->error_changes[other], point % PYTS_LANES);
            sweep->variance_changes[below] = sweep->variance_changes[above] =
                AT(own->variance_changes[other], point % PYTS_LANES);
        }
    }
}

static inline void filter_groups(pyts_context *context, const pyts_sweep *sweep, group *groups) {
    const ptrdiff_t length = sweep->series->length;
    for (ptrdiff_t time = groups->state.time; time < length && !context->status;) {
        if (time == PYTS_TAIL_START && sweep->tail && finish_from_tail(context, sweep, groups))
            return;
        const int steps = (int)PYTS_MIN(length - time, PYTS_BLOCK - time % PYTS_BLOCK);
        for (group *own = groups; own < groups + group_count(sweep); own++) {
            filter_block(context, &own->state, steps);
            if (sweep->series->effect_count)
                subtract_regression(&own->state, sweep->beta, steps);
            add_block_products(own, steps);
        }
        if (sweep->error_changes)
            add_block_changes(sweep, groups, steps);
        time += steps;
    }
}

static void run_sweep(pyts_context *context, pyts_sweep *sweep) {
    pyts_mark mark = context->top;
    pyts_flush_subnormals(context, true);
    group *groups = pyts_reserve(context, (size_t)group_count(sweep), sizeof(group));
    for (int g = 0; g < group_count(sweep) && !context->status; g++)
        start_group(context, sweep, groups + g, g * PYTS_LANES);
    if (!context->status)
        filter_groups(context, sweep, groups);
    if (!context->status)
        report(sweep, groups);
    pyts_flush_subnormals(context, false);
    pyts_release(context, mark);
}

#endif
