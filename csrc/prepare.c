#include "prepare.h"

#include <math.h>

#include "kernels.h"
#include "linear.h"

/* Filled gaps can hide that a column is zero, or collinear, where y was observed. Under white noise
 * the filter's cross-products are those of the observed values alone. */
static pyts_status check_observed_rank(pyts_context *context, const pyts_model *model,
                                       const pyts_series *series, int *culprit) {
    const int columns = series->column_count;
    double log_determinant;
    pyts_sweep sweep = {.model = model, .series = series, .count = 1};
    sweep.points = PYTS_NEW(context, double, model->coefficient_count);
    sweep.products = PYTS_NEW(context, double, columns * columns);
    sweep.log_determinants = &log_determinant;
    if (!context->status)
        pyts_kernels_scalar.sweep(context, &sweep);
    if (context->status)
        return context->status;
    const int positive = pyts_cholesky(sweep.products, columns, 0, sweep.products);
    for (int j = 0; j < columns; j++) {
        const double *row = sweep.products + j * columns;
        double floor = j < columns - 1 ? 1e-9 : series->resolution;
        floor = floor * sqrt((double)series->length) + 1e-7 * sqrt(pyts_dot(row, row, j));
        if (j == positive || row[j] <= floor) {
            *culprit = j;
            return pyts_fail(context, j < columns - 1 ? PYTS_COLLINEAR : PYTS_NO_VARIATION);
        }
    }
    return PYTS_OK;
}

pyts_status pyts_prepare(pyts_context *context, const pyts_model *model, const pyts_data *data,
                         pyts_series *series, int *culprit) {
    if (pyts_series_make(context, model, data, series) ||
        pyts_series_orthogonalise(context, series, culprit) ||
        (series->gap_count && check_observed_rank(context, model, series, culprit)))
        return context->status;
    return pyts_tail_attach(context, series);
}
