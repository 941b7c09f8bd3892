/* The type `lane`: PYTS_LANES doubles side by side, each belonging to its own parameter vector.
 *
 * The headers in this folder are written once against that type. A source file defines PYTS_LANES,
 * picks an instruction set and includes them; with one lane they are ordinary scalar C. */
#ifndef PYTS_LANE_H
#define PYTS_LANE_H

#include <math.h>
#include <stdbool.h>
#include <string.h>

#if PYTS_LANES == 1
typedef double lane;
#define AT(value, index) (value)
#else
typedef double lane __attribute__((vector_size(8 * PYTS_LANES)));
#define AT(value, index) ((value)[index])
#endif

#define EACH_LANE(index) for (int index = 0; index < PYTS_LANES; index++)
#define ZERO ((lane){0})

static inline lane splat(double value) {
    return value - ZERO;
}

static inline lane load(const double *unaligned) {
    lane value;
    memcpy(&value, unaligned, sizeof value);
    return value;
}

static inline lane square_root(lane value) {
    EACH_LANE(i)
        AT(value, i) = sqrt(AT(value, i));
    return value;
}

/* A lane that has failed holds NaN, and must not hold the others back: it never counts here. */
static inline bool any_above(lane value, double limit) {
    bool above = false;
    EACH_LANE(i)
        above |= AT(value, i) > limit;
    return above;
}

static inline void clear(lane *values, int count) {
    memset(values, 0, (size_t)count * sizeof *values);
}

static inline void add_scaled(lane *restrict target, const lane *restrict source, lane scale,
                              int count) {
    for (int i = 0; i < count; i++)
        target[i] += source[i] * scale;
}

static inline lane dot(const lane *left, const lane *right, int count) {
    lane sums[4] = {ZERO, ZERO, ZERO, ZERO};
    int i = 0;
    for (; i + 4 <= count; i += 4)
        for (int j = 0; j < 4; j++)
            sums[j] += left[i + j] * right[i + j];
    for (; i < count; i++)
        sums[0] += left[i] * right[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

#endif
