#include "base/optimizer.h"

#include <math.h>
#include <string.h>

#include "base/linear.h"

#define FIRST_RADIUS 0.4
#define LARGEST_RADIUS 0.6
#define SMALLEST_RADIUS 1e-9
/* A pivot this much smaller than its entry is rounding error, which must not steer the search. */
#define SINGULAR 1e-11
/* Marquardt steps end when one gains less than this, or after this many. */
#define SMALL_GAIN 0.3
#define MOST_MARQUARDT_STEPS 4
/* The steps still to come seldom gain this many times what the next one is predicted to. */
#define LARGEST_GAIN_RATIO 20

typedef struct {
    int size;
    double radius;
    double *step, *factor, *work;
    double length, damping, predicted_gain; /* of the step */
} region;

pyts_status pyts_point_make(pyts_context *context, int size, pyts_point *point) {
    double *memory = PYTS_NEW(context, double, size * (size + 2));
    if (memory)
        *point = (pyts_point){.value = INFINITY,
                              .x = memory,
                              .gradient = memory + size,
                              .curvature = memory + 2 * size};
    return context->status;
}

void pyts_point_copy(int size, const pyts_point *source, pyts_point *target) {
    target->value = source->value;
    memcpy(target->x, source->x, (size_t)(size * (size + 2)) * sizeof(double));
}

static bool solve_damped(region *trust, const pyts_point *point) {
    const int size = trust->size;
    if (pyts_cholesky(point->curvature, size, trust->damping, trust->factor) < size)
        return false;
    for (int i = 0; i < size; i++) {
        const double root = trust->factor[i * size + i];
        if (root * root < SINGULAR * point->curvature[i * size + i])
            return false;
        trust->step[i] = -point->gradient[i];
    }
    pyts_solve_lower(trust->factor, size, size, trust->step);
    pyts_solve_upper(trust->factor, size, size, trust->step);
    trust->length = sqrt(pyts_dot(trust->step, trust->step, size));
    return true;
}

/* Solve (curvature + damping I) step = -gradient, with about the least damping that keeps the step
 * within the radius. Newton's method on 1 / length finds it (More and Sorensen). */
static bool choose_step(region *trust, const pyts_point *point) {
    const int size = trust->size;
    const double slope = sqrt(pyts_dot(point->gradient, point->gradient, size));
    trust->damping = 0;
    for (int attempt = 0; attempt < 100; attempt++) {
        if (!solve_damped(trust, point)) {
            trust->damping = fmax(4 * trust->damping, 1e-9 + 0.05 * slope / trust->radius);
            continue;
        }
        if (trust->length <= 1.2 * trust->radius) {
            trust->predicted_gain = (trust->damping * trust->length * trust->length -
                                     pyts_dot(point->gradient, trust->step, size)) /
                                    2;
            return true;
        }
        memcpy(trust->work, trust->step, (size_t)size * sizeof(double));
        pyts_solve_lower(trust->factor, size, size, trust->work);
        trust->damping += trust->length * trust->length / pyts_dot(trust->work, trust->work, size) *
                          (trust->length / trust->radius - 1);
    }
    return false;
}

static void adjust_radius(region *trust, double gain) {
    const double ratio = gain / trust->predicted_gain;
    if (!(ratio > 0.1)) /* the minimum of the parabola along the step, within limits */
        trust->radius = trust->length * fmax(0.1, fmin(0.5, 1 / (2 - ratio)));
    else if (ratio > 0.6)
        trust->radius = fmin(LARGEST_RADIUS, fmax(trust->radius, 2 * trust->length));
}

/* The symmetric rank-one update. Unlike BFGS it can learn that a valley bends downwards. */
static void update_curvature(region *trust, const pyts_point *from, const pyts_point *to,
                             double *curvature) {
    const int size = trust->size;
    double *secant_error = trust->work;
    for (int i = 0; i < size; i++)
        secant_error[i] =
            to->gradient[i] - from->gradient[i] - pyts_dot(curvature + i * size, trust->step, size);
    const double along = pyts_dot(secant_error, trust->step, size);
    if (!(fabs(along) > 1e-6 * trust->length * sqrt(pyts_dot(secant_error, secant_error, size))))
        return;
    for (int i = 0; i < size; i++) {
        const double weight = secant_error[i] / along;
        for (int j = 0; j < size; j++)
            curvature[i * size + j] += weight * secant_error[j];
    }
}

static bool observer_stops(const pyts_run *run, const pyts_point *point, double damping) {
    return run->observe && run->observe(run->observer, point, damping);
}

static bool iterate(pyts_context *context, const pyts_problem *problem, pyts_run *run,
                    int marquardt_steps, region *trust, pyts_point *point, pyts_point *trial) {
    const int size = problem->size;
    while (!pyts_should_stop(context, (double)size * size * size)) {
        if (trust->radius < SMALLEST_RADIUS || !choose_step(trust, point))
            return true;
        if (trust->predicted_gain < run->tolerance || run->iterations <= 0)
            return true;
        if (trust->damping == 0 &&
            point->value - LARGEST_GAIN_RATIO * trust->predicted_gain > run->cutoff)
            return false;
        for (int i = 0; i < size; i++)
            trial->x[i] = point->x[i] + trust->step[i];
        const bool marquardt = marquardt_steps > 0 && trust->predicted_gain > SMALL_GAIN;
        marquardt_steps = marquardt ? marquardt_steps - 1 : 0;
        problem->evaluate(problem->owner, trial, marquardt);
        const double gain = point->value - trial->value;
        adjust_radius(trust, gain);
        if (!marquardt && isfinite(gain) && gain > -10 * trust->predicted_gain)
            update_curvature(trust, point, trial, point->curvature);
        if (!(gain > 0))
            continue;
        if (!marquardt)
            memcpy(trial->curvature, point->curvature, (size_t)(size * size) * sizeof(double));
        pyts_point_copy(size, trial, point);
        run->iterations--;
        if (problem->recentre(problem->owner, point->x))
            problem->evaluate(problem->owner, point, true);
        if (observer_stops(run, point, trust->damping))
            break;
    }
    return false;
}

bool pyts_minimise(pyts_context *context, const pyts_problem *problem, pyts_run *run, bool resume,
                   pyts_point *point) {
    const int size = problem->size;
    if (!resume) {
        problem->evaluate(problem->owner, point, true);
        if (!isfinite(point->value) || observer_stops(run, point, 0))
            return false;
    }
    pyts_mark mark = context->top;
    region trust = {.size = size, .radius = FIRST_RADIUS};
    trust.step = PYTS_NEW(context, double, size);
    trust.work = PYTS_NEW(context, double, size);
    trust.factor = PYTS_NEW(context, double, size * size);
    pyts_point trial;
    const bool finished =
        !pyts_point_make(context, size, &trial) &&
        iterate(context, problem, run, resume ? 0 : MOST_MARQUARDT_STEPS, &trust, point, &trial);
    pyts_release(context, mark);
    return finished;
}
