/* The backward recursion of de Jong, which inverts nothing. With L = I - gain z,
 *
 *     r <- z' error / total + L' r,    N <- z' z / total + L' N L,
 *
 * and the state given everything has mean a + P r and covariance P - P N P. */
#include <math.h>

#include "statespace/pass.h"

typedef struct {
    pyts_pass *pass;
    double *scores;      /* r, [size][width] */
    double *information; /* N, [size][size] */
    double *backward;    /* T', [size][size] */
    double *row;         /* [max(size, width)] */
} smoother;

static const double *pop(pyts_pass *pass, int count) {
    pass->stack -= count;
    return pass->stack;
}

static void smooth_output(smoother *self, const double *z, pyts_extent n) {
    const int size = n.size, width = n.width;
    const double precision = *pop(self->pass, 1), *errors = pop(self->pass, width);
    const double *gain = pop(self->pass, size);
    double *row = self->row;
    pyts_product(self->pass, 1, size, width, gain, self->scores, row);
    for (int j = 0; j < width; j++)
        row[j] += precision * errors[j]; /* the stack has predictions less values */
    pyts_add_product(size, 1, width, -1, z, row, self->scores);

    pyts_product(self->pass, 1, size, size, gain, self->information, row);
    const double half = (precision + pyts_dot(gain, row, size)) / 2;
    for (int i = 0; i < size; i++)
        row[i] -= half * z[i];
    pyts_add_product(size, 1, size, -1, z, row, self->information);
    pyts_add_product(size, 1, size, -1, row, z, self->information);
}

static void smooth_transition(smoother *self, pyts_extent n) {
    const int size = n.size, width = n.width;
    double *scratch = self->pass->scratch, *information = self->information;
    pyts_product(self->pass, size, size, width, self->backward, self->scores, scratch);
    memcpy(self->scores, scratch, (size_t)(size * width) * sizeof(double));
    pyts_product(self->pass, size, size, size, self->backward, information, scratch);
    pyts_transpose(size, size, scratch, information);
    pyts_product(self->pass, size, size, size, self->backward, information, scratch);
    for (int i = 0; i < size; i++)
        for (int j = 0; j <= i; j++)
            information[i * size + j] = information[j * size + i] =
                (scratch[i * size + j] + scratch[j * size + i]) / 2;
}

static void smooth_view(smoother *self, ptrdiff_t t, pyts_extent n) {
    pyts_pass *pass = self->pass;
    const int size = n.size, width = n.width, count = n.count;
    const double *shared = pop(pass, count * size), *predicted = pop(pass, count * width);
    double *covariance = pass->view->covariances + (t - pass->view->first) * count * count;
    pyts_product(pass, count, size, width, shared, self->scores, pass->viewed);
    for (int a = 0; pass->known.undetermined && a < count; a++) {
        double *sizes = pass->sizes + a * width;
        pyts_kalman_magnitudes(pass, pyts_at(pass->view->rows, t) + a * size, NULL, sizes);
        for (int j = 0; j < width; j++)
            sizes[j] += fabs(predicted[a * width + j]) + fabs(pass->viewed[a * width + j]);
    }
    for (int i = 0; i < count * width; i++)
        pass->viewed[i] += predicted[i];
    pyts_product(pass, count, size, size, shared, self->information, pass->scratch);
    for (int a = 0; a < count && !pyts_should_stop_product(pass->context, size, a); a++)
        for (int b = 0; b <= a; b++)
            covariance[a * count + b] -=
                pyts_dot(pass->scratch + a * size, shared + b * size, size);
    pyts_kalman_report(pass, t);
}

static bool step(smoother *self, ptrdiff_t t, pyts_extent n) {
    const pyts_system *system = self->pass->system;
    smooth_transition(self, n);
    for (int i = system->outputs - 1; i >= 0; i--)
        if (!isnan(system->y[t * system->outputs + i]))
            smooth_output(self, pyts_at(system->observation, t) + i * n.size, n);
    smooth_view(self, t, n);
    return !self->pass->context->status;
}

PYTS_FLATTEN static bool any_step(smoother *self, ptrdiff_t t) {
    PYTS_RETURN_UNROLLED(self->pass, step, self, t);
}

/* Before `diffuse_end` the scores have a column for each unknown too; the later data say nothing.
 */
static void widen(smoother *self) {
    const int size = self->pass->system->size, width = self->pass->system->unknowns + 1;
    self->pass->width = width;
    memcpy(self->row, self->scores, (size_t)size * sizeof(double));
    pyts_clear(self->scores, size * width);
    for (int i = 0; i < size; i++)
        self->scores[i * width + width - 1] = self->row[i];
}

void pyts_kalman_smooth(pyts_pass *pass) {
    pyts_context *context = pass->context;
    const pyts_system *system = pass->system;
    const int size = system->size, width = system->unknowns + 1;
    smoother self = {.pass = pass,
                     .scores = PYTS_NEW(context, double, size * width),
                     .information = PYTS_NEW(context, double, size * size),
                     .backward = PYTS_NEW(context, double, size * size),
                     .row = PYTS_NEW(context, double, size + width)};
    const double work = (double)size * size * (size + system->outputs + pass->view->count) + 50;
    for (ptrdiff_t t = system->length - 1; t >= pass->view->first; t--) {
        if (pyts_should_stop(context, work))
            return;
        if (t < pass->diffuse_end && pass->width < width)
            widen(&self);
        if (system->transition.stride || t == system->length - 1)
            pyts_transpose(size, size, pyts_at(system->transition, t), self.backward);
        if (!any_step(&self, t))
            return;
    }
}
