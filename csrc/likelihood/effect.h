/* A regressor that the filter builds as it goes, because it depends on the coefficients, or is zero
 * nearly everywhere. */
#ifndef PYTS_LIKELIHOOD_EFFECT_H
#define PYTS_LIKELIHOOD_EFFECT_H

#include <stdbool.h>
#include <stddef.h>

/* The differenced regressor is (input + level) / decay(B). The input is the differenced one, from a
 * past of zeros; `level` is a constant that has always been there. */
typedef struct {
    const double *input; /* [count], at times first, first + 1, ... of y; zero elsewhere */
    ptrdiff_t first, count;
    double level;
    int decay;          /* which of the model's decays, or -1 for none */
    bool innovation;    /* instead of all that: the model's response to a unit shock at `first` */
    double fixed_value; /* its coefficient if that is fixed, or else NaN */
} pyts_effect;

#endif
