/* Inverts both layers (layers.h) over the data, one cycle of s seasons at a time.
 *
 * Every season's own series follows the same ARMA, so one Schur recursion, with a step for each
 * cycle, gives the gains of all of them. The basis of cycle c has m + R entries: (M^s)'^c e0, its
 * response to the regular state, where M is the companion matrix of -ma; and S'^c e0, its response
 * to its season's state. It is whitened along with the data. */
#ifndef PYTS_LIKELIHOOD_LAYERED_CYCLES_H
#define PYTS_LIKELIHOOD_LAYERED_CYCLES_H

#include "likelihood/layered/layers.h"

/* What is the same for all seasons of the current cycle. */
typedef struct {
    lane u[LARGEST_LAYER + 2], v[LARGEST_LAYER + 2]; /* the generators for the next cycle */
    lane variance, weight;                           /* F, and 1 / F */
    lane gains[LARGEST_LAYER];
} cycle_gains;

typedef struct {
    matrix power;                                     /* the columns of M^s */
    lane raw[2 * LARGEST_LAYER];                      /* this cycle's basis */
    lane predicted[2 * LARGEST_LAYER][LARGEST_LAYER]; /* for each entry, as for a season */
    lane weighted[2 * LARGEST_LAYER];                 /* the entries' errors over their variance */
    lane products[2 * LARGEST_LAYER]
                 [2 * LARGEST_LAYER]; /* summed over the cycles; lower triangle */
} cycle_basis;

/* One column of data on its way through the layers. */
typedef struct {
    lane state[LARGEST_LAYER], last; /* the regular state, less ma[0] times the last output */
    lane *seasons; /* [s][season_width]: R predictions, then m + R sums of errors times the basis */
} cycle_column;

static inline int season_width(layer_sizes n) {
    return n.regular + 2 * n.seasonal;
}

/* A season's sums of errors times the basis: m for the regular state, then R for its own. */
static inline const lane *season_sums(const cycle_column *column, int season, layer_sizes n) {
    return column->seasons + (ptrdiff_t)season * season_width(n) + n.seasonal;
}

/* Take the next cycle's F = u[0] and gains[i] = u[i + 1] / F, and move u and v on in place by one
 * Schur step (likelihood/filter/schur.h). */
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

/* Return error = value - predicted[0], and move predicted[size] on in place:
 *
 *     predicted[i] <- predicted[i + 1] + ar[i] value + gains[i] error. */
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

/* Whiten this cycle's basis, add its outer product over F to `products`, and go on to the next. */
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

/* One cycle of one column, through the inverse of the regular layer and then the seasons' filters:
 *
 *     last = value - x[0],    x <- M x + (ar + ma) value,    errors[t] = season_error(last).
 *
 * `values` has count <= s entries, `stride` apart. errors[count] overlaps nothing; their sum of
 * squares is returned. Unless it is NULL, weighted[m + R] times each error is added to the sums of
 * its season. */
static inline lane filter_cycle(const layer *regular, const layer *seasonal,
                                const cycle_gains *cycle, const lane *weighted,
                                const double *values, int stride, int count, cycle_column *column,
                                lane *restrict errors, layer_sizes n) {
    /* Copies, which the stores in the loop cannot be taken to change. */
    lane ar[LARGEST_LAYER], ma[LARGEST_LAYER], state[LARGEST_LAYER], seasonal_ar[LARGEST_LAYER],
        gains[LARGEST_LAYER], basis[2 * LARGEST_LAYER];
    EACH(i, n.regular) {
        ar[i] = regular->ar[i];
        ma[i] = regular->ma[i];
        state[i] = column->state[i];
    }
    EACH(i, n.seasonal) {
        seasonal_ar[i] = seasonal->ar[i];
        gains[i] = cycle->gains[i];
    }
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
        const lane error = season_error(seasonal_ar, gains, last, season, n.seasonal);
        errors[t] = error;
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
