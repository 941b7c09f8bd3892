#include "route.h"

#include "roots.h"

#define PYTS_LANES 1
#include "lanes/expand.h"

/* Rounding in the Schur recursion acts like added white noise, which weighs on the likelihood as
 * the sum of squares of 1 / theta(B). That grows as length^3 at a repeated unit root. */
#define LARGEST_INVERSE_ENERGY 1e7
#define SHORTEST_FOR_PULSES 1000

static bool has_root_near_circle(const pyts_model *model, const double *coefficients,
                                 double *work) {
    bool near = false;
    for (int f = 0; f < model->factor_count; f++) {
        const pyts_factor factor = model->factors[f];
        const double *values = coefficients + factor.offset;
        if (factor.sign == PYTS_MA && !pyts_roots_beyond(factor, values, 0.999, work))
            return false; /* the Schur recursion suits roots inside, and 1 / theta(B) diverges */
        near |= factor.sign == PYTS_MA && !pyts_roots_beyond(factor, values, 1.02, work);
    }
    return near;
}

static bool inverse_energy_is_large(pyts_context *context, const pyts_model *model,
                                    const double *coefficients, ptrdiff_t length) {
    const int q = model->ma.degree, stretch = PYTS_MAX(q, 256);
    const double *theta = pyts_model_expand(context, model, coefficients, PYTS_MA);
    double *weights = PYTS_NEW(context, double, q + stretch), energy = 0, peak = 0;
    if (context->status)
        return false;
    weights[q] = 1;
    for (ptrdiff_t t = 0; t < length && energy < LARGEST_INVERSE_ENERGY; t += stretch) {
        divide_by(&model->ma, theta, weights, q, q + stretch);
        double added = dot(weights + q, weights + q, (int)PYTS_MIN(stretch, length - t));
        energy += added;
        /* Stop when the weights have died, or have stopped growing too low to reach the limit. */
        if (added * (double)length < stretch ||
            (added <= peak &&
             energy + peak * (double)(length - t) / stretch < LARGEST_INVERSE_ENERGY))
            break;
        peak = fmax(peak, added);
        memmove(weights, weights + stretch, (size_t)q * sizeof(double));
        clear(weights + q, stretch);
    }
    return energy >= LARGEST_INVERSE_ENERGY;
}

pyts_start pyts_accurate_start(pyts_context *context, const pyts_model *model,
                               const double *coefficients, ptrdiff_t length) {
    /* Two roots at most can coincide in a model with two MA coefficients. */
    int roots = 0;
    for (int f = 0; f < model->factor_count; f++)
        roots += model->factors[f].sign == PYTS_MA ? model->factors[f].order : 0;
    if (roots < 2 || (roots == 2 && length <= PYTS_LONGEST_SAFE_LENGTH))
        return PYTS_START_AUTOMATIC;
    pyts_mark mark = context->top;
    double *work = PYTS_NEW(context, double, model->coefficient_count);
    bool large = work && has_root_near_circle(model, coefficients, work) &&
                 inverse_energy_is_large(context, model, coefficients, length);
    pyts_release(context, mark);
    return large ? PYTS_START_SQUARE_ROOT : PYTS_START_AUTOMATIC;
}

pyts_order pyts_layered_season(const pyts_model *model, const pyts_series *series) {
    const pyts_order none = {0}, regular = model->orders[0];
    pyts_order season = none;
    for (int i = 1; i < model->order_count; i++)
        if (model->orders[i].ar || model->orders[i].ma) {
            if (season.period)
                return none;
            season = model->orders[i];
        }
    const int size = PYTS_MAX(pyts_layer_size(regular), 1), own = pyts_layer_size(season);
    if (series->effect_count || PYTS_MAX(size, own) > PYTS_LARGEST_LAYER ||
        series->length < 2 * size)
        return none;
    if (!season
             .period) /* any cycle will do, and this one balances the work on cycles and seasons */
        season.period =
            (int)fmin(series->column_count > 4 ? 32 : 128, fmax(8, sqrt((double)series->length)));
    /* Sizes that are not unrolled pay only against a long memory. */
    if ((size > PYTS_UNROLLED_REGULAR || own > PYTS_UNROLLED_SEASONAL) &&
        model->memory < 5 * (size + own))
        return none;
    return season;
}

bool pyts_tail_is_in_reach(pyts_context *context, const pyts_model *model,
                           const pyts_series *series, const double *coefficients) {
    if (!series->tail || 2 * model->memory >= series->tail->capacity)
        return false;
    pyts_mark mark = context->top;
    double *work = PYTS_NEW(context, double, model->coefficient_count);
    bool in_reach = work;
    for (int f = 0; f < model->factor_count && in_reach; f++) {
        const pyts_factor factor = model->factors[f];
        const double steps = (series->tail->capacity - 2.0 * model->memory) / factor.period;
        in_reach = factor.sign == PYTS_AR ||
                   pyts_roots_beyond(factor, coefficients + factor.offset,
                                     pow(PYTS_TAIL_NEGLIGIBLE, -0.55 / steps), work);
    }
    pyts_release(context, mark);
    return in_reach;
}

bool pyts_has_scattered_gaps(const pyts_series *series) {
    return series->gap_count && !series->early_gaps && !series->effect_count &&
           series->length >= SHORTEST_FOR_PULSES;
}
