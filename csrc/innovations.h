/* One-step prediction errors of a series under known coefficients, and the state at its end. */
#ifndef PYTS_INNOVATIONS_H
#define PYTS_INNOVATIONS_H

#include "series.h"

/* All that the past says about the future, in the terms of lanes/state.h. */
typedef struct {
    double *u, *v;       /* [reach + 1] */
    double *predictions; /* [reach] */
    double *recent;      /* [deg phi + deg delta]: the last w, then the last y; gaps filled */
    double *columns;     /* [excess + diffuse][reach]: A, then G */
    int excess, diffuse;
} pyts_state;

/* `data` has no regressors. If not NULL, predictions[length] get the one-step forecasts and
 * variances[length] their variances over sigma2, at gaps too; both are NaN where the past does not
 * determine a forecast. The state's arrays are in scratch memory. */
pyts_status pyts_innovations(pyts_context *context, const pyts_model *model,
                             const double *coefficients, const pyts_data *data, double *predictions,
                             double *variances, pyts_state *state);

/* out[series->length]: the standardised prediction errors of the series less the regression `beta`
 * on its own columns, and 0 at gaps. */
pyts_status pyts_whiten(pyts_context *context, const pyts_model *model, const double *coefficients,
                        const pyts_series *series, const double *beta, double *out);

#endif
