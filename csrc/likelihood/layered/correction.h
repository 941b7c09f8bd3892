/* The layered route's correction for the presample state. */
#ifndef PYTS_LIKELIHOOD_LAYERED_CORRECTION_H
#define PYTS_LIKELIHOOD_LAYERED_CORRECTION_H

#include "likelihood/layered/pass.h"

/* How much may cancel in a pivot for each observation. */
#define LARGEST_LOSS 1e3

typedef struct {
    matrix g, a, o; /* G, A and O, and then chol G, A inv(chol G)' and chol O */
} correction;

static inline void sum_own_products(const layered *self, const basis_products *products, matrix g,
                                    layer_sizes n) {
    EACH(i, n.regular)
        EACH(j, n.regular)
            g[i][j] = ZERO;
    for (int season = n.period - 1; season >= 0; season--) {
        EACH(i, n.regular)
            apply_transposed_companion(self->minus_ma, g[i], n.regular);
        transpose(g, n.regular);
        EACH(i, n.regular) {
            apply_transposed_companion(self->minus_ma, g[i], n.regular);
            EACH(j, n.regular)
                g[i][j] += products->values[season >= products->reached][i][j];
        }
    }
}

/* Sum C' H and C' C, and move `shared[0]` on to the first season in `with_next`. */
static inline void sum_shared_products(const layered *self, const basis_products *products,
                                       matrix ch, matrix cc, lane *with_next, layer_sizes n) {
    const int m = n.regular;
    matrix mixed[2], own[2]; /* shared' products, and that times shared, for both kinds of season */
    EACH(kind, 2)
        EACH(i, m)
            EACH(j, m) {
                mixed[kind][i][j] = own[kind][i][j] = ZERO;
                EACH(r, n.seasonal) {
                    mixed[kind][i][j] += self->shared[r][i] * products->values[kind][m + r][j];
                    EACH(l, n.seasonal)
                        own[kind][i][j] += self->shared[r][i] *
                                           products->values[kind][m + r][m + l] *
                                           self->shared[l][j];
                }
            }
    for (int season = 0; season < n.period; season++) { /* ch is kept transposed meanwhile */
        const bool later = season >= products->reached;
        EACH(i, m)
            apply_companion(self->regular.ar, ch[i], m),
                apply_companion(self->regular.ar, cc[i], m);
        transpose(cc, m);
        EACH(i, m) {
            apply_companion(self->regular.ar, cc[i], m);
            EACH(j, m) {
                ch[j][i] += later ? mixed[1][i][j] : mixed[0][i][j];
                cc[i][j] += own[later][i][j];
            }
            EACH(kind, 2)
                apply_transposed_companion(self->minus_ma, mixed[kind][i], m);
        }
        if (season)
            apply_companion(self->regular.ar, with_next, m);
    }
    transpose(ch, m);
}

/* Returns det G det O, or NaN where too many digits cancel. */
static inline lane make_correction(pyts_context *context, const pyts_sweep *sweep,
                                   const layered *self, const basis_products *products,
                                   correction *out, layer_sizes n) {
    const int m = n.regular;
    matrix cc;
    lane with_next[LARGEST_LAYER], loss = ZERO;
    EACH(i, m) {
        with_next[i] = n.seasonal ? self->shared[0][i] : ZERO;
        EACH(j, m)
            out->a[i][j] = cc[i][j] = ZERO;
    }
    sum_own_products(self, products, out->g, n);
    if (n.seasonal)
        sum_shared_products(self, products, out->a, cc, with_next, n);
    const lane variance =
        self->seasonal_variance *
        state_covariance(context, &self->regular, self->first_cycle.u[0], with_next, out->o, m);
    lane determinant = cholesky(out->g, m, &loss);
    EACH(i, m) {
        out->a[i][i] += 1;
        solve_lower(out->g, out->a[i], m);
        EACH(j, i + 1)
            out->o[i][j] += dot(out->a[i], out->a[j], m) - cc[i][j];
    }
    determinant *= cholesky(out->o, m, &loss);
    const bool accurate = !any_above(variance, largest_variance(sweep->start)) &&
                          !any_above(loss, LARGEST_LOSS * (double)sweep->series->length);
    return accurate ? determinant : splat(NAN);
}

/* parts[0] gets inv(chol G) b, and parts[1] inv(chol O) r. */
static inline void project_column(const layered *self, correction *fix, const lane *seasons,
                                  lane parts[2][LARGEST_LAYER], layer_sizes n) {
    const int m = n.regular;
    lane b[LARGEST_LAYER], c[LARGEST_LAYER];
    EACH(i, m)
        b[i] = c[i] = ZERO;
    for (int season = 0; season < n.period; season++) {
        const lane *early = seasons + (ptrdiff_t)season * season_width(n) + n.seasonal + m;
        const lane *late =
            seasons + (ptrdiff_t)(n.period - 1 - season) * season_width(n) + n.seasonal;
        apply_transposed_companion(self->minus_ma, b, m);
        if (n.seasonal)
            apply_companion(self->regular.ar, c, m);
        EACH(i, m) {
            b[i] += late[i];
            EACH(r, n.seasonal)
                c[i] += self->shared[r][i] * early[r];
        }
    }
    solve_lower(fix->g, b, m);
    EACH(i, m)
        parts[0][i] = b[i], parts[1][i] = dot(fix->a[i], b, m) - c[i];
    solve_lower(fix->o, parts[1], m);
}

static inline void expect_presample_state(const pyts_sweep *sweep, layered *self, correction *fix,
                                          lane (*parts)[2][LARGEST_LAYER], int m) {
    const int last = sweep->series->column_count - 1;
    lane rest[LARGEST_LAYER];
    EACH(i, m) {
        self->presample_state[i] = parts[last][0][i], rest[i] = parts[last][1][i];
        for (int j = 0; j < last; j++)
            self->presample_state[i] -= parts[j][0][i] * sweep->beta[j],
                rest[i] -= parts[j][1][i] * sweep->beta[j];
    }
    solve_upper(fix->o, rest, m);
    EACH(i, m)
        EACH(j, m)
            self->presample_state[i] -= fix->a[j][i] * rest[j];
    solve_upper(fix->g, self->presample_state, m);
}

#endif
