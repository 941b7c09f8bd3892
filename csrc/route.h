/* The choice among the exact forms of a sweep (kernels.h). It affects only speed and rounding. */
#ifndef PYTS_ROUTE_H
#define PYTS_ROUTE_H

#include "kernels.h"

/* The seasonal orders and period for lanes/layered.h. The period is 0 if it does not apply to this
 * model and series even without its gaps, or would be slower than the filter. */
pyts_order pyts_layered_season(const pyts_model *model, const pyts_series *series);

/* Whether lanes/pulses.h is worth trying. */
bool pyts_has_scattered_gaps(const pyts_series *series);

/* Whether the pi weights die out within the lags of the series' tail (tail.h). */
bool pyts_tail_is_in_reach(pyts_context *context, const pyts_model *model,
                           const pyts_series *series, const double *coefficients);

/* The exact start that keeps full accuracy over `length` steps at these coefficients. */
pyts_start pyts_accurate_start(pyts_context *context, const pyts_model *model,
                               const double *coefficients, ptrdiff_t length);

/* Up to this length the fast recursion is accurate at a double unit root. */
#define PYTS_LONGEST_SAFE_LENGTH 300

#endif
