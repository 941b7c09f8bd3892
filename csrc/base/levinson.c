#include "base/levinson.h"

#include <float.h>
#include <math.h>

pyts_status pyts_levinson(pyts_context *context, const double *autocovariances, int order,
                          double *partials, double *coefficients) {
    double variance = autocovariances[0];
    for (int lag = 1; lag <= order && !pyts_should_stop(context, 4.0 * lag); lag++) {
        double unexplained = autocovariances[lag], partial = 0;
        for (int j = 1; j < lag; j++)
            unexplained -= coefficients[j - 1] * autocovariances[lag - j];
        if (variance > DBL_EPSILON * autocovariances[0])
            partial = fmax(-1, fmin(1, unexplained / variance));
        pyts_levinson_step(coefficients, lag, -partial, 1);
        partials[lag - 1] = coefficients[lag - 1] = partial;
        variance *= (1 - partial) * (1 + partial);
    }
    return context->status;
}
