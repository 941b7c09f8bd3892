/* A series with a model's correlation filtered out. */
#ifndef PYTS_LIKELIHOOD_WHITEN_H
#define PYTS_LIKELIHOOD_WHITEN_H

#include "likelihood/series.h"

/* out[series->length]: the standardised prediction errors of the series less the regression `beta`
 * on its own columns, and 0 at gaps. */
pyts_status pyts_whiten(pyts_context *context, const pyts_model *model, const double *coefficients,
                        const pyts_series *series, const double *beta, double *out);

#endif
