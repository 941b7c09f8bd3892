/* The backward recursion of de Jong (1989), which inverts nothing. With L = I - gain z,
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
    return pass->tape -= count;
}

static void undo_output(smoother *s, const double *z, pyts_extent n) {
    const int size = n.size, width = n.width;
    const double precision = *pop(s->pass, 1), *errors = pop(s->pass, width);
    const double *gain = pop(s->pass, size);
    double *row = s->row;
    pyts_product(s->pass, 1, size, width, gain, s->scores, row);
    for (int j = 0; j < width; j++)
        row[j] += precision * errors[j]; /* the tape has predictions less values */
    pyts_add_product(size, 1, width, -1, z, row, s->scores);

    pyts_product(s->pass, 1, size, size, gain, s->information, row);
    const double half = (precision + pyts_dot(gain, row, size)) / 2;
    for (int i = 0; i < size; i++)
        row[i] -= half * z[i];
    pyts_add_product(size, 1, size, -1, z, row, s->information);
    pyts_add_product(size, 1, size, -1, row, z, s->information);
}

static void undo_transition(smoother *s, pyts_extent n) {
    const int size = n.size, width = n.width;
    double *spare = s->pass->spare, *information = s->information;
    pyts_product(s->pass, size, size, width, s->backward, s->scores, spare);
    memcpy(s->scores, spare, (size_t)(size * width) * sizeof(double));
    pyts_product(s->pass, size, size, size, s->backward, information, spare);
    pyts_transpose(size, size, spare, information);
    pyts_product(s->pass, size, size, size, s->backward, information, spare);
    for (int i = 0; i < size; i++)
        for (int j = 0; j <= i; j++)
            information[i * size + j] = information[j * size + i] =
                (spare[i * size + j] + spare[j * size + i]) / 2;
}

static void correct(smoother *s, ptrdiff_t t, pyts_extent n) {
    pyts_pass *pass = s->pass;
    const int size = n.size, width = n.width, count = n.count;
    const double *shared = pop(pass, count * size), *predicted = pop(pass, count * width);
    double *covariance = pass->view->covariances + (t - pass->view->first) * count * count;
    pyts_product(pass, count, size, width, shared, s->scores, pass->viewed);
    for (int a = 0; pass->known.absent && a < count; a++) {
        double *sizes = pass->sizes + a * width;
        pyts_kalman_measure(pass, pyts_at(pass->view->rows, t) + a * size, NULL, sizes);
        for (int j = 0; j < width; j++)
            sizes[j] += fabs(predicted[a * width + j]) + fabs(pass->viewed[a * width + j]);
    }
    for (int i = 0; i < count * width; i++)
        pass->viewed[i] += predicted[i];
    pyts_product(pass, count, size, size, shared, s->information, pass->spare);
    for (int a = 0; a < count && !pyts_abandons_row(pass->context, size, a); a++)
        for (int b = 0; b <= a; b++)
            covariance[a * count + b] -= pyts_dot(pass->spare + a * size, shared + b * size, size);
    pyts_kalman_report(pass, t);
}

static bool step(smoother *s, ptrdiff_t t, pyts_extent n) {
    const pyts_system *system = s->pass->system;
    undo_transition(s, n);
    for (int i = system->outputs - 1; i >= 0; i--)
        if (!isnan(system->y[t * system->outputs + i]))
            undo_output(s, pyts_at(system->observation, t) + i * n.size, n);
    correct(s, t, n);
    return !s->pass->context->status;
}

PYTS_FLATTEN static bool any_step(smoother *s, ptrdiff_t t) {
    PYTS_RETURN_UNROLLED(s->pass, step, s, t);
}

/* Before `settled` the scores have a column for each unknown too; the later data say nothing. */
static void widen(smoother *s) {
    const int size = s->pass->system->size, width = s->pass->width = s->pass->system->unknowns + 1;
    memcpy(s->row, s->scores, (size_t)size * sizeof(double));
    pyts_clear(s->scores, size * width);
    for (int i = 0; i < size; i++)
        s->scores[i * width + width - 1] = s->row[i];
}

void pyts_kalman_smooth(pyts_pass *pass) {
    pyts_context *context = pass->context;
    const pyts_system *system = pass->system;
    const int size = system->size, width = system->unknowns + 1;
    smoother s = {
        pass, PYTS_NEW(context, double, size * width), PYTS_NEW(context, double, size * size),
        PYTS_NEW(context, double, size * size), PYTS_NEW(context, double, size + width)};
    const double work = (double)size * size * (size + system->outputs + pass->view->count) + 50;
    for (ptrdiff_t t = system->length - 1; t >= pass->view->first; t--) {
        if (pyts_should_stop(context, work))
            return;
        if (t < pass->settled && pass->width < width)
            widen(&s);
        if (system->transition.stride || t == system->length - 1)
            pyts_transpose(size, size, pyts_at(system->transition, t), s.backward);
        if (!any_step(&s, t))
            return;
    }
}
