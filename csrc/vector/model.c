#include "vector/model.h"

#include <math.h>
#include <string.h>

#include "base/linear.h"

#define MOST_SQUARINGS 56

pyts_status pyts_vector_model_make(pyts_context *context, const pyts_vector_orders *orders,
                                   pyts_vector_model *model) {
    const int k = orders->k, *order = orders->orders;
    *model = (pyts_vector_model){
        .k = k,
        .ar_degree = order[PYTS_REGULAR_AR] + order[PYTS_SEASONAL_AR] * orders->period,
        .ma_degree = order[PYTS_REGULAR_MA] + order[PYTS_SEASONAL_MA] * orders->period};
    model->size = k * PYTS_MAX(PYTS_MAX(model->ar_degree, model->ma_degree), 1);
    model->ar = PYTS_NEW(context, double, model->size * k);
    model->ma = PYTS_NEW(context, double, model->size * k);
    return context->status;
}

/* out[size][k] gets the matrices of the product of a regular and a seasonal factor. */
static void expand_factors(const pyts_vector_orders *orders, int sign, const double *regular,
                           const double *seasonal, int size, double *out) {
    const int k = orders->k, area = k * k;
    const int regular_order = orders->orders[sign == PYTS_AR ? PYTS_REGULAR_AR : PYTS_REGULAR_MA];
    const int seasonal_order =
        orders->orders[sign == PYTS_AR ? PYTS_SEASONAL_AR : PYTS_SEASONAL_MA];
    pyts_clear(out, size * k);
    for (int i = 0; i < regular_order * area; i++)
        out[i] = regular[i];
    for (int j = 1; j <= seasonal_order; j++, seasonal += area) {
        double *at = out + (j * orders->period - 1) * area;
        for (int i = 0; i < area; i++)
            at[i] += seasonal[i];
        pyts_add_product(regular_order * k, k, k, sign, regular, seasonal, at + area);
    }
}

void pyts_vector_expand(const pyts_vector_orders *orders, const double *matrices,
                        pyts_vector_model *model) {
    const int area = orders->k * orders->k;
    const double *regular_ma = matrices + orders->orders[PYTS_REGULAR_AR] * area;
    const double *seasonal_ar = regular_ma + orders->orders[PYTS_REGULAR_MA] * area;
    const double *seasonal_ma = seasonal_ar + orders->orders[PYTS_SEASONAL_AR] * area;
    expand_factors(orders, PYTS_AR, matrices, seasonal_ar, model->size, model->ar);
    expand_factors(orders, PYTS_MA, regular_ma, seasonal_ma, model->size, model->ma);
}

/* The matrix that moves a state on: `matrices` down its first block column, then a shift. */
static void fill_companion(int k, int size, double sign, const double *matrices, double *out) {
    for (int i = 0; i < size; i++) {
        for (int j = 0; j < k; j++)
            out[i * size + j] = sign * matrices[i * k + j];
        if (i + k < size)
            out[i * size + i + k] = 1;
    }
}

static void square(pyts_context *context, int size, double *matrix, double *work) {
    memcpy(work, matrix, (size_t)(size * size) * sizeof(double));
    pyts_clear(matrix, size * size);
    pyts_add_large_product(context, size, size, size, work, work, matrix);
}

/* Gelfand's formula: |A^n|^(1/n) falls to the spectral radius. */
double pyts_vector_radius(pyts_context *context, int k, int order, double sign,
                          const double *matrices, double enough) {
    const int size = k * order, area = size * size;
    pyts_mark mark = context->top;
    double *power = PYTS_NEW(context, double, 2 * area), logarithm = 0, weight = 1;
    if (!power)
        return NAN;
    fill_companion(k, size, sign, matrices, power);
    for (int round = 0; round < MOST_SQUARINGS; round++, weight /= 2) {
        const double norm = sqrt(pyts_dot(power, power, area));
        logarithm += weight * log(norm);
        if (!(logarithm >= log(enough)) || pyts_should_stop(context, (double)area * size))
            break;
        for (int i = 0; i < area; i++)
            power[i] /= norm;
        square(context, size, power, power + area);
    }
    pyts_release(context, mark);
    return exp(logarithm);
}

/* P = sum T^j K sigma K' T'^j with K = ar + ma. Each round doubles the number of terms. */
bool pyts_vector_covariance(pyts_context *context, const pyts_vector_model *model,
                            double *covariance) {
    const int k = model->k, size = model->size, area = size * size;
    pyts_mark mark = context->top;
    double *power = PYTS_NEW(context, double, 3 * area);
    if (!power)
        return false;
    double *product = power + area, *work = product + area;
    for (int i = 0; i < size * k; i++)
        work[i] = model->ar[i] + model->ma[i];
    pyts_transpose(size, k, work, product);
    pyts_add_product(size, k, k, 1, work, model->sigma, power);
    pyts_clear(covariance, area);
    pyts_add_product(size, k, size, 1, power, product, covariance);

    pyts_clear(power, area);
    fill_companion(k, size, 1, model->ar, power);
    double rest = 1;
    for (int round = 0; round < MOST_SQUARINGS && rest > 1e-18 && rest < 1e200; round++) {
        if (pyts_should_stop(context, 3.0 * area * size))
            break;
        pyts_clear(product, area);
        pyts_add_large_product(context, size, size, size, power, covariance, product);
        pyts_transpose(size, size, product, work);
        pyts_add_large_product(context, size, size, size, power, work, covariance);
        square(context, size, power, work);
        rest = pyts_dot(power, power, area);
    }
    pyts_release(context, mark);
    return rest <= 1e-18;
}

void pyts_vector_generate(pyts_context *context, const pyts_vector_model *model,
                          const double *differences, int difference_degree, ptrdiff_t length,
                          double *state, double *path) {
    const int k = model->k;
    pyts_mark mark = context->top;
    double *value = PYTS_NEW(context, double, k), *row = path + (ptrdiff_t)difference_degree * k;
    for (; length-- && !pyts_should_stop(context, (model->size + difference_degree) * k);
         row += k) {
        for (int i = 0; i < k; i++)
            value[i] = state[i] + row[i];
        pyts_vector_step(k, model->size, model->ar, model->ma, value, row, state);
        for (int i = 0; i < k; i++) {
            row[i] = value[i] + model->mean[i];
            for (int lag = 1; lag <= difference_degree; lag++)
                row[i] -= differences[i * (difference_degree + 1) + lag] * row[i - lag * k];
        }
    }
    pyts_release(context, mark);
}
