/* Small matrices of lanes. */
#ifndef PYTS_LIKELIHOOD_LAYERED_MATRICES_H
#define PYTS_LIKELIHOOD_LAYERED_MATRICES_H

#include "likelihood/sweep.h"
#include "simd/lane.h"

#define MOST PYTS_LARGEST_LAYER
#define EACH(index, count) for (int index = 0; index < (count); index++)

typedef lane square[MOST][MOST];

/* x <- T x, for the T with this first column. */
static inline void advance(const lane *column, lane *x, int size) {
    const lane first = x[0];
    EACH(i, size)
        x[i] = column[i] * first + (i + 1 < size ? x[i + 1] : ZERO);
}

/* x <- T' x. */
static inline void retreat(const lane *column, lane *x, int size) {
    lane first = ZERO;
    EACH(i, size)
        first += column[i] * x[i];
    EACH(i, size - 1)
        x[size - 1 - i] = x[size - 2 - i];
    x[0] = first;
}

static inline void transpose(square matrix, int size) {
    EACH(i, size)
        EACH(j, i) {
            const lane kept = matrix[i][j];
            matrix[i][j] = matrix[j][i], matrix[j][i] = kept;
        }
}

/* out[i] gets column i of T^count. T takes each unit vector to the one before it. */
static inline void power_columns(const lane *column, int count, square out, int size) {
    lane x[MOST];
    EACH(i, size)
        x[i] = splat(i == size - 1);
    for (int t = 0; t < count; t++)
        advance(column, x, size);
    EACH(i, size) {
        EACH(j, size)
            out[size - 1 - i][j] = x[j];
        advance(column, x, size);
    }
}

/* The lower triangle becomes Cholesky's factor, with its diagonal inverted. Returns the
 * determinant, and raises `loss` to the most by which a pivot shrank. */
static inline lane factor_square(square matrix, int size, lane *loss) {
    lane determinant = splat(1);
    EACH(i, size) {
        lane pivot = matrix[i][i];
        EACH(j, i) {
            EACH(l, j)
                matrix[i][j] -= matrix[i][l] * matrix[j][l];
            matrix[i][j] *= matrix[j][j];
            pivot -= matrix[i][j] * matrix[i][j];
        }
        const lane inverse = 1 / square_root(pivot);
        *loss += matrix[i][i] * inverse * inverse;
        matrix[i][i] = inverse;
        determinant *= pivot;
    }
    return determinant;
}

static inline void solve_lower(square factor, lane *x, int size) {
    EACH(i, size) {
        EACH(j, i)
            x[i] -= factor[i][j] * x[j];
        x[i] *= factor[i][i];
    }
}

static inline void solve_upper(square factor, lane *x, int size) {
    for (int i = size - 1; i >= 0; i--) {
        x[i] *= factor[i][i];
        EACH(j, i)
            x[j] -= factor[i][j] * x[i];
    }
}

#endif
