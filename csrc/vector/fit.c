#include "vector/fit.h"

#include <math.h>
#include <string.h>

#include "base/linear.h"
#include "base/optimizer.h"

#define STEP 1e-7
#define TOLERANCE 1e-7
#define LARGEST_AR_ROOT (1 - 1e-6)
#define FIRST_STEPS 25

/* The parameters are the free values, and then a lower triangle C with logarithms on its diagonal:
 * sigma = R C C' R', where R is the start's factor. */
typedef struct {
    pyts_context *context;
    const pyts_vector_orders *orders;
    const pyts_vector_data *data;
    const pyts_vector_fit *fit;
    pyts_vector_model model;
    int size, value_count;
    ptrdiff_t length;                     /* of the errors, with a penalty for each factor */
    double *values, *root, *sigma, *work; /* at the last point */
    double *errors, *jacobian;            /* [length], [size][length] */
    const double *origin,
        *factor; /* if given, the optimiser's z stands for origin + inv(factor') z */
    double *parameters;
} objective;

static int matrix_count(const pyts_vector_orders *orders) {
    return orders->orders[PYTS_REGULAR_AR] + orders->orders[PYTS_REGULAR_MA] +
           orders->orders[PYTS_SEASONAL_AR] + orders->orders[PYTS_SEASONAL_MA];
}

/* Scale the roots of a factor that has left the allowed region back on to its edge, which keeps its
 * zeros. The distance is a penalty, so the optimiser can slide along the edge and come back. */
static void project_roots(objective *self, double *penalties) {
    const int k = self->model.k;
    double *matrices = self->values;
    for (int f = 0; f < PYTS_FACTOR_KINDS; f++) {
        const int order = self->orders->orders[f];
        const bool is_ma = f == PYTS_REGULAR_MA || f == PYTS_SEASONAL_MA;
        const double limit = is_ma ? 1 : LARGEST_AR_ROOT;
        const double radius =
            order ? pyts_vector_radius(self->context, k, order, is_ma ? -1 : 1, matrices, limit)
                  : 0;
        penalties[f] = sqrt((double)self->length) * fmax(radius - limit, 0);
        for (int i = 0; radius > limit && i < order * k * k; i++) {
            const int lag = i / (k * k) + 1;
            matrices[i] *= pow(limit / radius, lag);
        }
        matrices += order * k * k;
    }
}

static void decode(objective *self, const double *x, double *penalties) {
    const int k = self->model.k;
    const size_t bytes = (size_t)(k * k) * sizeof(double);
    memcpy(self->values, self->fit->values, (size_t)self->value_count * sizeof(double));
    for (int j = 0; j < self->fit->free_count; j++)
        self->values[self->fit->free[j]] = *x++;
    project_roots(self, penalties);
    pyts_vector_expand(self->orders, self->values, &self->model);
    memset(self->work, 0, bytes);
    for (int i = 0; i < k; i++) {
        for (int j = 0; j < i; j++)
            self->work[i * k + j] = *x++;
        self->work[i * k + i] = exp(*x++);
    }
    memset(self->root, 0, bytes);
    pyts_add_product(k, k, k, 1, self->fit->root, self->work, self->root);
    for (int i = 0; i < k * k; i++)
        self->sigma[i] = pyts_dot(self->root + i / k * k, self->root + i % k * k, k);
}

static const double *parameters_at(objective *self, const double *z) {
    if (!self->origin)
        return z;
    memcpy(self->parameters, z, (size_t)self->size * sizeof(double));
    pyts_solve_upper(self->factor, self->size, self->size, self->parameters);
    for (int j = 0; j < self->size; j++)
        self->parameters[j] += self->origin[j];
    return self->parameters;
}

/* Fill in the errors and return the log determinant, or NaN. */
static double errors_at(objective *self, const double *x, double *errors) {
    pyts_vector_filtered out = {.errors = errors};
    decode(self, parameters_at(self, x), errors + self->length - PYTS_FACTOR_KINDS);
    return pyts_vector_filter(self->context, &self->model, self->data, &out) ? out.log_determinant
                                                                             : NAN;
}

static void fill_curvature(objective *self, double *curvature) {
    const int size = self->size;
    const ptrdiff_t length = self->length;
    for (int i = 0; i < size && !pyts_should_stop(self->context, (double)length * i); i++)
        for (int j = 0; j <= i; j++)
            curvature[i * size + j] = curvature[j * size + i] =
                pyts_long_dot(self->jacobian + i * length, self->jacobian + j * length, length);
    /* The errors' slopes show only half of the information on a log standard deviation. */
    for (int i = 0; i < self->model.k; i++) {
        const int diagonal = self->fit->free_count + i * (i + 1) / 2 + i;
        curvature[diagonal * size + diagonal] *= 2;
    }
}

/* The errors are nearly linear in the parameters, so their forward differences are accurate. */
static void evaluate(void *owner, pyts_point *point, bool with_curvature) {
    objective *self = owner;
    const ptrdiff_t length = self->length;
    const double base = errors_at(self, point->x, self->errors);
    point->value =
        isnan(base) ? NAN : (base + pyts_long_dot(self->errors, self->errors, length)) / 2;
    for (int j = 0; j < self->size && isfinite(point->value); j++) {
        double *slopes = self->jacobian + j * length;
        const double kept = point->x[j];
        point->x[j] += STEP;
        const double moved = errors_at(self, point->x, slopes);
        point->x[j] = kept;
        if (isnan(moved)) {
            point->value = NAN;
            break;
        }
        for (ptrdiff_t i = 0; i < length; i++)
            slopes[i] = (slopes[i] - self->errors[i]) * (1 / STEP);
        point->gradient[j] =
            (moved - base) / (2 * STEP) + pyts_long_dot(slopes, self->errors, length);
    }
    if (!isfinite(point->value))
        point->value = INFINITY;
    else if (with_curvature)
        fill_curvature(self, point->curvature);
}

static bool never_recentre(void *owner, double *x) {
    (void)owner;
    (void)x;
    return false;
}

static pyts_status allocate(objective *self) {
    pyts_context *context = self->context;
    const int k = self->orders->k;
    self->size = self->fit->free_count + k * (k + 1) / 2;
    self->value_count = matrix_count(self->orders) * k * k + k;
    self->length = self->data->length * k + PYTS_FACTOR_KINDS;
    self->values = PYTS_NEW(context, double, self->value_count);
    self->parameters = PYTS_NEW(context, double, self->size);
    self->root = PYTS_NEW(context, double, k * k);
    self->sigma = PYTS_NEW(context, double, k * k);
    self->work = PYTS_NEW(context, double, k * k);
    self->errors = PYTS_NEW(context, double, self->length);
    self->jacobian = pyts_reserve(context, (size_t)(self->length * self->size), sizeof(double));
    if (!pyts_vector_model_make(context, self->orders, &self->model)) {
        self->model.sigma = self->sigma;
        self->model.mean = self->values + self->value_count - k;
    }
    return context->status;
}

/* Go on from `point` in coordinates in which its information is about the identity, times the
 * number of rows. Nearly collinear series make a valley that a round trust region could only crawl
 * along. */
static bool refine(objective *self, const pyts_problem *problem, pyts_run *run, pyts_point *point,
                   pyts_point *rescaled, double *factor) {
    const int size = self->size;
    const double rows = (double)self->data->length;
    for (int i = 0; i < size * size; i++)
        factor[i] = point->curvature[i] / rows;
    for (int i = 0; i < size; i++) {
        factor[i * (size + 1)] += 1e-4 + 1e-14 * factor[i * (size + 1)];
        rescaled->x[i] = 0;
        rescaled->gradient[i] = point->gradient[i];
    }
    if (pyts_cholesky(factor, size, 0, factor) < size)
        return true;
    pyts_solve_lower(factor, size, size, rescaled->gradient);
    double *half = factor + size * size;
    memcpy(half, point->curvature, (size_t)(size * size) * sizeof(double));
    for (int i = 0; i < size; i++)
        pyts_solve_lower(factor, size, size, half + i * size);
    pyts_transpose(size, size, half, rescaled->curvature);
    for (int i = 0; i < size; i++)
        pyts_solve_lower(factor, size, size, rescaled->curvature + i * size);
    rescaled->value = point->value;
    self->origin = point->x;
    self->factor = factor;
    const bool finished = pyts_minimise(self->context, problem, run, true, rescaled);
    memmove(point->x, parameters_at(self, rescaled->x), (size_t)size * sizeof(double));
    self->origin = NULL;
    if (finished && rescaled->value < point->value)
        evaluate(self, point, true);
    return finished;
}

/* Minimise in rounds, each from fresh curvature, until one gains nothing. */
static bool minimise_in_rounds(objective *self, pyts_vector_fit *fit, pyts_point *point) {
    pyts_problem problem = {
        .size = self->size, .owner = self, .evaluate = evaluate, .recentre = never_recentre};
    double *factor = PYTS_NEW(self->context, double, 2 * self->size * self->size);
    pyts_point rescaled;
    if (pyts_point_make(self->context, self->size, &rescaled))
        return false;
    fit->converged = false;
    for (int round = 0; !fit->converged && fit->iterations > 0; round++) {
        const double before = point->value;
        const int allowed = PYTS_MIN(fit->iterations, round ? 20 + self->size : FIRST_STEPS);
        pyts_run run = {.tolerance = TOLERANCE, .cutoff = fit->cutoff, .iterations = allowed};
        if (!(round ? refine(self, &problem, &run, point, &rescaled, factor)
                    : pyts_minimise(self->context, &problem, &run, false, point)))
            return false;
        if (!round)
            evaluate(self, point, true);
        fit->iterations -= PYTS_MAX(allowed - run.iterations, 1);
        fit->converged = !(before - point->value > 1e-5);
    }
    return true;
}

pyts_status pyts_vector_fit_run(pyts_context *context, const pyts_vector_orders *orders,
                                const pyts_vector_data *data, pyts_vector_fit *fit) {
    objective self = {.context = context, .orders = orders, .data = data, .fit = fit};
    pyts_point point;
    fit->objective = INFINITY;
    if (allocate(&self) || pyts_point_make(context, self.size, &point))
        return context->status;
    for (int j = 0; j < fit->free_count; j++)
        point.x[j] = fit->values[fit->free[j]];
    if (!minimise_in_rounds(&self, fit, &point) || context->status)
        return context->status;

    decode(&self, point.x, self.errors);
    fit->objective = point.value;
    memcpy(fit->values, self.values, (size_t)self.value_count * sizeof(double));
    memcpy(fit->root, self.root, (size_t)(orders->k * orders->k) * sizeof(double));
    for (int i = 0; i < fit->free_count; i++)
        memcpy(fit->information + i * fit->free_count, point.curvature + i * self.size,
               (size_t)fit->free_count * sizeof(double));
    return context->status;
}
