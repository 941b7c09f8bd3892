/* The layered route's pass through the data, as if the presample state were zero. It gives e' e,
 * and the sums from which correction.h makes up for that state. */
#ifndef PYTS_LIKELIHOOD_LAYERED_PASS_H
#define PYTS_LIKELIHOOD_LAYERED_PASS_H

#include "likelihood/kernels/group.h"
#include "likelihood/layered/cycles.h"

/* A shorter series is over before an interrupt could matter. */
#define SHORTEST_INTERRUPTIBLE 4096

/* The layers of one group of points. */
typedef struct {
    layer regular, seasonal;
    lane minus_ma[LARGEST_LAYER]; /* the first column of M */
    cycle_gains first_cycle, cycle;
    matrix shared;                       /* [R][m], from cross_covariance */
    lane seasonal_variance;              /* of 1 / Phi(B) */
    cycle_column *columns;               /* [column_count] */
    lane *errors;                        /* [column_count][s]: of the current cycle */
    lane presample_state[LARGEST_LAYER]; /* E x, given the series less its regression */
} layered;

/* The last cycle may be incomplete. A long season is in it, and a short one is not. */
typedef enum { LONG_SEASON, SHORT_SEASON, SEASON_KINDS } season_kind;

/* For each kind of season, the sum over its cycles of the whitened basis' outer products. */
typedef struct {
    lane values[SEASON_KINDS][2 * LARGEST_LAYER][2 * LARGEST_LAYER]; /* [m + R][m + R] */
    int long_seasons;                                                /* how many; they come first */
    lane growth; /* how much cancels when the basis is multiplied out: large at a double root */
} basis_products;

static inline season_kind kind_of(const basis_products *products, int season) {
    return season >= products->long_seasons ? SHORT_SEASON : LONG_SEASON;
}

/* The coefficients from `offset` on, of the points from `first` on, padded with zeros to `size`. */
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

/* False if memory runs out, or the covariance of the two layers' states converges too slowly. */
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
           cross_covariance(&self->regular, &self->seasonal, cycle->v + 1, self->shared, n);
}

static inline void restart_cycles(layered *self, int size) {
    EACH(i, size + 2) {
        self->cycle.u[i] = self->first_cycle.u[i];
        self->cycle.v[i] = self->first_cycle.v[i];
    }
}

/* Filter `count` values of every column from `time`, and add their cross-products over F. */
static inline void add_cycle(const pyts_series *series, layered *self, group *own,
                             const lane *weighted, ptrdiff_t time, int count, layer_sizes n) {
    for (int j = 0, stride; j < series->column_count; j++) {
        const double *values = column_values(series, j, time, &stride);
        lane *errors = self->errors + (ptrdiff_t)j * n.period;
        const lane squares = filter_cycle(&self->regular, &self->seasonal, &self->cycle, weighted,
                                          values, stride, count, self->columns + j, errors, n);
        add_product(own, j, j, squares * self->cycle.weight);
        if (j)
            add_row_products(own, j, j, self->errors, n.period, &self->cycle.weight, 0, count);
    }
}

static inline void keep_products(const cycle_basis *basis, lane out[][2 * LARGEST_LAYER],
                                 int size) {
    EACH(i, size)
        EACH(j, i + 1)
            out[i][j] = out[j][i] = basis->products[i][j];
}

/* Sum e' e into own->products. Returns the sum over time of log F. */
static inline lane run_cycles(pyts_context *context, const pyts_series *series, layered *self,
                              group *own, basis_products *products, layer_sizes n) {
    const double work = 20.0 * n.period * series->column_count * series->column_count;
    cycle_basis basis;
    lane long_product = splat(1), short_product = splat(1); /* of a season's variances */
    start_basis(self->minus_ma, &basis, n);
    restart_cycles(self, n.seasonal);
    products->growth = splat(1);
    EACH(i, n.regular)
        products->growth += dot(basis.power[i], basis.power[i], n.regular);
    products->long_seasons = (int)((series->length - 1) % n.period) + 1;
    for (ptrdiff_t time = 0; time < series->length; time += n.period) {
        const int count = (int)PYTS_MIN(n.period, series->length - time);
        if (time + n.period >= series->length) {
            keep_products(&basis, products->values[SHORT_SEASON], n.regular + n.seasonal);
            short_product = long_product;
        }
        next_gains(&self->cycle, n.seasonal);
        next_basis(&self->seasonal, &self->cycle, &basis, n);
        add_cycle(series, self, own, basis.weighted, time, count, n);
        long_product *= self->cycle.variance;
        if (series->length > SHORTEST_INTERRUPTIBLE && pyts_should_stop(context, work))
            break;
    }
    keep_products(&basis, products->values[LONG_SEASON], n.regular + n.seasonal);
    if (!n.seasonal)
        return ZERO;
    return logarithm(long_product) * (double)products->long_seasons +
           logarithm(short_product) * (double)(n.period - products->long_seasons);
}

#endif
