/* The state of the filter that turns a series into its one-step prediction errors.
 *
 * Let z = phi(B) w, with w the differenced series and zeros before its start. The map is unit
 * triangular, so z has w's prediction errors e and variances F. Without gaps,
 *
 *     z[t] = e[t] + sum over i of g(t - i)[i] e[t - i],        g(t) = u / u[0],  F[t] = u[0],
 *
 * and the covariance C of the z still to come, given the past, is known from two short vectors:
 *
 *     C[i + 1][j + 1] - C[i][j] = (u[i + 1] u[j + 1] - v[i + 1] v[j + 1]) / u[0].
 *
 * schur.h moves u and v on in O(arma_degree) a step. For an invertible model v dies away, u becomes
 * theta, and the filter is `steady`. A gap adds A A' to C; gaps.h carries A while it matters. */
#ifndef PYTS_LIKELIHOOD_FILTER_STATE_H
#define PYTS_LIKELIHOOD_FILTER_STATE_H

#include "likelihood/sweep.h"
#include "simd/lane.h"

#define LARGEST_PRODUCT 1e100

/* Columns of state_size + 1 entries, the last always zero. Entry i bears on the z that is i steps
 * on. */
typedef struct {
    lane *values;
    int count, capacity;
} column_set;

/* What effects.h remembers of one effect. Each array has its past, then the last block. */
typedef struct {
    lane level;
    const pyts_effect *effect;
    const lane *decay;
    int order, steps;
    lane *response, *regressor;
    bool active;
} effect_column;

typedef struct {
    lane product;         /* of the variances not yet in log_determinant */
    lane log_determinant; /* the sum of the logarithms of the others */
    const pyts_model *model;
    const pyts_series *series;
    lane *phi, *theta;
    lane *u, *v; /* state_size + 5 entries, zero past the generator's degree */
    bool steady;
    bool square_root_start; /* whether the presample state began as columns of A */
    ptrdiff_t time, term_count;

    /* For each column, what the past predicts of the z to come: a window that slides along. */
    lane *windows;
    int window_length, window_offset;

    /* The current block: [column][PYTS_BLOCK] errors, then F and 1 / F for each step. A step
     * outside the likelihood has weight 0, and one that cannot be predicted has variance 0. */
    lane *errors, *variances, *weights;
    int *active, active_count; /* the columns that are not zero in this block, ascending */
    effect_column *effects;
    bool unit_variances; /* every F in the block is 1 */

    const ptrdiff_t *next_gap;
    column_set excess;  /* A */
    column_set diffuse; /* like A, but of unbounded variance: gaps that differencing used up */
    lane *full_ar;      /* phi delta */
    lane *gain, *work;
} filter;

/* Run the next statement with `column` as each active column in turn. */
#define EACH_ACTIVE(state, column)                                                                 \
    for (int *at_ = (state)->active, column;                                                       \
         at_ < (state)->active + (state)->active_count && (column = *at_, true); at_++)

/* [state_size + 1]: what the past predicts of a column's z, from the current step on. */
static inline lane *predictions(const filter *state, int column) {
    return state->windows + (ptrdiff_t)column * state->window_length + state->window_offset;
}

static inline lane *column_at(const filter *state, const column_set *set, int index) {
    return set->values + (ptrdiff_t)index * (state->model->state_size + 1);
}

static inline void advance_clock(filter *state, int steps) {
    state->time += steps;
    state->window_offset += steps;
}

/* Logarithms are slow, so variances are multiplied up until overflow is in sight. */
static inline void take_logarithm(filter *state) {
    state->log_determinant += logarithm(state->product);
    state->product = splat(1);
}

static inline void add_to_determinant(filter *state, lane variances) {
    state->product *= variances;
    if (any_above(state->product, LARGEST_PRODUCT))
        take_logarithm(state);
}

#endif
