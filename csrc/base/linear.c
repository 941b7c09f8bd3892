#include "base/linear.h"

#include <math.h>

int pyts_cholesky(const double *matrix, int size, double shift, double *factor) {
    for (int i = 0; i < size; i++) {
        double *row = factor + i * size;
        for (int j = 0; j < i; j++)
            row[j] =
                (matrix[i * size + j] - pyts_dot(row, factor + j * size, j)) / factor[j * size + j];
        double pivot = matrix[i * size + i] + shift - pyts_dot(row, row, i);
        if (!(pivot > 0 && isfinite(pivot)))
            return i;
        row[i] = sqrt(pivot);
    }
    return size;
}

void pyts_solve_lower(const double *factor, int stride, int size, double *vector) {
    for (int i = 0; i < size; i++)
        vector[i] = (vector[i] - pyts_dot(factor + i * stride, vector, i)) / factor[i * stride + i];
}

void pyts_solve_upper(const double *factor, int stride, int size, double *vector) {
    for (int i = size - 1; i >= 0; i--) {
        vector[i] /= factor[i * stride + i];
        for (int j = 0; j < i; j++)
            vector[j] -= factor[i * stride + j] * vector[i];
    }
}

double pyts_long_dot(const double *left, const double *right, ptrdiff_t length) {
    double sums[8] = {0};
    ptrdiff_t i = 0;
    for (; i + 8 <= length; i += 8)
        for (int j = 0; j < 8; j++)
            sums[j] += left[i + j] * right[i + j];
    for (; i < length; i++)
        sums[0] += left[i] * right[i];
    return sums[0] + sums[1] + sums[2] + sums[3] + sums[4] + sums[5] + sums[6] + sums[7];
}
