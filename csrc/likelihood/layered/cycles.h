/* Undoes both layers (layers.h) over the data, one cycle of seasons at a time.
 *
 * Every season's own series follows the same ARMA, so one Schur recursion, with a step for each
 * cycle, gives the gains of all of them. The basis is whitened along with the data: first how a
 * cycle responds to the regular state, then to its season's state. */
#ifndef PYTS_LIKELIHOOD_LAYERED_CYCLES_H
#define PYTS_LIKELIHOOD_LAYERED_CYCLES_H

#include "likelihood/layered/layers.h"

/* What is the same for all seasons of the current cycle. */
typedef struct {
    lane u[LARGEST_LAYER + 2], v[LARGEST_LAYER + 2];
    lane variance, weight, gains[LARGEST_LAYER];
} cycle_gains;

typedef struct {
    matrix power;                /* the columns of M^period, for M with first column -ma */
    lane raw[2 * LARGEST_LAYER]; /* this cycle's responses */
    lane predicted[2 * LARGEST_LAYER][LARGEST_LAYER]; /* as a season's, for each of them */
    lane weighted[2 * LARGEST_LAYER];                 /* their errors over the variance */
    lane products[2 * LARGEST_LAYER]
                 [2 * LARGEST_LAYER]; /* summed over the cycles; lower triangle */
} cycle_basis;

/* One column of data on its way through the layers. */
typedef struct {
    lane state[LARGEST_LAYER], last; /* the regular state, less ma[0] times the last output */
    lane *seasons; /* for each season: its predictions, then its errors' products with the basis */
} cycle_column;

static inline int season_width(layer_sizes n) {
    return n.regular + 2 * n.seasonal;
}

static inline void next_gains(cycle_gains *cycle, int size) {
    lane *u = cycle->u, *v = cycle->v;
    cycle->variance = size ? u[0] : splat(1);
    cycle->weight = size ? 1 / u[0] : splat(1);
    const lane k = v[1] * cycle->weight;
    EACH(i, size)
        cycle->gains[i] = u[i + 1] * cycle->weight;
    EACH(i, size + 1) {
        const lane old = u[i];
        u[i] = old - k * v[i + 1];
        v[i] = v[i + 1] - k * old;
    }
}

static inline lane season_error(const lane *ar, const lane *gains, lane value, lane *predicted,
                                int size) {
    const lane error = size ? value - predicted[0] : value;
    EACH(i, size)
        predicted[i] =
            (i + 1 < size ? predicted[i + 1] + ar[i] * value : ar[i] * value) + gains[i] * error;
    return error;
}

static inline void start_basis(const lane *minus_ma, cycle_basis *basis, layer_sizes n) {
    power_columns(minus_ma, n.period, basis->power, n.regular);
    EACH(i, n.regular + n.seasonal) {
        basis->raw[i] = splat(i == 0 || i == n.regular);
        EACH(j, n.seasonal)
            basis->predicted[i][j] = ZERO;
        EACH(j, i + 1)
            basis->products[i][j] = ZERO;
    }
}

static inline void next_basis(const layer *seasonal, const cycle_gains *cycle, cycle_basis *basis,
                              layer_sizes n) {
    lane errors[2 * LARGEST_LAYER], moved[LARGEST_LAYER];
    EACH(i, n.regular + n.seasonal) {
        errors[i] = season_error(seasonal->ar, cycle->gains, basis->raw[i], basis->predicted[i],
                                 n.seasonal);
        basis->weighted[i] = errors[i] * cycle->weight;
        EACH(j, i + 1)
            basis->products[i][j] += basis->weighted[i] * errors[j];
    }
    EACH(i, n.regular) {
        moved[i] = ZERO;
        EACH(j, n.regular)
            moved[i] += basis->raw[j] * basis->power[i][j];
    }
    EACH(i, n.regular)
        basis->raw[i] = moved[i];
    if (n.seasonal)
        apply_transposed_companion(seasonal->ar, basis->raw + n.regular, n.seasonal);
}

/* Write the errors of `count` values, `stride` apart, and return their sum of squares. With
 * `weighted`, also add to their products with the basis. */
static inline lane filter_cycle(const layer *regular, const layer *seasonal,
                                const cycle_gains *cycle, const lane *weighted,
                                const double *values, int stride, int count, cycle_column *column,
                                lane *restrict errors, layer_sizes n) {
    /* Copies, which the stores in the loop cannot be taken to change. */
    lane ar[LARGEST_LAYER], ma[LARGEST_LAYER], state[LARGEST_LAYER], own_ar[LARGEST_LAYER],
        gains[LARGEST_LAYER], basis[2 * LARGEST_LAYER];
    EACH(i, n.regular)
        ar[i] = regular->ar[i], ma[i] = regular->ma[i], state[i] = column->state[i];
    EACH(i, n.seasonal)
        own_ar[i] = seasonal->ar[i], gains[i] = cycle->gains[i];
    EACH(i, n.regular + n.seasonal)
        basis[i] = weighted ? weighted[i] : ZERO;
    lane last = column->last, squares = ZERO, *restrict season = column->seasons;
    for (int t = 0; t < count; t++, values += stride, season += season_width(n)) {
        const lane value = splat(*values);
        last = (value - state[0]) - ma[0] * last; /* one operation from step to step */
        EACH(i, n.regular) {
            const lane known = i + 1 < n.regular ? state[i + 1] + ar[i] * value : ar[i] * value;
            state[i] = i ? known + ma[i] * last : known;
        }
        const lane error = errors[t] = season_error(own_ar, gains, last, season, n.seasonal);
        squares += error * error;
        if (weighted)
            EACH(i, n.regular + n.seasonal)
                season[n.seasonal + i] += basis[i] * error;
    }
    EACH(i, n.regular)
        column->state[i] = state[i];
    column->last = last;
    return squares;
}

#endif
