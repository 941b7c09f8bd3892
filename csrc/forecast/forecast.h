/* The exact distribution of a series' future, from the state at the end of its past. */
#ifndef PYTS_FORECAST_FORECAST_H
#define PYTS_FORECAST_FORECAST_H

#include "forecast/innovations.h"

/* means[horizon], and variances[horizon] over sigma2. A variance is infinite where the data say
 * nothing, as for a season that was never observed. */
pyts_status pyts_forecast(pyts_context *context, const pyts_model *model,
                          const double *coefficients, const pyts_filter_state *state,
                          ptrdiff_t horizon, double *means, double *variances);

/* The means alone, from the expanded phi and the state's `predictions` and `recent`. */
pyts_status pyts_forecast_means(pyts_context *context, const pyts_model *model, const double *phi,
                                const pyts_filter_state *state, ptrdiff_t horizon, double *means);

/* Turn independent shocks of variance sigma2 into forecast errors with their exact joint
 * covariance. `shocks` is [state->excess + horizon][paths]; its first rows stand for what gaps have
 * hidden, and the rest are overwritten by the errors, one row a step. */
pyts_status pyts_forecast_errors(pyts_context *context, const pyts_model *model,
                                 const double *coefficients, const pyts_filter_state *state,
                                 ptrdiff_t horizon, ptrdiff_t paths, double *shocks);

#endif
