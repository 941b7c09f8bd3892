/* The statistics that choose the differences. `y` has no missing values. */
#ifndef PYTS_STATIONARITY_H
#define PYTS_STATIONARITY_H

#include "context.h"

/* Kwiatkowski, Phillips, Schmidt and Shin's statistic: with e the residuals about a level or a
 * line, and S their partial sums, sum S^2 / (n^2 s^2), where s^2 is the long-run variance of e by
 * Bartlett's window over `lags`. NaN if e is zero. */
double pyts_kpss(pyts_context *context, const double *y, ptrdiff_t length, bool trend, int lags);

/* 1 - Var(remainder) / Var(season + remainder) in an STL decomposition, within [0, 1].
 * length > 2 period. */
double pyts_seasonal_strength(pyts_context *context, const double *y, ptrdiff_t length, int period);

#endif
