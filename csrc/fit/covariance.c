#include "fit/covariance.h"

#include <math.h>
#include <string.h>

#include "base/linear.h"

/* The change in all coefficients along a direction in x. */
static void follow_direction(const pyts_objective *objective, const double *x,
                             const double *direction, const double *beta_slopes, double *work,
                             double *change) {
    const int size = objective->size, width = objective->likelihood.model->coefficient_count;
    const int regressors = objective->likelihood.series->column_count - 1;
    const double step = 1e-5 / sqrt(pyts_dot(direction, direction, size));
    for (int side = 0; side < 2; side++) {
        for (int i = 0; i < size; i++)
            change[i] = x[i] + (side ? step : -step) * direction[i];
        pyts_decode(objective, change, work + side * width);
    }
    for (int i = 0; i < size; i++) {
        change[i] = (work[width + objective->places[i]] - work[objective->places[i]]) / (2 * step);
        for (int k = 0; k < regressors; k++)
            change[size + k] += direction[i] * beta_slopes[i * regressors + k];
    }
}

pyts_status pyts_covariance(const pyts_objective *objective, const double *x,
                            const pyts_information *information, double *covariance) {
    const pyts_likelihood *likelihood = &objective->likelihood;
    pyts_context *context = likelihood->context;
    const int size = objective->size, columns = likelihood->series->column_count;
    const int side = size + columns - 1;
    double *change = PYTS_NEW(context, double, side),
           *direction = PYTS_NEW(context, double, size);
    double *work = PYTS_NEW(context, double, 2 * likelihood->model->coefficient_count);
    if (context->status)
        return context->status;
    memset(covariance, 0, (size_t)(side * side) * sizeof(double));
    /* Sum the outer products of the columns of inv(L'), for the factors L of both informations. */
    for (int source = 0; source < side; source++) {
        memset(change, 0, (size_t)side * sizeof(double));
        if (source < size) {
            for (int i = 0; i < size; i++)
                direction[i] = i == source;
            pyts_solve_upper(information->factor, size, size, direction);
            follow_direction(objective, x, direction, information->beta_slopes, work, change);
        } else {
            change[source] = sqrt(likelihood->sum_squares / (double)likelihood->term_count);
            pyts_solve_upper(likelihood->factor, columns, columns - 1, change + size);
        }
        pyts_series_restore(likelihood->series, change + size, true);
        for (int i = 0; i < side; i++)
            for (int j = 0; j < side; j++)
                covariance[i * side + j] += change[i] * change[j];
    }
    return PYTS_OK;
}
