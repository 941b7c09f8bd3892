#include <math.h>

#include "statespace/pass.h"

/* An entry that was once large and should now be zero holds rounding error of that size. */
#define SHARE_OF_PEAK 1e-4

void pyts_kalman_magnitudes(const pyts_pass *pass, const double *weights, const double *columns,
                            double *sizes) {
    const int width = pass->width;
    pyts_clear(sizes, width);
    for (int i = 0; i < pass->system->size; i++)
        for (int j = 0; weights[i] != 0 && j < width - 1; j++)
            sizes[j] += fabs(weights[i]) * ((columns ? fabs(columns[i * width + j]) : 0) +
                                            SHARE_OF_PEAK * pass->peaks[i * width + j]);
}

static void mark_undetermined(int count, int entry, double *covariance) {
    for (int b = 0; b < count; b++)
        covariance[entry * count + b] = covariance[b * count + entry] = NAN;
    covariance[entry * count + entry] = INFINITY;
}

void pyts_kalman_report(pyts_pass *pass, ptrdiff_t t) {
    const int count = pass->view->count, width = pass->width;
    double *means = pass->view->means + (t - pass->view->first) * count;
    double *covariance = pass->view->covariances + (t - pass->view->first) * count * count;
    for (int a = 0; a < count; a++) {
        double *row = pass->viewed + a * width;
        const bool determined =
            width == 1 || pyts_diffuse_express(&pass->known, row, pass->sizes + a * width);
        means[a] = determined ? row[width - 1] : NAN;
        for (int b = 0; determined && b <= a; b++) {
            double sum = covariance[a * count + b];
            for (int j = 0; j < width - 1; j++)
                if (row[j] != 0)
                    sum += row[j] * pass->known.variances[j] * pass->viewed[b * width + j];
            covariance[a * count + b] = covariance[b * count + a] = a == b && sum < 0 ? 0 : sum;
        }
        if (determined && !(isfinite(means[a]) && isfinite(covariance[a * count + a])))
            pyts_fail(pass->context, PYTS_NOT_COMPUTABLE);
    }
    for (int a = 0; width > 1 && a < count; a++)
        if (isnan(means[a]))
            mark_undetermined(count, a, covariance);
}
