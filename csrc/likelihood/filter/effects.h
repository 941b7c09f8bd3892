/* Builds the columns of effects (likelihood/effect.h) block by block. A column is inactive, and
 * costs nothing, while it is zero. */
#ifndef PYTS_LIKELIHOOD_FILTER_EFFECTS_H
#define PYTS_LIKELIHOOD_FILTER_EFFECTS_H

#include "likelihood/filter/state.h"

/* Inputs are of order 1. A column becomes inactive once all that it holds has this sum of squares.
 */
#define NEGLIGIBLE_SQUARES 1e-40

/* The next steps <= PYTS_BLOCK values, from `time`, of response = input / decay(B) and of the
 * regressor w = response + level. Nothing of w precedes time 0. */
static inline void extend_effect(const filter *state, effect_column *own, ptrdiff_t time,
                                 int steps) {
    const pyts_effect effect = *own->effect;
    const int p = state->model->ar.degree;
    lane *response = own->response + own->order, *w = own->regressor + p;
    memmove(own->response, own->response + own->steps, (size_t)own->order * sizeof(lane));
    memmove(own->regressor, own->regressor + own->steps, (size_t)p * sizeof(lane));
    for (int t = 0; t < steps; t++) {
        const ptrdiff_t place = time + t - effect.first;
        lane value = splat(place >= 0 && place < effect.count ? effect.input[place] : 0);
        for (int j = 0; j < own->order; j++)
            value += own->decay[j] * response[t - 1 - j];
        response[t] = value;
        w[t] = time + t < 0 ? ZERO : value + own->level;
    }
    own->steps = steps;
}

static inline void start_effect(pyts_context *context, filter *state, const lane *coefficients,
                                const pyts_effect *effect, effect_column *own) {
    const pyts_model *model = state->model;
    *own = (effect_column){.effect = effect};
    if (effect->decay >= 0) {
        const pyts_factor factor = model->factors[model->noise_factor_count + effect->decay];
        own->order = factor.order;
        own->decay = coefficients + factor.offset;
    }
    lane at_one = splat(1);
    for (int j = 0; j < own->order; j++)
        at_one -= own->decay[j];
    own->level = effect->level / at_one;
    own->response = PYTS_NEW(context, lane, own->order + PYTS_BLOCK);
    own->regressor = PYTS_NEW(context, lane, model->ar.degree + PYTS_BLOCK);
    if (context->status || effect->innovation)
        return;
    for (ptrdiff_t time = PYTS_MIN(effect->first, 0); time < state->time; time += own->steps)
        extend_effect(state, own, time, (int)PYTS_MIN(PYTS_BLOCK, state->time - time));
    own->active = true;
}

static inline bool has_died_out(const filter *state, const effect_column *own, int column) {
    const lane *response = own->response + own->steps, *w = own->regressor + own->steps;
    const lane *predicted = predictions(state, column);
    return !any_above(dot(response, response, own->order) + dot(w, w, state->model->ar.degree) +
                          dot(predicted, predicted, state->model->state_size + 1),
                      NEGLIGIBLE_SQUARES);
}

/* Fill the column's z for the next steps; false if it is inactive throughout. */
static inline bool load_effect(filter *state, effect_column *own, int column, int steps) {
    const pyts_effect effect = *own->effect;
    const pyts_support ar = state->model->ar;
    const ptrdiff_t count = effect.innovation ? state->model->ma.degree + 1 : effect.count;
    const ptrdiff_t place = state->time - effect.first;
    const bool has_input = effect.level != 0 || (place + steps > 0 && place < count);
    if (!has_input && own->active && has_died_out(state, own, column)) {
        clear(predictions(state, column) - state->window_offset, state->window_length);
        own->active = false;
    }
    own->active |= has_input;
    if (!own->active)
        return false;
    lane *z = state->errors + column * PYTS_BLOCK;
    if (effect.innovation) { /* phi(B) delta(B) psi(B) = theta(B) */
        for (int t = 0; t < steps; t++)
            z[t] = place + t >= 0 && place + t < count ? state->theta[place + t] : ZERO;
        return true;
    }
    extend_effect(state, own, state->time, steps);
    const lane *w = own->regressor + ar.degree;
    memcpy(z, w, (size_t)steps * sizeof(lane));
    for (int j = 0; j < ar.count; j++)
        add_scaled(z, w - ar.lags[j], state->phi[ar.lags[j]], steps);
    return true;
}

#endif
