/* Autoregressions of every order up to a given one. NaN marks a missing value; a time counts for an
 * order if it and that many before it are observed. `y` should be centred and of order 1. */
#ifndef PYTS_SAMPLE_AUTOREGRESSION_H
#define PYTS_SAMPLE_AUTOREGRESSION_H

#include "base/context.h"

/* Least squares. Row k - 1 of coefficients[order][order] gets the k coefficients of order k. A lag
 * that the shorter ones determine gets 0. times[order] get the number of times that counted. */
pyts_status pyts_least_squares_ar(pyts_context *context, const double *y, ptrdiff_t length,
                                  int order, bool intercept, double *coefficients, double *times);

/* Burg's partial autocorrelations[order], which minimise forward plus backward squared errors. */
pyts_status pyts_burg(pyts_context *context, const double *y, ptrdiff_t length, int order,
                      double *partials, double *times);

#endif
