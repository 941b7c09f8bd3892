/* Products and Cholesky's method for small, row-major matrices. */
#ifndef PYTS_BASE_LINEAR_H
#define PYTS_BASE_LINEAR_H

#include <stddef.h>
#include <string.h>

#include "base/context.h"

/* L L' = matrix + shift I, from and to lower triangles, which may be the same array. Returns the
 * number of leading rows with a positive pivot: `size` on success. */
int pyts_cholesky(const double *matrix, int size, double shift, double *factor);

/* vector <- inv(L) vector and inv(L') vector, for the leading `size` rows of L. */
void pyts_solve_lower(const double *factor, int stride, int size, double *vector);
void pyts_solve_upper(const double *factor, int stride, int size, double *vector);

/* A dot product of long vectors. */
double pyts_long_dot(const double *left, const double *right, ptrdiff_t length);

static inline double pyts_dot(const double *left, const double *right, int size) {
    double sum = 0;
    for (int i = 0; i < size; i++)
        sum += left[i] * right[i];
    return sum;
}

/* out[rows][columns] += weight left[rows][inner] right[inner][columns]; quick where left has zeros.
 */
static inline void pyts_add_product(int rows, int inner, int columns, double weight,
                                    const double *left, const double *right, double *restrict out) {
    for (int i = 0; i < rows; i++)
        for (int l = 0; l < inner; l++) {
            const double factor = weight * left[i * inner + l];
            if (factor != 0)
                for (int j = 0; j < columns; j++)
                    out[i * columns + j] += factor * right[l * columns + j];
        }
}

/* Whether to abandon a product of matrices before its next row. Small ones do not ask. */
static inline bool pyts_should_stop_product(pyts_context *context, int inner, int columns) {
    return inner >= 256 && pyts_should_stop(context, (double)inner * columns);
}

/* out += left right, for matrices that may be large. */
static inline void pyts_add_large_product(pyts_context *context, int rows, int inner, int columns,
                                          const double *left, const double *right,
                                          double *restrict out) {
    for (int i = 0; i < rows && !pyts_should_stop_product(context, inner, columns); i++)
        pyts_add_product(1, inner, columns, 1, left + i * inner, right, out + i * columns);
}

static inline void pyts_clear(double *values, int count) {
    memset(values, 0, (size_t)count * sizeof(double));
}

static inline void pyts_transpose(int rows, int columns, const double *matrix, double *out) {
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++)
            out[j * rows + i] = matrix[i * columns + j];
}

#endif
