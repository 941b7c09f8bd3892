/* Seasonal-trend decomposition by loess (Cleveland, Cleveland, McRae and Terpenning), without
 * robustness weights: two passes of its inner loop, with the windows that its authors recommend. */
#ifndef PYTS_SAMPLE_STL_H
#define PYTS_SAMPLE_STL_H

#include "base/context.h"

/* y[length] has no missing values and length > 2 period. `window` is the odd span, in cycles, of
 * the locally constant smoother of each season. Fills season[length] and trend[length]. */
pyts_status pyts_stl(pyts_context *context, const double *y, ptrdiff_t length, int period,
                     int window, double *season, double *trend);

#endif
