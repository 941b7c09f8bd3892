#include "innovations.h"

#include "likelihood.h"

#define PYTS_LANES 1
#include "lanes/filter.h"

static double *scaled_copy(pyts_context *context, const double *values, int count, double scale) {
    double *copy = PYTS_NEW(context, double, count);
    for (int i = 0; copy && i < count; i++)
        copy[i] = values[i] * scale;
    return copy;
}

static void export_state(pyts_context *context, filter *source, const double *filled_end,
                         double scale, pyts_state *state) {
    const pyts_model *model = source->model;
    const int reach = model->reach, p = model->ar.degree, used_up = model->differences.degree;
    drop_negligible_columns(source);
    if (source->excess.count > reach)
        compress_columns(context, source);
    *state = (pyts_state){.u = source->u,
                          .v = source->v,
                          .excess = source->excess.count,
                          .diffuse = source->diffuse.count};
    state->predictions = scaled_copy(context, predictions(source, 0), reach, scale);
    state->recent = PYTS_NEW(context, double, p + used_up);
    state->columns = PYTS_NEW(context, double, (ptrdiff_t)(state->excess + state->diffuse) * reach);
    if (context->status)
        return;
    for (int i = 0; i < p; i++)
        state->recent[i] = source->series->columns[0][source->time - p + i] * scale;
    memcpy(state->recent + p, filled_end - used_up, (size_t)used_up * sizeof(double));
    for (int c = 0; c < state->excess + state->diffuse; c++)
        memcpy(state->columns + (ptrdiff_t)c * reach,
               c < state->excess ? column_at(source, &source->excess, c)
                                 : column_at(source, &source->diffuse, c - state->excess),
               (size_t)reach * sizeof(double));
}

static const double *filled_values(pyts_context *context, const pyts_data *data,
                                   const pyts_series *series) {
    if (!series->gap_count)
        return data->y;
    double *filled = pyts_reserve(context, (size_t)data->length, sizeof(double));
    if (filled)
        pyts_fill_gaps(data->y, data->y, data->length, 1, filled);
    return filled;
}

pyts_status pyts_innovations(pyts_context *context, const pyts_model *model,
                             const double *coefficients, const pyts_data *data, double *predictions,
                             double *variances, pyts_state *state) {
    pyts_series series;
    filter running;
    if (pyts_series_make(context, model, data, &series))
        return context->status;
    const double *filled = filled_values(context, data, &series);
    if (start_filter(context, &running, model, &series, coefficients,
                     pyts_accurate_start(context, model, coefficients, series.length)))
        return context->status;
    const int used_up = model->differences.degree;
    const double scale = ldexp(1, series.exponents[0]);
    for (int t = 0; predictions && t < used_up; t++)
        predictions[t] = variances[t] = NAN;
    while (running.time < series.length && !context->status) {
        const ptrdiff_t first = used_up + running.time;
        const int steps = (int)PYTS_MIN(series.length - running.time, PYTS_BLOCK);
        pyts_flush_subnormals(context, true);
        filter_block(context, &running, steps);
        pyts_flush_subnormals(context, false);
        for (int t = 0; predictions && t < steps; t++) {
            const bool defined = running.variances[t] != 0;
            predictions[first + t] = defined ? filled[first + t] - running.errors[t] * scale : NAN;
            variances[first + t] = defined ? running.variances[t] : NAN;
        }
    }
    if (context->status || !isfinite(running.logarithm + log(running.product)))
        return pyts_fail(context, PYTS_NOT_COMPUTABLE);
    export_state(context, &running, filled + data->length, scale, state);
    return context->status;
}

pyts_status pyts_whiten(pyts_context *context, const pyts_model *model, const double *coefficients,
                        const pyts_series *series, const double *beta, double *out) {
    const int last = series->column_count - 1;
    filter running;
    pyts_flush_subnormals(context, true);
    start_filter(context, &running, model, series, coefficients, PYTS_START_ROUGH);
    while (running.time < series->length && !context->status) {
        const int steps = (int)PYTS_MIN(series->length - running.time, PYTS_BLOCK);
        double *errors = running.errors + last * PYTS_BLOCK;
        filter_block(context, &running, steps);
        subtract_regression(&running, beta, steps);
        for (int t = 0; t < steps; t++)
            *out++ = errors[t] * sqrt(running.weights[t]);
    }
    pyts_flush_subnormals(context, false);
    return context->status;
}
