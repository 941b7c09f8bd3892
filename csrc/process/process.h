/* What follows from a model's coefficients alone. The innovation variance is 1. */
#ifndef PYTS_PROCESS_PROCESS_H
#define PYTS_PROCESS_PROCESS_H

#include "process/model.h"

/* out[count], of the differenced process. */
pyts_status pyts_process_autocovariances(pyts_context *context, const pyts_model *model,
                                         const double *coefficients, ptrdiff_t count, double *out);

/* The first `count` >= 1 coefficients of psi = theta / (phi delta), or with `inverse` of 1 / psi.
 */
pyts_status pyts_process_weights(pyts_context *context, const pyts_model *model,
                                 const double *coefficients, bool inverse, ptrdiff_t count,
                                 double *out);

/* values[arma_degree + length] holds `arma_degree` normal draws, which become a past from the
 * stationary law, and then the innovations, which become the differenced process. */
pyts_status pyts_process_simulate(pyts_context *context, const pyts_model *model,
                                  const double *coefficients, ptrdiff_t length, double *values);

/* values <- values / polynomial(B) on [first, length); earlier entries are the quotient's past.
 * polynomial[0] is 1. */
pyts_status pyts_divide(pyts_context *context, const double *polynomial, int degree, double *values,
                        ptrdiff_t first, ptrdiff_t length);

/* values <- values / delta(B), from a past of zeros. */
void pyts_process_integrate(pyts_context *context, const pyts_model *model, ptrdiff_t length,
                            double *values);

#endif
