/* The table of pyts_core.h: it checks the arguments that Python would, and calls the library. */
#include "pyts_core.h"

#include <math.h>

#include "fit/fit.h"
#include "forecast/forecast.h"
#include "process/process.h"
#include "sample/covariance.h"
#include "simd/dispatch.h"

#define MOST_PERIODS 9
#define MOST_DIFFERENCES 5
#define LONGEST_LAG 200000
#define MOST_COEFFICIENTS 200
#define MOST_ITERATIONS 500

_Static_assert((int)PYTS_API_NO_MEMORY == (int)PYTS_NO_MEMORY &&
                   (int)PYTS_API_NOT_COMPUTABLE == (int)PYTS_NOT_COMPUTABLE &&
                   (int)PYTS_API_NO_VARIATION == (int)PYTS_NO_VARIATION &&
                   (int)PYTS_API_BAD_ARGUMENT == (int)PYTS_BAD_ARGUMENT,
               "the public statuses are the library's own");

typedef struct {
    pyts_context context;
    pyts_order orders[MOST_PERIODS];
    pyts_model model;
    pyts_data data;
} call;

static pyts_status require(call *self, bool condition) {
    return condition ? self->context.status : pyts_fail(&self->context, PYTS_BAD_ARGUMENT);
}

static pyts_status open_model(call *self, pyts_shape shape) {
    pyts_context_open(&self->context, pyts_best_simd(), NULL);
    if (require(self, shape.periods >= 1 && shape.periods <= MOST_PERIODS))
        return self->context.status;
    double degree = 0;
    for (int i = 0; i < shape.periods; i++) {
        const int *part = shape.orders + 4 * i;
        const pyts_order order = {
            .ar = part[0], .differences = part[1], .ma = part[2], .period = part[3]};
        const bool has_valid_period = i == 0 ? order.period == 1 : order.period > 1;
        self->orders[i] = order;
        degree += ((double)order.ar + order.differences + order.ma) * order.period;
        require(self, order.ar >= 0 && order.ma >= 0 && order.differences >= 0 &&
                          order.differences <= MOST_DIFFERENCES && has_valid_period);
    }
    if (require(self, degree <= LONGEST_LAG))
        return self->context.status;
    return pyts_model_make(&self->context, self->orders, shape.periods, &self->model);
}

/* Needs `extra` observations more than differencing uses up. */
static pyts_status add_series(call *self, const double *y, ptrdiff_t n, int extra) {
    if (require(self, n > 0 && !isnan(y[0])))
        return self->context.status;
    ptrdiff_t missing;
    const double largest = pyts_reductions_for(&self->context)->scan(y, n, &missing);
    self->data = (pyts_data){.length = n, .y = y};
    return require(self,
                   isfinite(largest) && n - missing >= self->model.differences.degree + extra);
}

static int autocovariances(const double *y, ptrdiff_t n, int nlags, double *out) {
    const pyts_shape white_noise = {.periods = 1, .orders = (int[]){0, 0, 0, 1}};
    call self;
    if (!open_model(&self, white_noise) && !add_series(&self, y, n, 1) &&
        !require(&self, nlags >= 0 && nlags < n && nlags < 1 << 30)) {
        const pyts_centred series = pyts_centre(&self.context, y, n);
        double *pairs = PYTS_NEW(&self.context, double, nlags + 1);
        if (pairs && !pyts_lagged_sums(&self.context, series, series, n, nlags, true, pairs) &&
            !pyts_lagged_sums(&self.context, series, series, n, nlags, false, out))
            for (int lag = 0; lag <= nlags; lag++)
                out[lag] = out[lag] / (pairs[lag] + lag) / series.scale / series.scale;
    }
    return pyts_context_close(&self.context);
}

static int weights(pyts_shape shape, const double *coefficients, int inverse, ptrdiff_t count,
                   double *out) {
    call self;
    if (!open_model(&self, shape) && !require(&self, count > 0))
        pyts_process_weights(&self.context, &self.model, coefficients, inverse, count, out);
    return pyts_context_close(&self.context);
}

static int loglik(pyts_shape shape, const double *coefficients, double sigma2, const double *y,
                  ptrdiff_t n, double *out) {
    call self;
    double norm, log_determinant;
    ptrdiff_t term_count;
    if (!open_model(&self, shape) && !add_series(&self, y, n, 1) && !require(&self, sigma2 > 0) &&
        !pyts_likelihood_terms(&self.context, &self.model, coefficients, &self.data, &norm,
                               &log_determinant, &term_count))
        *out = -((double)term_count * log(2 * PYTS_PI * sigma2) + log_determinant +
                 norm / sigma2 * norm) /
               2;
    return pyts_context_close(&self.context);
}

static void run_fit(call *self, pyts_fit *result) {
    const int width = self->model.coefficient_count;
    double *fixed = PYTS_NEW(&self->context, double, width);
    const pyts_fit_options options = {.method = PYTS_ML,
                                      .fixed = fixed,
                                      .start = PYTS_NEW(&self->context, double, width),
                                      .most_iterations = MOST_ITERATIONS};
    result->covariance = PYTS_NEW(&self->context, double, (width + 1) * (width + 1));
    result->units = PYTS_NEW(&self->context, double, width + 1);
    if (self->context.status)
        return;
    for (int j = 0; j < width; j++)
        fixed[j] = NAN;
    pyts_fit_run(&self->context, &self->model, &self->data, &options, result);
}

static int fit(pyts_shape shape, int constant, const double *y, ptrdiff_t n, double *estimates,
               double *sigma2, double *log_likelihood, int *converged) {
    call self;
    if (!open_model(&self, shape) &&
        !require(&self, self.model.coefficient_count <= MOST_COEFFICIENTS) &&
        !add_series(&self, y, n, self.model.coefficient_count + (constant != 0) + 1)) {
        pyts_fit result = {.estimates = estimates};
        self.data.constant = constant;
        run_fit(&self, &result);
        *sigma2 = result.deviation * result.deviation;
        *log_likelihood = result.log_likelihood;
        *converged = result.converged;
    }
    return pyts_context_close(&self.context);
}

static int forecast(pyts_shape shape, const double *coefficients, const double *y, ptrdiff_t n,
                    ptrdiff_t horizon, double *means, double *variances) {
    call self;
    pyts_filtered out = {0};
    if (!open_model(&self, shape) && !add_series(&self, y, n, 1) && !require(&self, horizon > 0) &&
        !pyts_innovations(&self.context, &self.model, coefficients, NULL, &self.data, &out))
        pyts_forecast(&self.context, &self.model, coefficients, &out.state, horizon, means,
                      variances);
    return pyts_context_close(&self.context);
}

const pyts_api *pyts_get_api(void) {
    static const pyts_api table = {.version = PYTS_API_VERSION,
                                   .autocovariances = autocovariances,
                                   .weights = weights,
                                   .loglik = loglik,
                                   .fit = fit,
                                   .forecast = forecast};
    return &table;
}
