#include "fit/starts.h"

/* The other maxima of a mixed model spend a nearly cancelling pair of roots on a peak or a notch of
 * the spectrum. Each row holds such a pair, as the leading AR and MA coefficients of the regular
 * or the seasonal factors. The rows were chosen greedily to cover the maxima of fits to M3. */
static const struct {
    bool seasonal;
    double ar[2], ma[2];
} PAIRS[PYTS_START_KINDS - 1] = {
    {.seasonal = false, .ar = {0.97, 0}, .ma = {-0.85, 0}},        /* a peak at frequency 0 */
    {.seasonal = false, .ar = {-0.9, 0}, .ma = {0.9, 0}},          /* frequency 1/2 */
    {.seasonal = true, .ar = {0.9, 0}, .ma = {-0.8, 0}},           /* seasonal peaks */
    {.seasonal = false, .ar = {1.74, -0.81}, .ma = {-1.74, 0.81}}, /* frequency 1/24 */
    {.seasonal = false, .ar = {-0.9, -0.81}, .ma = {0.9, 0.81}},   /* frequency 1/3 */
};

#define NEAR_THE_CIRCLE 0.97

bool pyts_is_mixed(const pyts_model *model) {
    for (int i = 0; i < model->order_count; i++)
        if (model->orders[i].ar && model->orders[i].ma)
            return true;
    return false;
}

static void set_factor(double *values, int order, const double leading[2]) {
    for (int j = 0; j < order; j++)
        values[j] = j < 2 ? leading[j] : 0;
}

/* Maxima pile up at an MA root of 1, often beside one inside the region. */
static bool start_near_unit_root(const pyts_model *model, double *coefficients) {
    const pyts_order regular = model->orders[0];
    set_factor(coefficients + regular.ar, regular.ma, (double[]){-NEAR_THE_CIRCLE, 0});
    return regular.ma > 0;
}

bool pyts_vary_start(const pyts_model *model, int kind, bool seasonal, double *coefficients) {
    if (kind == PYTS_START_KINDS - 1)
        return !seasonal && start_near_unit_root(model, coefficients);
    if (seasonal != PAIRS[kind].seasonal)
        return false;
    const int needed = PAIRS[kind].ar[1] == 0 ? 1 : 2;
    bool placed = false;
    for (int i = 0; i < model->order_count; i++) {
        const pyts_order order = model->orders[i];
        if (seasonal == (order.period > 1) && PYTS_MIN(order.ar, order.ma) >= needed) {
            set_factor(coefficients, order.ar, PAIRS[kind].ar);
            set_factor(coefficients + order.ar, order.ma, PAIRS[kind].ma);
            placed = true;
        }
        coefficients += order.ar + order.ma;
    }
    return placed;
}

bool pyts_vary_decays(const pyts_model *model, int kind, double *coefficients) {
    static const double RATES[PYTS_DECAY_STARTS] = {0.95, 0.15, -0.6};
    for (int f = model->noise_factor_count; f < model->factor_count; f++) {
        const double rate = RATES[kind] * (1 - 0.02 * (f - model->noise_factor_count));
        set_factor(coefficients + model->factors[f].offset, model->factors[f].order,
                   (double[]){rate, 0});
    }
    return model->factor_count > model->noise_factor_count;
}
