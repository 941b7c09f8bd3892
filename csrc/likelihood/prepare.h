/* From the data to a series that models with the same differences can all be fitted to. */
#ifndef PYTS_LIKELIHOOD_PREPARE_H
#define PYTS_LIKELIHOOD_PREPARE_H

#include "likelihood/series.h"

/* `model` has the longest AR polynomial that will be used. `series` must not move afterwards. Fails
 * with PYTS_COLLINEAR, setting `collinear_column` to the column, or with PYTS_NO_VARIATION. */
pyts_status pyts_prepare(pyts_context *context, const pyts_model *model, const pyts_data *data,
                         pyts_series *series, int *collinear_column);

#endif
