/* Small matrices of lanes. */
#ifndef PYTS_LIKELIHOOD_LAYERED_MATRICES_H
#define PYTS_LIKELIHOOD_LAYERED_MATRICES_H

#include "likelihood/sweep.h"
#include "simd/lane.h"

#define LARGEST_LAYER PYTS_LARGEST_LAYER
#define EACH(index, count) for (int index = 0; index < (count); index++)

typedef lane matrix[LARGEST_LAYER][LARGEST_LAYER];

/* x <- T x, for the T with this first column. */
static inline void apply_companion(const lane *column, lane *x, int size) {
    const lane first = x[0];
    EACH(i, size)
        x[i] = column[i] * first + (i + 1 < size ? x[i + 1] : ZERO);
}

/* x <- T' x. */
static inline void apply_transposed_companion(const lane *column, lane *x, int size) {
    lane first = ZERO;
    EACH(i, size)
        first += column[i] * x[i];
    EACH(i, size - 1)
        x[size - 1 - i] = x[size - 2 - i];
    x[0] = first;
}

static inline void transpose(matrix values, int size) {
    EACH(i, size)
        EACH(j, i) {
            const lane kept = values[i][j];
            values[i][j] = values[j][i], values[j][i] = kept;
        }
}

/* out[i] gets column i of T^count. T takes each unit vector to the one before it. */
static inline void power_columns(const lane *column, int count, matrix out, int size) {
    lane x[LARGEST_LAYER];
    EACH(i, size)
        x[i] = splat(i == size - 1);
    for (int t = 0; t < count; t++)
        apply_companion(column, x, size);
    EACH(i, size) {
        EACH(j, size)
            out[size - 1 - i][j] = x[j];
        apply_companion(column, x, size);
    }
}

/* The lower triangle becomes Cholesky's factor, with its diagonal inverted. Returns the
 * determinant, and raises `loss` to the most by which a pivot shrank. */
static inline lane cholesky(matrix values, int size, lane *loss) {
    lane determinant = splat(1);
    EACH(i, size) {
        lane pivot = values[i][i];
        EACH(j, i) {
            EACH(l, j)
                values[i][j] -= values[i][l] * values[j][l];
            values[i][j] *= values[j][j];
            pivot -= values[i][j] * values[i][j];
        }
        const lane inverse = 1 / square_root(pivot);
        *loss += values[i][i] * inverse * inverse;
        values[i][i] = inverse;
        determinant *= pivot;
    }
    return determinant;
}

static inline void solve_lower(matrix factor, lane *x, int size) {
    EACH(i, size) {
        EACH(j, i)
            x[i] -= factor[i][j] * x[j];
        x[i] *= factor[i][i];
    }
}

static inline void solve_upper(matrix factor, lane *x, int size) {
    for (int i = size - 1; i >= 0; i--) {
        x[i] *= factor[i][i];
        EACH(j, i)
            x[j] -= factor[i][j] * x[i];
    }
}

#endif
