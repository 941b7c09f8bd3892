/* The shape of a multiplicative ARIMA model
 *
 *     phi(B) delta(B) y[t] = theta(B) a[t],
 *
 * where each polynomial is a product of one factor for each period. A vector of coefficients holds,
 * period by period, the AR and then the MA coefficients, with phi = 1 - c1 B - ... and
 * theta = 1 + c1 B + ... Expanded polynomials hold the coefficient of B^j at [j], so phi[1] = -c1.
 */
#ifndef PYTS_PROCESS_MODEL_H
#define PYTS_PROCESS_MODEL_H

#include "base/context.h"

typedef struct {
    int ar, differences, ma, period;
} pyts_order;

static inline int pyts_layer_size(pyts_order order) {
    return PYTS_MAX(order.ar, order.ma);
}

/* The places of p, q, P and Q, where a model with one period lists its orders. */
enum { PYTS_REGULAR_AR, PYTS_REGULAR_MA, PYTS_SEASONAL_AR, PYTS_SEASONAL_MA, PYTS_FACTOR_KINDS };

enum { PYTS_AR = -1, PYTS_MA = 1 };

/* The polynomial 1 + sign (c[offset] B^period + ... + c[offset + order - 1] B^(order period)). */
typedef struct {
    int sign, order, period, offset;
} pyts_factor;

/* The powers of B past zero that an expanded polynomial can have, ascending. Seasonal polynomials
 * are long but sparse, so recursions run over these. */
typedef struct {
    int degree, count;
    int *lags;
} pyts_support;

typedef struct {
    int order_count, factor_count, coefficient_count;
    int noise_factor_count; /* the factors after these are the denominators of effects */
    const pyts_order *orders;
    pyts_factor *factors; /* those of order 1 or more */
    pyts_support ar, ma, differences;
    double *delta;   /* expanded */
    int arma_degree; /* max(deg phi, deg theta) */
    int state_size;  /* of the filter: max(deg phi + deg delta, deg theta) */
} pyts_model;

/* Append to an empty support the lags at which the polynomial is not zero. */
void pyts_list_lags(const double *polynomial, pyts_support *support);

/* The model lives in the context's scratch memory, with its own copy of `orders`. */
pyts_status pyts_model_make(pyts_context *context, const pyts_order *orders, int order_count,
                            pyts_model *model);

/* Append the denominator 1 - c1 B - ... of an effect. Its coefficients follow all others. */
pyts_status pyts_model_add_decay(pyts_context *context, pyts_model *model, int order);

/* The expanded phi (sign PYTS_AR) or theta (PYTS_MA), in scratch memory. */
double *pyts_model_expand(pyts_context *context, const pyts_model *model,
                          const double *coefficients, int sign);

#endif
