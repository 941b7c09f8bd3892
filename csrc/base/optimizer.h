/* Minimisation by Marquardt steps, finished by quasi-Newton steps, within a trust region.
 *
 * The objective is a negative log-likelihood, so tolerances are in its units, and the parameters
 * are of order 1. The optimiser knows nothing else about the problem. */
#ifndef PYTS_BASE_OPTIMIZER_H
#define PYTS_BASE_OPTIMIZER_H

#include "base/context.h"

/* A point, with the quadratic that stands for the objective near it. */
typedef struct {
    double value;
    double *x, *gradient; /* [size] */
    double *curvature;    /* [size][size] */
} pyts_point;

typedef struct {
    int size;
    void *owner;
    /* Fill in the value (infinite if x is not allowed) and the gradient at point->x, and if asked a
     * positive semi-definite curvature of the Gauss-Newton kind. */
    void (*evaluate)(void *owner, pyts_point *point, bool with_curvature);
    /* May move x to a better-scaled point of the same value; says whether it did. */
    bool (*recentre)(void *owner, double *x);
} pyts_problem;

typedef struct {
    double tolerance; /* stop when a full step would gain less than this */
    double cutoff;    /* give up once it is plain that the run will end above this value */
    int iterations;   /* how many more steps may be taken; counts down */
    void *observer;
    /* Sees the start and each new point, with its step's damping. True stops the run. May be NULL.
     */
    bool (*observe)(void *observer, const pyts_point *point, double damping);
} pyts_run;

pyts_status pyts_point_make(pyts_context *context, int size, pyts_point *point);
void pyts_point_copy(int size, const pyts_point *source, pyts_point *target);

/* Minimise from point->x. With `resume` the rest of the point is taken as given. False if
 * the run was given up or stopped, or the start is not allowed. */
bool pyts_minimise(pyts_context *context, const pyts_problem *problem, pyts_run *run, bool resume,
                   pyts_point *point);

#endif
