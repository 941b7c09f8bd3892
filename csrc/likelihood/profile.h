/* The profile log-likelihood at given coefficients, by a route of the caller's choice. It goes
 * through the same preparation and sweeps as a fit, so tests can check each route by itself. */
#ifndef PYTS_LIKELIHOOD_PROFILE_H
#define PYTS_LIKELIHOOD_PROFILE_H

#include "likelihood/sweep.h"

/* The caller owns the arrays. k counts the constant, the regressors and the effects. */
typedef struct {
    double *log_likelihoods; /* [count], at the best sigma2 and regression; -infinity on failure */
    double *betas;           /* [count][k], that regression */
    unsigned routes_taken;   /* as in pyts_sweep */
    int collinear_column;    /* the column that made it fail with PYTS_COLLINEAR */
} pyts_profile;

/* One sweep for points[count][coefficient_count]. */
pyts_status pyts_profile_run(pyts_context *context, const pyts_model *model, const pyts_data *data,
                             pyts_route route, int count, const double *points, pyts_profile *out);

#endif
