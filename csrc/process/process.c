#include "process/process.h"

#define PYTS_LANES 1
#include "process/autocovariance.h"

#define STRETCH 65536

typedef struct {
    double *phi, *theta, *reflections, variance;
} stationary_model;

static pyts_status make_stationary(pyts_context *context, const pyts_model *model,
                                   const double *coefficients, stationary_model *out) {
    out->phi = pyts_model_expand(context, model, coefficients, PYTS_AR);
    out->theta = pyts_model_expand(context, model, coefficients, PYTS_MA);
    out->reflections = pyts_model_expand(context, model, coefficients, PYTS_AR);
    if (context->status)
        return context->status;
    out->variance = step_down(context, out->reflections, model->ar.degree);
    return isfinite(out->variance) ? context->status : pyts_fail(context, PYTS_NOT_COMPUTABLE);
}

/* divide_by and multiply_by, a stretch at a time so that a long one can be interrupted. */
static void divide_long(pyts_context *context, const pyts_support *support,
                        const double *polynomial, double *values, ptrdiff_t first,
                        ptrdiff_t count) {
    for (; first < count && !pyts_should_stop(context, 4.0 * STRETCH * support->count);
         first += STRETCH)
        divide_by(support, polynomial, values, first, PYTS_MIN(first + STRETCH, count));
}

static void multiply_long(pyts_context *context, const pyts_support *support,
                          const double *polynomial, double *values, ptrdiff_t count) {
    for (; count > 0 && !pyts_should_stop(context, 4.0 * STRETCH * support->count);
         count -= STRETCH)
        multiply_range(support, polynomial, values, PYTS_MAX(count - STRETCH, 0), count);
}

pyts_status pyts_process_autocovariances(pyts_context *context, const pyts_model *model,
                                         const double *coefficients, ptrdiff_t count, double *out) {
    stationary_model arma;
    const int head = model->arma_degree + 1;
    double *first = PYTS_NEW(context, double, head);
    if (make_stationary(context, model, coefficients, &arma))
        return context->status;
    arma_autocovariances(context, model, arma.phi, arma.theta, arma.reflections, arma.variance,
                         first, head);
    for (ptrdiff_t lag = 0; lag < count; lag++)
        out[lag] = lag < head ? first[lag] : 0;
    pyts_flush_subnormals(context, true);
    divide_long(context, &model->ar, arma.phi, out, head, count);
    return context->status;
}

pyts_status pyts_process_weights(pyts_context *context, const pyts_model *model,
                                 const double *coefficients, bool inverse, ptrdiff_t count,
                                 double *out) {
    const double *phi = pyts_model_expand(context, model, coefficients, PYTS_AR);
    const double *theta = pyts_model_expand(context, model, coefficients, PYTS_MA);
    if (context->status)
        return context->status;
    const ptrdiff_t head = PYTS_MIN(count, model->state_size + 1);
    memset(out, 0, (size_t)count * sizeof(double));
    out[0] = 1;
    pyts_flush_subnormals(context, true);
    if (inverse) {
        multiply_by(&model->differences, model->delta, out, head);
        multiply_by(&model->ar, phi, out, head);
        divide_long(context, &model->ma, theta, out, 0, count);
    } else {
        multiply_by(&model->ma, theta, out, head);
        divide_long(context, &model->ar, phi, out, 0, count);
        pyts_process_integrate(context, model, count, out);
    }
    return context->status;
}

pyts_status pyts_process_simulate(pyts_context *context, const pyts_model *model,
                                  const double *coefficients, ptrdiff_t length, double *values) {
    stationary_model arma;
    if (make_stationary(context, model, coefficients, &arma))
        return context->status;
    correlate_shocks(context, model->ar.degree, arma.reflections, arma.variance, values, 1,
                     model->arma_degree);
    divide_long(context, &model->ar, arma.phi, values, model->arma_degree,
                model->arma_degree + length);
    multiply_long(context, &model->ma, arma.theta, values, model->arma_degree + length);
    return context->status;
}

pyts_status pyts_divide(pyts_context *context, const double *polynomial, int degree, double *values,
                        ptrdiff_t first, ptrdiff_t length) {
    pyts_mark mark = context->top;
    pyts_support support = {.degree = degree, .lags = PYTS_NEW(context, int, degree)};
    if (context->status)
        return context->status;
    pyts_list_lags(polynomial, &support);
    pyts_flush_subnormals(context, true);
    divide_long(context, &support, polynomial, values, first, length);
    pyts_release(context, mark);
    return context->status;
}

void pyts_process_integrate(pyts_context *context, const pyts_model *model, ptrdiff_t length,
                            double *values) {
    for (int i = 0; i < model->order_count; i++)
        for (int repeat = 0; repeat < model->orders[i].differences; repeat++)
            for (ptrdiff_t t = model->orders[i].period;
                 t < length && !pyts_should_stop(context, 8.0 * STRETCH);)
                for (const ptrdiff_t end = PYTS_MIN(t + STRETCH, length); t < end; t++)
                    values[t] += values[t - model->orders[i].period];
}
