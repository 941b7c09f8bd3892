#include <math.h>

#include "statespace/pass.h"

#define ROUNDING 1e-14
#define DIED_AWAY 1e-30

typedef struct {
    pyts_pass pass;
    double *columns;             /* [size][width] */
    double *covariance, *before; /* [size][size], given d: now, and at the start of this time */
    double *gains, *totals;      /* [outputs][size] and [outputs]: the errors' variances given d */
    double *row, *row_sizes;     /* [width] */
    bool steady;                 /* `covariance` repeats, so it and the gains are left alone */
    pyts_evidence *evidence;
} filter;

/* A variance that should be zero, because an output without noise revealed the entry. */
static void clear_revealed(int size, const double *before, double *covariance) {
    for (int i = 0; i < size; i++)
        if (covariance[i * size + i] <= ROUNDING * before[i * size + i])
            for (int j = 0; j < size; j++)
                covariance[i * size + j] = covariance[j * size + i] = 0;
}

/* P <- P - P z' z P / total, where total = z P z' + variance is returned. */
static double condition(filter *f, const double *z, double variance, double *restrict gain) {
    const int size = f->pass.system->size;
    double *shared = f->pass.spare, scale = 0;
    pyts_product(&f->pass, 1, size, size, z, f->covariance, shared);
    const double total = fmax(pyts_dot(z, shared, size), 0) + variance;
    for (int i = 0; variance == 0 && i < size; i++)
        scale += z[i] * z[i] * f->before[i * size + i];
    if (total <= ROUNDING * scale) {
        pyts_clear(gain, size);
        return 0;
    }
    for (int i = 0; i < size; i++)
        gain[i] = shared[i] / total;
    pyts_add_product(size, 1, size, -1, gain, shared, f->covariance);
    if (variance == 0)
        clear_revealed(size, f->before, f->covariance);
    return total;
}

/* Add an output to the likelihood. One that was certain adds nothing, but must have come true. */
static bool weigh(filter *f, double y, double variance) {
    pyts_evidence *sum = f->evidence;
    const double expected = fabs(f->row[f->pass.width - 1]) + fabs(y);
    if (f->pass.width > 1 && pyts_diffuse_learn(&f->pass.known, f->row, f->row_sizes, &variance))
        return true;
    const double error = f->row[f->pass.width - 1];
    if (variance == 0)
        return fabs(error) <= 1e-8 * expected;
    sum->count++;
    sum->squares += error / variance * error;
    sum->log_determinant += log(variance);
    return isfinite(sum->squares + sum->log_determinant);
}

static void push(pyts_pass *pass, const double *values, int count) {
    memcpy(pass->tape, values, (size_t)count * sizeof(double));
    pass->tape += count;
}

static bool observe(filter *f, ptrdiff_t t, int output, double y, pyts_extent n) {
    pyts_pass *pass = &f->pass;
    const int size = n.size, width = n.width;
    const double *z = pyts_at(pass->system->observation, t) + output * size;
    double *gain = f->gains + output * size, *total = f->totals + output;
    if (!f->steady)
        *total = condition(f, z, pyts_at(pass->system->variances, t)[output], gain);
    pyts_product(pass, 1, size, width, z, f->columns, f->row);
    f->row[width - 1] -= y;
    if (pass->known.absent)
        pyts_kalman_measure(pass, z, f->columns, f->row_sizes);
    pyts_add_product(size, 1, width, -1, gain, f->row, f->columns);
    if (pass->tape && t >= pass->view->first) {
        push(pass, gain, size);
        push(pass, f->row, width);
        *pass->tape++ = *total > 0 ? 1 / *total : 0;
    }
    return weigh(f, y, *total);
}

static void look(filter *f, ptrdiff_t t, pyts_extent n) {
    pyts_pass *pass = &f->pass;
    const pyts_view *view = pass->view;
    const int size = n.size, count = n.count, width = n.width;
    const double *rows = pyts_at(view->rows, t);
    double *covariance = view->covariances + (t - view->first) * count * count;
    pyts_product(pass, count, size, width, rows, f->columns, pass->viewed);
    pyts_product(pass, count, size, size, rows, f->covariance, pass->spare);
    for (int a = 0; a < count && !pyts_abandons_row(pass->context, size, a); a++)
        for (int b = 0; b <= a; b++)
            covariance[a * count + b] = pyts_dot(pass->spare + a * size, rows + b * size, size);
    if (pass->tape) {
        push(pass, pass->viewed, count * width);
        push(pass, pass->spare, count * size);
        return;
    }
    for (int a = 0; pass->known.absent && a < count; a++)
        pyts_kalman_measure(pass, rows + a * size, f->columns, pass->sizes + a * width);
    pyts_kalman_report(pass, t);
}

/* P <- T P T' + Q, kept symmetric. Says whether that is where this time began. */
static bool spread(filter *f, ptrdiff_t t) {
    const pyts_system *system = f->pass.system;
    const int size = system->size;
    const double *transition = pyts_at(system->transition, t), *noise = pyts_at(system->noise, t);
    double *covariance = f->covariance, *spare = f->pass.spare;
    pyts_product(&f->pass, size, size, size, transition, covariance, spare);
    pyts_transpose(size, size, spare, covariance);
    pyts_product(&f->pass, size, size, size, transition, covariance, spare);
    bool repeats = true;
    for (int i = 0; i < size; i++)
        for (int j = 0; j <= i; j++) {
            const double value =
                (spare[i * size + j] + spare[j * size + i]) / 2 + noise[i * size + j];
            covariance[i * size + j] = covariance[j * size + i] = value;
            repeats = repeats &&
                      fabs(value - f->before[i * size + j]) <=
                          5e-16 * sqrt(f->before[i * size + i]) * sqrt(f->before[j * size + j]);
        }
    return repeats;
}

static void advance(filter *f, ptrdiff_t t, pyts_extent n) {
    const pyts_system *system = f->pass.system;
    const int size = n.size, width = n.width;
    pyts_product(&f->pass, size, size, width, pyts_at(system->transition, t), f->columns,
                 f->pass.spare);
    memcpy(f->columns, f->pass.spare, (size_t)(size * width) * sizeof(double));
    for (int i = 0; i < size; i++)
        f->columns[i * width + width - 1] += pyts_at(system->drive, t)[i];
}

/* Keep only the mean once the state has forgotten d. */
static void settle(filter *f, ptrdiff_t t) {
    const int size = f->pass.system->size, width = f->pass.width;
    bool felt = false;
    for (int i = 0; i < size; i++)
        for (int j = 0; j < width - 1; j++) {
            const double magnitude = fabs(f->columns[i * width + j]);
            double *peak = f->pass.peaks + i * width + j;
            *peak = PYTS_MAX(*peak, magnitude);
            felt |= !(magnitude <= DIED_AWAY * *peak) || magnitude == INFINITY;
        }
    if (felt)
        return;
    for (int i = 0; i < size; i++)
        f->columns[i] = f->columns[i * width + width - 1];
    f->pass.width = 1, f->pass.settled = t;
}

static bool step(filter *f, ptrdiff_t t, bool may_repeat, pyts_extent n) {
    const pyts_system *system = f->pass.system;
    const pyts_view *view = f->pass.view;
    const double *y = system->y + t * system->outputs;
    const bool wanted = view->count && t >= view->first;
    for (int i = 0; i < system->outputs; i++)
        may_repeat &= !isnan(y[i]);
    if (!(f->steady &= may_repeat))
        memcpy(f->before, f->covariance, (size_t)(system->size * system->size) * sizeof(double));
    if (wanted && view->given != PYTS_GIVEN_PRESENT)
        look(f, t, n);
    for (int i = 0; i < system->outputs; i++)
        if (!isnan(y[i]) && !observe(f, t, i, y[i], n))
            return false;
    if (wanted && view->given == PYTS_GIVEN_PRESENT)
        look(f, t, n);
    advance(f, t, n);
    if (!f->steady)
        f->steady = spread(f, t) && may_repeat;
    return true;
}

PYTS_FLATTEN static bool any_step(filter *f, ptrdiff_t t, bool may_repeat) {
    PYTS_RETURN_UNROLLED(&f->pass, step, f, t, may_repeat);
}

static pyts_status make(pyts_context *context, filter *f) {
    pyts_pass *pass = &f->pass;
    const pyts_system *system = pass->system;
    const int size = system->size, width = pass->width, count = pass->view->count;
    pass->viewed = PYTS_NEW(context, double, count * width);
    pass->sizes = PYTS_NEW(context, double, count * width);
    pass->spare = PYTS_NEW(context, double, size * PYTS_MAX(PYTS_MAX(size, width), count));
    f->columns = PYTS_NEW(context, double, size * width);
    f->covariance = PYTS_NEW(context, double, size * size);
    f->before = PYTS_NEW(context, double, size * size);
    f->gains = PYTS_NEW(context, double, system->outputs * size);
    f->totals = PYTS_NEW(context, double, system->outputs);
    f->row = PYTS_NEW(context, double, width);
    f->row_sizes = PYTS_NEW(context, double, width);
    pass->peaks = PYTS_NEW(context, double, size * width);
    if (count && pass->view->given == PYTS_GIVEN_ALL)
        pass->tape = pyts_reserve(context, (size_t)(system->length - pass->view->first),
                                  (size_t)(system->outputs + count) * (size_t)(size + width + 1) *
                                      sizeof(double));
    if (pyts_diffuse_make(context, system->unknowns, &pass->known))
        return context->status;
    memcpy(f->columns, system->start, (size_t)(size * width) * sizeof(double));
    memcpy(f->covariance, system->start_covariance, (size_t)(size * size) * sizeof(double));
    return PYTS_OK;
}

/* Returns the log_pivots. With `briefly` it stops once they are known. */
static double run(pyts_context *context, const pyts_system *system, const pyts_view *view,
                  bool briefly, pyts_evidence *evidence) {
    filter f = {.pass = {.context = context,
                         .system = system,
                         .view = view,
                         .width = system->unknowns + 1,
                         .settled = system->length},
                .evidence = evidence};
    *evidence = (pyts_evidence){0};
    if (make(context, &f))
        return 0;
    const bool may_repeat = !system->transition.stride && !system->noise.stride &&
                            !system->observation.stride && !system->variances.stride &&
                            !(view->count && view->given == PYTS_GIVEN_PRESENT);
    const double size = system->size, work = size * size * (size + system->outputs + view->count);
    for (ptrdiff_t t = 0; t < system->length && !pyts_should_stop(context, work + 50); t++) {
        if (f.pass.width > 1)
            settle(&f, t);
        if (briefly && (!f.pass.known.absent || f.pass.width == 1))
            break;
        if (!any_step(&f, evidence->reached = t, may_repeat))
            pyts_fail(context, PYTS_NOT_COMPUTABLE);
    }
    if (f.pass.tape && !context->status)
        pyts_kalman_smooth(&f.pass);
    return f.pass.known.log_pivots;
}

/* The filter's own pivots belong to the density with d integrated out, and conditioning takes them
 * off again. If the first observations barely determine d they are mostly rounding error, which
 * the later ones make up for. So those taken off come from the model without its noise, and do not
 * change with the variances. */
static double pivots_without_noise(pyts_context *context, const pyts_system *system) {
    const double *zeros = PYTS_NEW(context, double, system->size * system->size);
    double *ones = PYTS_NEW(context, double, system->outputs);
    for (int i = 0; ones && i < system->outputs; i++)
        ones[i] = 1;
    pyts_system quiet = *system;
    quiet.noise = quiet.drive = (pyts_varying){quiet.start_covariance = zeros, 0};
    quiet.variances = (pyts_varying){ones, 0};
    pyts_evidence unused;
    return context->status ? 0 : run(context, &quiet, &(pyts_view){0}, true, &unused);
}

void pyts_kalman(pyts_context *context, const pyts_system *system, const pyts_view *view,
                 pyts_evidence *evidence) {
    pyts_flush_subnormals(context, true);
    const double pivots = run(context, system, view, false, evidence);
    evidence->log_determinant += pivots - pivots_without_noise(context, system);
    pyts_flush_subnormals(context, false);
}
