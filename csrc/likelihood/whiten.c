#include "likelihood/whiten.h"

#define PYTS_LANES 1
#include "likelihood/filter/filter.h"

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
