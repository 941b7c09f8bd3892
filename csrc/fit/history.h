/* A record of the optimiser's iterations. */
#ifndef PYTS_FIT_HISTORY_H
#define PYTS_FIT_HISTORY_H

#include "fit/objective.h"

/* Each row is the objective, the damping of the step that led there, and the coefficients. */
typedef struct {
    double *rows; /* [capacity][2 + coefficient_count]; NULL to record nothing */
    int count, capacity;
} pyts_history;

/* A full history overwrites its last row. */
void pyts_history_add(pyts_history *history, const pyts_objective *objective,
                      const pyts_point *point, double damping);

void pyts_history_copy(const pyts_history *source, int coefficient_count, pyts_history *target);

#endif
