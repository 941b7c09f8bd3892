/* Starts that lead to the other maxima of an ARMA likelihood. */
#ifndef PYTS_FIT_STARTS_H
#define PYTS_FIT_STARTS_H

#include "process/model.h"

#define PYTS_START_KINDS 6
#define PYTS_DECAY_STARTS 3

/* Whether some period has both AR and MA coefficients, so that their roots can nearly cancel. */
bool pyts_is_mixed(const pyts_model *model);

/* Turn the coefficients of a known maximum into start number `kind` for the seasonal or the
 * regular factors; false if the model has no such start. */
bool pyts_vary_start(const pyts_model *model, int kind, bool seasonal, double *coefficients);

/* The same for the rates at which effects decay. */
bool pyts_vary_decays(const pyts_model *model, int kind, double *coefficients);

#endif
