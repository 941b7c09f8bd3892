/* Kalman's filter and the fixed-interval smoother for
 *
 *     y[t] = observation[t] x[t] + v[t],                 Var v = diag(variances[t]),
 *     x[t+1] = transition[t] x[t] + drive[t] + w[t],     Var w = noise[t],
 *     x[0] = start (d, 1) + e,                           Var e = start_covariance,
 *
 * where d has a flat prior. Outputs are taken one at a time. The response of the state to each
 * entry of d is filtered beside its mean (de Jong) until it has died away, so the covariances
 * never hold a large number for d. The caller owns every array; all are row-major. */
#ifndef PYTS_STATESPACE_KALMAN_H
#define PYTS_STATESPACE_KALMAN_H

#include "base/context.h"

typedef struct {
    const double *values;
    ptrdiff_t stride; /* from one time to the next; 0 if constant */
} pyts_varying;

typedef struct {
    int size, outputs, unknowns;
    ptrdiff_t length;
    pyts_varying transition, drive, noise, observation, variances;
    const double *y;                /* [length][outputs], NaN where missing */
    const double *start;            /* [size][unknowns + 1] */
    const double *start_covariance; /* [size][size] */
} pyts_system;

typedef enum { PYTS_GIVEN_PAST, PYTS_GIVEN_PRESENT, PYTS_GIVEN_ALL } pyts_given;

/* The law of rows[t] x[t] from time `first` on. Where d leaves an entry undetermined, its mean and
 * covariances are NaN and its variance is infinite. */
typedef struct {
    int count;
    pyts_varying rows; /* [count][size] */
    pyts_given given;
    ptrdiff_t first;
    double *means, *covariances; /* [length - first][count], and [count] times that */
} pyts_view;

/* Given the first observations that determine d, -2 log of the density of the others is
 * count log(2 pi) + log_determinant + squares. */
typedef struct {
    double squares, log_determinant;
    ptrdiff_t count;
    ptrdiff_t
        failure_time; /* with PYTS_NOT_COMPUTABLE: the time of an overflow or an impossible value */
} pyts_kalman_sums;

void pyts_kalman(pyts_context *context, const pyts_system *system, const pyts_view *view,
                 pyts_kalman_sums *sums);

#endif
