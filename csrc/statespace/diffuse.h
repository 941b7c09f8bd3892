/* Recursive least squares for unknowns d with a flat prior, by Gentleman's rotations.
 *
 * A row r[count + 1] stands for the linear function r[0] d[0] + ... + r[count]. What is known of d
 * is a unit triangle of such rows that are independent and normal about zero. Keeping variances in
 * place of weights allows exact rows (0) as well as absent ones (infinity). */
#ifndef PYTS_STATESPACE_DIFFUSE_H
#define PYTS_STATESPACE_DIFFUSE_H

#include "base/context.h"

typedef struct {
    int count, undetermined;
    double *rows;      /* [count][count + 1] */
    double *variances; /* [count] */
    double log_pivots; /* twice the log of the determinant of the rows that fixed the unknowns */
} pyts_diffuse;

pyts_status pyts_diffuse_make(pyts_context *context, int count, pyts_diffuse *known);

/* In both functions sizes[count] are the magnitudes that were added up to give the row. While rows
 * are absent, they tell rounding error from information, and are overwritten. */

/* Learn that `row` is normal about zero with this variance. True if that fixes a new unknown;
 * otherwise the innovation is left in row[count], with its variance. */
bool pyts_diffuse_update(pyts_diffuse *known, double *row, double *sizes, double *variance);

/* Rewrite `row` as weights of the known rows, then its mean. False if it needs an absent one. */
bool pyts_diffuse_express(const pyts_diffuse *known, double *row, double *sizes);

#endif
