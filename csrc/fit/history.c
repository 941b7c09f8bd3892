#include "fit/history.h"

#include <string.h>

void pyts_history_add(pyts_history *history, const pyts_objective *objective,
                      const pyts_point *point, double damping) {
    if (!history->rows)
        return;
    history->count = PYTS_MIN(history->count + 1, history->capacity);
    const ptrdiff_t width = pyts_history_width(objective->likelihood.model->coefficient_count);
    double *row = history->rows + (history->count - 1) * width;
    row[PYTS_HISTORY_VALUE] = point->value;
    row[PYTS_HISTORY_DAMPING] = damping;
    pyts_decode(objective, point->x, row + PYTS_HISTORY_COEFFICIENTS);
    pyts_make_invertible(objective, row + PYTS_HISTORY_COEFFICIENTS, 1);
}

void pyts_history_copy(const pyts_history *source, int coefficient_count, pyts_history *target) {
    target->count = source->count;
    if (source->rows)
        memcpy(target->rows, source->rows,
               (size_t)source->count * (size_t)pyts_history_width(coefficient_count) *
                   sizeof(double));
}
