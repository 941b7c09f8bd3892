/* The layered route's pass through the data. */
#ifndef PYTS_LIKELIHOOD_LAYERED_PASS_H
#define PYTS_LIKELIHOOD_LAYERED_PASS_H

#include "likelihood/kernels/group.h"
#include "likelihood/layered/cycles.h"

typedef struct {
    layer regular, seasonal;
    lane minus_ma[LARGEST_LAYER];
    cycle_gains first_cycle, cycle;
    matrix shared;
    lane seasonal_variance; /* of 1 / Phi(B) */
    cycle_column *columns;
    lane *errors;                        /* [column][period] */
    lane presample_state[LARGEST_LAYER]; /* the expectation of x, for the series less its regression
                                          */
} layered;

/* The products of the basis, for the seasons that the last cycle reaches and for the others. */
typedef struct {
    lane values[2][2 * LARGEST_LAYER][2 * LARGEST_LAYER];
    int reached;
    lane growth; /* how much cancels when the basis is multiplied out: large at a double root */
} basis_products;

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
           cross_covariance(&self->regular, &self->seasonal, cycle->v + 1, self->shared, n);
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

#endif
