#include "forecast/forecast.h"

#define PYTS_LANES 1
#include "likelihood/filter/gaps.h"
#include "process/polynomials.h"

typedef struct {
    const pyts_model *model;
    const double *phi;
    ptrdiff_t horizon;
    double *y; /* [horizon], with room before it for a past */
} integrator;

/* y <- z / (phi(B) delta(B)), where z is `count` values and then zeros. `recent` is as in
 * pyts_filter_state, or NULL for a past of zeros. */
static void integrate(pyts_context *context, const integrator *self, const double *z, int count,
                      const double *recent) {
    const int p = self->model->ar.degree, difference_degree = self->model->differences.degree;
    for (ptrdiff_t t = 0; t < self->horizon; t++)
        self->y[t] = t < count ? z[t] : 0;
    for (int i = 0; i < p; i++)
        self->y[i - p] = recent ? recent[i] : 0;
    divide_by(&self->model->ar, self->phi, self->y - p, p, p + self->horizon);
    for (int i = 0; i < difference_degree; i++)
        self->y[i - difference_degree] = recent ? recent[p + i] : 0;
    divide_by(&self->model->differences, self->model->delta, self->y - difference_degree,
              difference_degree, difference_degree + self->horizon);
    pyts_should_stop(context, (double)self->horizon * (self->model->ar.count + 8));
}

/* Integration commutes with the shift, so the covariance of y has the same structure as that of z
 * (likelihood/filter/state.h), and its diagonal is a running sum of (U^2 - V^2) / u[0]. */
static void complete_data_variances(pyts_context *context, const integrator *self,
                                    const pyts_filter_state *state, double *variances) {
    integrate(context, self, state->u, self->model->state_size + 1, NULL);
    memcpy(variances, self->y, (size_t)self->horizon * sizeof(double));
    integrate(context, self, state->v, self->model->state_size + 1, NULL);
    double total = 0;
    for (ptrdiff_t t = 0; t < self->horizon; t++) {
        const double integrated_u = variances[t], integrated_v = self->y[t];
        total += (integrated_u - integrated_v) * (integrated_u + integrated_v) / state->u[0];
        variances[t] = total;
    }
}

pyts_status pyts_forecast_means(pyts_context *context, const pyts_model *model, const double *phi,
                                const pyts_filter_state *state, ptrdiff_t horizon, double *means) {
    double *memory = pyts_reserve(context, (size_t)(model->state_size + horizon), sizeof(double));
    if (context->status)
        return context->status;
    const integrator self = {
        .model = model, .phi = phi, .horizon = horizon, .y = memory + model->state_size};
    integrate(context, &self, state->predictions, model->state_size, state->recent);
    memcpy(means, self.y, (size_t)horizon * sizeof(double));
    return context->status;
}

pyts_status pyts_forecast(pyts_context *context, const pyts_model *model,
                          const double *coefficients, const pyts_filter_state *state,
                          ptrdiff_t horizon, double *means, double *variances) {
    const int state_size = model->state_size;
    const double *phi = pyts_model_expand(context, model, coefficients, PYTS_AR);
    double *memory = PYTS_NEW(context, double, state_size + horizon);
    if (context->status)
        return context->status;
    const integrator self = {
        .model = model, .phi = phi, .horizon = horizon, .y = memory + state_size};
    pyts_forecast_means(context, model, phi, state, horizon, means);
    complete_data_variances(context, &self, state, variances);
    for (int c = 0; c < state->excess + state->diffuse && !context->status; c++) {
        integrate(context, &self, state->columns + (ptrdiff_t)c * state_size, state_size, NULL);
        for (ptrdiff_t t = 0; t < horizon; t++)
            if (c < state->excess)
                variances[t] += self.y[t] * self.y[t];
            else if (fabs(self.y[t]) > DIFFUSE_SIZE)
                variances[t] = INFINITY;
    }
    return context->status;
}

/* Shocks to z: row t becomes sqrt(F) times itself plus what earlier rows passed on. `ahead` is a
 * ring of `rows` rows that holds the latter. */
static void spread_shocks(pyts_context *context, const pyts_model *model,
                          const pyts_filter_state *state, ptrdiff_t horizon, int paths,
                          double *shocks) {
    const int state_size = model->state_size, rows = (int)PYTS_MIN(state_size + 1, horizon);
    double *u = PYTS_NEW(context, double, state_size + 2),
           *v = PYTS_NEW(context, double, state_size + 2);
    double *ahead = PYTS_NEW(context, double, (ptrdiff_t)rows * paths);
    if (context->status)
        return;
    memcpy(u, state->u, (size_t)(state_size + 1) * sizeof(double));
    memcpy(v, state->v, (size_t)(state_size + 1) * sizeof(double));
    for (int c = 0; c < state->excess && !pyts_should_stop(context, (double)rows * paths); c++)
        for (ptrdiff_t i = 0; i < PYTS_MIN(state_size, rows); i++)
            add_scaled(ahead + i * paths, shocks + (ptrdiff_t)c * paths,
                       state->columns[(ptrdiff_t)c * state_size + i], paths);
    for (ptrdiff_t t = 0; t < horizon && !pyts_should_stop(context, (state_size + 1.0) * paths);
         t++) {
        double *row = shocks + (state->excess + t) * paths, *due = ahead + t % rows * paths;
        const double deviation = sqrt(u[0]);
        for (int i = 1; i < rows && t + i < horizon; i++)
            if (u[i] != 0)
                add_scaled(ahead + (t + i) % rows * paths, row, u[i] / deviation, paths);
        for (int path = 0; path < paths; path++)
            row[path] = row[path] * deviation + due[path];
        clear(due, paths);
        pyts_flush_subnormals(context, true);
        rotate_generators(u, v, state_size);
        pyts_flush_subnormals(context, false);
    }
}

static void divide_rows(pyts_context *context, const pyts_support *support,
                        const double *polynomial, ptrdiff_t horizon, int paths, double *rows) {
    for (ptrdiff_t t = 1; t < horizon && !pyts_should_stop(context, 1.0 * paths * support->count);
         t++)
        for (int j = 0; j < support->count && support->lags[j] <= t; j++)
            add_scaled(rows + t * paths, rows + (t - support->lags[j]) * paths,
                       -polynomial[support->lags[j]], paths);
}

pyts_status pyts_forecast_errors(pyts_context *context, const pyts_model *model,
                                 const double *coefficients, const pyts_filter_state *state,
                                 ptrdiff_t horizon, ptrdiff_t paths, double *shocks) {
    const double *phi = pyts_model_expand(context, model, coefficients, PYTS_AR);
    spread_shocks(context, model, state, horizon, (int)paths, shocks);
    double *errors = shocks + state->excess * paths;
    divide_rows(context, &model->ar, phi, horizon, (int)paths, errors);
    divide_rows(context, &model->differences, model->delta, horizon, (int)paths, errors);
    return context->status;
}
