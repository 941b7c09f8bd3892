#include "likelihood/prepare.h"

#include <math.h>

#include "base/linear.h"
#include "likelihood/likelihood.h"

/* What earlier columns leave of a column is rounding error below this size for each value, plus
 * this share of what they explain. */
#define REGRESSOR_RESOLUTION 1e-11
#define SMALLEST_SHARE 1e-7

/* Filled gaps can hide that a column is zero, or collinear, where y was observed, and effects have
 * not been looked at yet. Under white noise the filter's cross-products are those of the observed
 * values alone. Decays get rates that no two share. */
static pyts_status check_observed_rank(pyts_context *context, const pyts_model *model,
                                       const pyts_series *series, int *collinear_column) {
    const int columns = series->column_count;
    double *point = PYTS_NEW(context, double, model->coefficient_count), *factor;
    for (int f = model->noise_factor_count; point && f < model->factor_count; f++)
        point[model->factors[f].offset] = 0.9 - 0.5 / (1 + f - model->noise_factor_count);
    pyts_likelihood white;
    pyts_likelihood_make(context, model, series, PYTS_ML, &white);
    if (columns > 1 + series->constant) /* only the filter's products are exactly singular */
        white.routing.forced = PYTS_ROUTE_SCHUR;
    if (context->status || pyts_likelihood_products(&white, point, &factor))
        return context->status;
    const int positive = pyts_cholesky(factor, columns, 0, factor);
    for (int j = 0; j < columns; j++) {
        const double *row = factor + j * columns;
        const double resolution = j < columns - 1 ? REGRESSOR_RESOLUTION : series->resolution;
        const double floor = resolution * sqrt((double)series->length) +
                             SMALLEST_SHARE * sqrt(pyts_dot(row, row, j));
        if (j == positive || row[j] <= floor) {
            *collinear_column = j;
            return pyts_fail(context, j < columns - 1 ? PYTS_COLLINEAR : PYTS_NO_VARIATION);
        }
    }
    return PYTS_OK;
}

pyts_status pyts_prepare(pyts_context *context, const pyts_model *model, const pyts_data *data,
                         pyts_series *series, int *collinear_column) {
    if (pyts_series_make(context, model, data, series) ||
        pyts_series_orthogonalise(context, series, collinear_column) ||
        ((series->gap_count || series->effect_count) &&
         check_observed_rank(context, model, series, collinear_column)))
        return context->status;
    return pyts_tail_attach(context, series);
}
