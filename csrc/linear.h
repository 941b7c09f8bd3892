/* Cholesky's method for the small, row-major, symmetric matrices of the optimiser. */
#ifndef PYTS_LINEAR_H
#define PYTS_LINEAR_H

/* L L' = matrix + shift I, from and to lower triangles, which may be the same array. Returns the
 * number of leading rows with a positive pivot: `size` on success. */
int pyts_cholesky(const double *matrix, int size, double shift, double *factor);

/* vector <- inv(L) vector and inv(L') vector, for the leading `size` rows of L. */
void pyts_solve_lower(const double *factor, int stride, int size, double *vector);
void pyts_solve_upper(const double *factor, int stride, int size, double *vector);

static inline double pyts_dot(const double *left, const double *right, int size) {
    double sum = 0;
    for (int i = 0; i < size; i++)
        sum += left[i] * right[i];
    return sum;
}

#endif
