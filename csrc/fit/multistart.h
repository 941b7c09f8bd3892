/* The best of the local minima reached from several starts. */
#ifndef PYTS_FIT_MULTISTART_H
#define PYTS_FIT_MULTISTART_H

#include "fit/history.h"

/* Leave in `best` the lowest point reached, roughly converged, and in `history` the way there.
 * `start` holds the coefficients of the first start; with `alone` there are no others. Returns the
 * number of iterations of the best run. */
int pyts_multistart(pyts_objective *objective, const double *start, bool alone, int most_iterations,
                    pyts_point *best, pyts_history *history);

#endif
