/* A record of the optimiser's iterations. */
#ifndef PYTS_FIT_HISTORY_H
#define PYTS_FIT_HISTORY_H

#include "fit/objective.h"

/* The columns of a row: the objective, the damping of the step that led there, the coefficients. */
enum { PYTS_HISTORY_VALUE, PYTS_HISTORY_DAMPING, PYTS_HISTORY_COEFFICIENTS };
typedef struct {
    double *rows; /* [capacity][pyts_history_width]; NULL to record nothing */
    int count, capacity;
} pyts_history;

static inline ptrdiff_t pyts_history_width(int coefficient_count) {
    return PYTS_HISTORY_COEFFICIENTS + coefficient_count;
}

/* A full history overwrites its last row. */
void pyts_history_add(pyts_history *history, const pyts_objective *objective,
                      const pyts_point *point, double damping);

void pyts_history_copy(const pyts_history *source, int coefficient_count, pyts_history *target);

#endif
