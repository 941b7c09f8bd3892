/* The covariance of all the estimated coefficients. */
#ifndef PYTS_FIT_COVARIANCE_H
#define PYTS_FIT_COVARIANCE_H

#include "fit/information.h"

/* The inverse of the information of the free ARMA and then the regression coefficients, a square of
 * side size + column_count - 1. The objective is a profile over beta, with Hessian H, so
 *
 *     Cov(x) = inv(H),    Cov(beta) = sigma2 inv(X' inv(V) X) + (dbeta/dx) Cov(x) (dbeta/dx)'. */
pyts_status pyts_covariance(const pyts_objective *objective, const double *x,
                            const pyts_information *information, double *covariance);

#endif
