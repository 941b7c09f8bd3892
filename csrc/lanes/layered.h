/* pyts_sweep for a series without gaps and a model with one period, at a cost for each step that
 * does not depend on the period, nor on how near an MA root is to the unit circle.
 *
 * Undoing the regular layer from rest gives u + H x, where x is its unknown first state. Whitening
 * each season gives e = a + H x, with a white and H now whitened too. x is correlated with a: it is
 * C' a plus an independent part of covariance W = Var x - C' C. Integrating x out leaves, with
 *
 *     G = H' H,    b = H' e,    A = I + C' H,    r = A inv(G) b - C' e,    O = W + A inv(G) A',
 *
 * the sum of squares e' e - b' inv(G) b + r' inv(O) r, and the further determinant det G det O.
 *
 * A row of H is the basis of its cycle (cycles.h) times M^c for season c, and a row of C is the
 * basis times `shared` (layers.h) times T'^(period - 1 - c). So all their products follow from sums
 * over the cycles, by Horner's rule over the seasons. */
#ifndef PYTS_LANES_LAYERED_H
#define PYTS_LANES_LAYERED_H

#include "cycles.h"
#include "group.h"

/* How much may cancel in a pivot for each observation. */
#define LARGEST_LOSS 1e3
/* The rounding error allowed in the log-likelihood, in epsilons: in all, and for each observation.
 */
#define LARGEST_ERROR 1e5
#define ERROR_PER_OBSERVATION 100

typedef struct {
    layer regular, seasonal;
    lane minus_ma[MOST];
    cycle_gains first_cycle, cycle;
    square shared;
    lane seasonal_variance; /* of 1 / Phi(B) */
    cycle_column *columns;
    lane *errors;     /* [column][period] */
    lane start[MOST]; /* the expectation of x, for the series less its regression */
} layered;

/* The products of the basis, for the seasons that the last cycle reaches and for the others. */
typedef struct {
    lane values[2][2 * MOST][2 * MOST];
    int reached;
    lane growth; /* how much cancels when the basis is multiplied out: large at a double root */
} basis_products;

typedef struct {
    square g, a, o; /* G, A and O, and then chol G, A inv(chol G)' and chol O */
} correction;

OUT_OF_LINE void load_layer(const pyts_sweep *sweep, int first, int offset, pyts_order order,
                            layer *out, int size) {
    const int width = sweep->model->coefficient_count;
    EACH(j, size)
        out->ar[j] = out->ma[j] = ZERO;
    EACH_LANE(i) {
        const double *point =
            sweep->points + PYTS_MIN(first + i, sweep->count - 1) * width + offset;
        for (int j = 0; j < order.ar; j++)
            AT(out->ar[j], i) = point[j];
        for (int j = 0; j < order.ma; j++)
            AT(out->ma[j], i) = point[order.ar + j];
    }
}

static inline bool start_layers(pyts_context *context, const pyts_sweep *sweep, int first,
                                layered *self, layer_sizes n) {
    const pyts_order regular = sweep->model->orders[0];
    const int columns = sweep->series->column_count, width = n.period * season_width(n);
    load_layer(sweep, first, 0, regular, &self->regular, n.regular);
    load_layer(sweep, first, regular.ar + regular.ma, *sweep->season, &self->seasonal, n.seasonal);
    EACH(i, n.regular)
        self->minus_ma[i] = -self->regular.ma[i];
    self->columns = pyts_reserve(context, (size_t)columns, sizeof(cycle_column));
    self->errors = pyts_reserve(context, (size_t)columns * (size_t)n.period, sizeof(lane));
    lane *seasons = PYTS_NEW(context, lane, (ptrdiff_t)columns * width);
    if (context->status)
        return false;
    for (int j = 0; j < columns; j++) {
        self->columns[j].seasons = seasons + (ptrdiff_t)j * width;
        self->columns[j].last = ZERO;
        EACH(i, n.regular)
            self->columns[j].state[i] = ZERO;
    }
    cycle_gains *cycle = &self->first_cycle;
    self->seasonal_variance =
        start_season(context, &self->seasonal, cycle->u, cycle->v, n.seasonal);
    return !n.seasonal ||
           share_states(&self->regular, &self->seasonal, cycle->v + 1, self->shared, n);
}

static inline void restart_cycles(layered *self, int size) {
    EACH(i, size + 2)
        self->cycle.u[i] = self->first_cycle.u[i], self->cycle.v[i] = self->first_cycle.v[i];
}

static inline void add_cycle(const pyts_series *series, layered *self, group *own,
                             const lane *weighted, ptrdiff_t time, int count, layer_sizes n) {
    for (int j = 0, stride; j < series->column_count; j++) {
        const double *values = column_values(series, j, time, &stride);
        lane *errors = self->errors + (ptrdiff_t)j * n.period;
        const lane squares = undo_cycle(&self->regular, &self->seasonal, &self->cycle, weighted,
                                        values, stride, count, self->columns + j, errors, n);
        add_product(own, j, j, squares * self->cycle.weight);
        if (j)
            add_row_products(own, j, j, self->errors, n.period, &self->cycle.weight, 0, count);
    }
}

static inline void keep_products(const cycle_basis *basis, lane out[][2 * MOST], int size) {
    EACH(i, size)
        EACH(j, i + 1)
            out[i][j] = out[j][i] = basis->products[i][j];
}

/* Sum e' e. Returns the sum of the logarithms of the seasons' variances. */
static inline lane run_cycles(pyts_context *context, const pyts_series *series, layered *self,
                              group *own, basis_products *products, layer_sizes n) {
    const double work = 20.0 * n.period * series->column_count * series->column_count;
    cycle_basis basis;
    lane product = splat(1), before = product;
    start_basis(self->minus_ma, &basis, n);
    restart_cycles(self, n.seasonal);
    products->growth = splat(1);
    EACH(i, n.regular)
        products->growth += dot(basis.power[i], basis.power[i], n.regular);
    products->reached = (int)((series->length - 1) % n.period) + 1;
    for (ptrdiff_t time = 0; time < series->length; time += n.period) {
        const int count = (int)PYTS_MIN(n.period, series->length - time);
        if (time + n.period >= series->length)
            keep_products(&basis, products->values[1], n.regular + n.seasonal), before = product;
        next_gains(&self->cycle, n.seasonal);
        next_basis(&self->seasonal, &self->cycle, &basis, n);
        add_cycle(series, self, own, basis.weighted, time, count, n);
        product *= self->cycle.variance;
        if (series->length > 4096 && pyts_should_stop(context, work))
            break;
    }
    keep_products(&basis, products->values[0], n.regular + n.seasonal);
    return n.seasonal ? logarithm(product) * (double)products->reached +
                            logarithm(before) * (double)(n.period - products->reached)
                      : ZERO;
}

static inline void sum_own_products(const layered *self, const basis_products *products, square g,
                                    layer_sizes n) {
    EACH(i, n.regular)
        EACH(j, n.regular)
            g[i][j] = ZERO;
    for (int season = n.period - 1; season >= 0; season--) {
        EACH(i, n.regular)
            retreat(self->minus_ma, g[i], n.regular);
        transpose(g, n.regular);
        EACH(i, n.regular) {
            retreat(self->minus_ma, g[i], n.regular);
            EACH(j, n.regular)
                g[i][j] += products->values[season >= products->reached][i][j];
        }
    }
}

/* Sum C' H and C' C, and move `shared[0]` on to the first season in `with_next`. */
static inline void sum_shared_products(const layered *self, const basis_products *products,
                                       square ch, square cc, lane *with_next, layer_sizes n) {
    const int m = n.regular;
    square mixed[2], own[2]; /* shared' products, and that times shared, for both kinds of season */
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
            advance(self->regular.ar, ch[i], m), advance(self->regular.ar, cc[i], m);
        transpose(cc, m);
        EACH(i, m) {
            advance(self->regular.ar, cc[i], m);
            EACH(j, m) {
                ch[j][i] += later ? mixed[1][i][j] : mixed[0][i][j];
                cc[i][j] += own[later][i][j];
            }
            EACH(kind, 2)
                retreat(self->minus_ma, mixed[kind][i], m);
        }
        if (season)
            advance(self->regular.ar, with_next, m);
    }
    transpose(ch, m);
}

/* Returns det G det O, or NaN where too many digits cancel. */
static inline lane make_correction(pyts_context *context, const pyts_sweep *sweep,
                                   const layered *self, const basis_products *products,
                                   correction *out, layer_sizes n) {
    const int m = n.regular;
    square cc;
    lane with_next[MOST], loss = ZERO;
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
    lane determinant = factor_square(out->g, m, &loss);
    EACH(i, m) {
        out->a[i][i] += 1;
        solve_lower(out->g, out->a[i], m);
        EACH(j, i + 1)
            out->o[i][j] += dot(out->a[i], out->a[j], m) - cc[i][j];
    }
    determinant *= factor_square(out->o, m, &loss);
    const bool accurate = !any_above(variance, largest_variance(sweep->start)) &&
                          !any_above(loss, LARGEST_LOSS * (double)sweep->series->length);
    return accurate ? determinant : splat(NAN);
}

/* parts[0] gets inv(chol G) b, and parts[1] inv(chol O) r. */
static inline void project_column(const layered *self, correction *fix, const lane *seasons,
                                  lane parts[2][MOST], layer_sizes n) {
    const int m = n.regular;
    lane b[MOST], c[MOST];
    EACH(i, m)
        b[i] = c[i] = ZERO;
    for (int season = 0; season < n.period; season++) {
        const lane *early = seasons + (ptrdiff_t)season * season_width(n) + n.seasonal + m;
        const lane *late =
            seasons + (ptrdiff_t)(n.period - 1 - season) * season_width(n) + n.seasonal;
        retreat(self->minus_ma, b, m);
        if (n.seasonal)
            advance(self->regular.ar, c, m);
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

static inline void expect_start(const pyts_sweep *sweep, layered *self, correction *fix,
                                lane (*parts)[2][MOST], int m) {
    const int last = sweep->series->column_count - 1;
    lane rest[MOST];
    EACH(i, m) {
        self->start[i] = parts[last][0][i], rest[i] = parts[last][1][i];
        for (int j = 0; j < last; j++)
            self->start[i] -= parts[j][0][i] * sweep->beta[j],
                rest[i] -= parts[j][1][i] * sweep->beta[j];
    }
    solve_upper(fix->o, rest, m);
    EACH(i, m)
        EACH(j, m)
            self->start[i] -= fix->a[j][i] * rest[j];
    solve_upper(fix->g, self->start, m);
}

/* False if some lane failed, or kept too few digits. */
static inline bool sweep_layers(pyts_context *context, const pyts_sweep *sweep, int first,
                                layered *self, group *own, layer_sizes n) {
    const int columns = sweep->series->column_count;
    lane (*parts)[2][MOST] = pyts_reserve(context, (size_t)columns, sizeof *parts);
    const double allowed = largest_variance(sweep->start) / LARGEST_SCHUR_VARIANCE *
                           (ERROR_PER_OBSERVATION + LARGEST_ERROR / (double)sweep->series->length);
    basis_products products;
    correction fix;
    if (!start_layers(context, sweep, first, self, n))
        return false;
    own->log_determinant = run_cycles(context, sweep->series, self, own, &products, n);
    if (context->status)
        return false;
    own->log_determinant += logarithm(make_correction(context, sweep, self, &products, &fix, n));
    if (!all_at_most(own->log_determinant * 0, 0))
        return false;
    for (int j = 0; j < columns; j++) {
        const lane before = own->products[j * columns + j];
        project_column(self, &fix, self->columns[j].seasons, parts[j], n);
        for (int i = 0; i <= j; i++)
            add_product(own, j, i,
                        dot(parts[j][1], parts[i][1], n.regular) -
                            dot(parts[j][0], parts[i][0], n.regular));
        const lane after = own->products[j * columns + j];
        if (!all_at_most((before - after) * products.growth - allowed * after, 0))
            return false;
    }
    if (sweep->error_changes)
        expect_start(sweep, self, &fix, parts, n.regular);
    return true;
}

OUT_OF_LINE void load_residuals(const pyts_sweep *sweep, ptrdiff_t time, int count, double *out) {
    const int last = sweep->series->column_count - 1;
    memcpy(out, sweep->series->columns[last] + time, (size_t)count * sizeof(double));
    for (int j = 0, stride; j < last; j++) {
        const double *values = column_values(sweep->series, j, time, &stride);
        for (int t = 0; t < count; t++)
            out[t] -= sweep->beta[j] * values[t * stride];
    }
}

/* Turn the errors in `left` into changes from the first point's, and put those of the cycle's
 * variance at `slot`. */
OUT_OF_LINE void compare_cycle(const pyts_sweep *sweep, const layered *all, group *groups, int at,
                               int count, int slot) {
    const double weight = AT(all->cycle.weight, 0), *base = (const double *)(groups->left + at);
    for (int g = group_count(sweep) - 1; g >= 0; g--) {
        lane *left = groups[g].left, *right = groups[g].right;
        for (int t = 0; t < count; t++) {
            const lane change = left[at + t] - base[t * PYTS_LANES];
            left[at + t] = change, right[at + t] = change * weight;
        }
        left[slot] = (all[g].cycle.variance - AT(all->cycle.variance, 0)) * weight;
        right[slot] = left[slot] * (double)count;
    }
}

/* Undo the layers again, from the expected start, and compare each point's errors with the first's.
 * Only the variances that the seasons give enter; those of the start would take a filter. */
static inline void add_layered_changes(pyts_context *context, const pyts_sweep *sweep, layered *all,
                                       group *groups, int block, layer_sizes n) {
    double *residuals = pyts_reserve(context, (size_t)block, sizeof(double));
    for (int g = 0; g < group_count(sweep) && residuals; g++) {
        restart_cycles(all + g, n.seasonal);
        for (int season = 0; season < n.period; season++)
            EACH(i, n.seasonal)
                all[g].columns->seasons[season * season_width(n) + i] = ZERO;
        EACH(i, n.regular)
            all[g].columns->state[i] = all[g].start[i];
        all[g].columns->last = ZERO;
    }
    for (ptrdiff_t time = 0; time < sweep->series->length && !context->status; time += block) {
        const int steps = (int)PYTS_MIN(block, sweep->series->length - time);
        load_residuals(sweep, time, steps, residuals);
        for (int at = 0; at < steps; at += n.period) {
            const int count = PYTS_MIN(n.period, steps - at);
            for (int g = 0; g < group_count(sweep); g++) {
                next_gains(&all[g].cycle, n.seasonal);
                undo_cycle(&all[g].regular, &all[g].seasonal, &all[g].cycle, NULL, residuals + at,
                           1, count, all[g].columns, groups[g].left + at, n);
            }
            compare_cycle(sweep, all, groups, at, count, block + at / n.period);
        }
        add_changes(sweep, groups, 0, steps, false);
        if (n.seasonal)
            add_changes(sweep, groups, block, (steps + n.period - 1) / n.period, true);
        pyts_should_stop(context, 30.0 * steps * sweep->count);
    }
}

static inline bool sweep_sized(pyts_context *context, pyts_sweep *sweep, layer_sizes n) {
    const int cycles = (2 * PYTS_BLOCK + n.period - 1) / n.period, block = cycles * n.period;
    group *groups = pyts_reserve(context, (size_t)group_count(sweep), sizeof(group));
    layered *all = pyts_reserve(context, (size_t)group_count(sweep), sizeof(layered));
    for (int g = 0; g < group_count(sweep); g++)
        if (context->status || make_group(context, sweep, groups + g, block + cycles) ||
            !sweep_layers(context, sweep, g * PYTS_LANES, all + g, groups + g, n))
            return false;
    if (sweep->error_changes)
        add_layered_changes(context, sweep, all, groups, block, n);
    sweep->used = sweep->series->length;
    report(sweep, groups);
    return true;
}

/* The common sizes are constants, so that their loops unroll and their vectors stay in registers.
 */
#if PYTS_LANES > 1
#define UNROLLED(m, r)                                                                             \
    __attribute__((flatten)) static bool sweep_##m##r(pyts_context *context, pyts_sweep *sweep) {  \
        return sweep_sized(context, sweep, (layer_sizes){m, r, sweep->season->period});            \
    }
/* clang-format off */
UNROLLED(1, 0) UNROLLED(1, 1) UNROLLED(1, 2)
UNROLLED(2, 0) UNROLLED(2, 1) UNROLLED(2, 2)
UNROLLED(3, 0) UNROLLED(3, 1) UNROLLED(3, 2)
static bool (*const UNROLLED_SWEEPS[PYTS_UNROLLED_REGULAR][PYTS_UNROLLED_SEASONAL + 1])(
    pyts_context *, pyts_sweep *) = {{sweep_10, sweep_11, sweep_12},
                                     {sweep_20, sweep_21, sweep_22},
                                     {sweep_30, sweep_31, sweep_32}};
/* clang-format on */
#endif

static bool run_layered_sweep(pyts_context *context, pyts_sweep *sweep) {
    const layer_sizes n = {PYTS_MAX(pyts_layer_size(sweep->model->orders[0]), 1),
                           pyts_layer_size(*sweep->season), sweep->season->period};
#if PYTS_LANES > 1
    if (n.regular <= PYTS_UNROLLED_REGULAR && n.seasonal <= PYTS_UNROLLED_SEASONAL)
        return UNROLLED_SWEEPS[n.regular - 1][n.seasonal](context, sweep);
#endif
    return sweep_sized(context, sweep, n);
}

/* False if the filter has to do it after all. */
static bool sweep_layered(pyts_context *context, pyts_sweep *sweep) {
    pyts_mark mark = context->top;
    pyts_flush_subnormals(context, true);
    const bool done = run_layered_sweep(context, sweep);
    if (done)
        sweep->routes_taken |= pyts_route_bit(PYTS_ROUTE_LAYERED);
    pyts_flush_subnormals(context, false);
    pyts_release(context, mark);
    return done;
}

#endif
