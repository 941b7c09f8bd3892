#include "selection/stepwise.h"

#include <math.h>
#include <string.h>
#include <time.h>

#include "selection/score.h"

#define MOST_FACTORS 32
#define LONG_SERIES 60
/* Criteria this close are a tie, which should not decide where the walk goes. */
#define TIE 0.25
#define ANOTHER_PEAK 0.3

/* The first can always be fitted. The last two get a long series out of local optima; on a short
 * one they only find ways to overfit. */
static const int openings[][4] = {{0, 0, 0, 0}, {1, 1, 1, 1}, {1, 0, 1, 0},
                                  {0, 1, 0, 1}, {2, 2, 0, 1}, {4, 0, 1, 0}};

/* Moves in (P, Q) and then in (p, q), in the order in which they are tried. */
static const int steps[8][2] = {{-1, 0},  {0, -1}, {1, 0},  {0, 1},
                                {-1, -1}, {-1, 1}, {1, -1}, {1, 1}};

double pyts_clock(void) {
    struct timespec now = {0};
    timespec_get(&now, TIME_UTC);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static int total_order(pyts_choice shape) {
    return shape.orders[0] + shape.orders[1] + shape.orders[2] + shape.orders[3];
}

static bool is_allowed(const pyts_board *board, pyts_choice shape) {
    for (int f = 0; f < 4; f++)
        if (shape.orders[f] < 0 || shape.orders[f] > board->highest[f])
            return false;
    return board->series[shape.constant] && total_order(shape) <= board->max_order;
}

static pyts_status make_model(pyts_context *context, const pyts_board *board, const int *orders,
                              pyts_model *model) {
    pyts_order parts[] = {
        {.ar = orders[0], .differences = board->d, .ma = orders[1], .period = 1},
        {.ar = orders[2], .differences = board->D, .ma = orders[3], .period = board->period}};
    pyts_model_make(context, parts, orders[2] || board->D || orders[3] ? 2 : 1, model);
    for (int j = 0; j < board->decay_count && !context->status; j++)
        pyts_model_add_decay(context, model, board->decays[j]);
    return context->status;
}

/* Each factor is judged in its own variable. One seasonal MA root on the circle is a fixed seasonal
 * pattern, which forecasts well on M3; any other root within 1% of the circle forecasts badly.
 * Long series can tell a nearer root from the circle. */
static void apply_root_rule(const pyts_board *board, const double *moduli,
                            pyts_candidate *candidate) {
    double limit = fmax(0.99, 1 - 10.0 / (double)board->observations);
    candidate->verdict = PYTS_KEPT;
    for (int f = 0; f < 3 && !candidate->verdict; f++)
        if (candidate->shape.orders[f] && (candidate->modulus = *moduli++) > limit)
            candidate->verdict = (pyts_verdict)(PYTS_AR_ROOT + f);
    /* The last coefficient is the product of the inverse roots. */
    if (!candidate->verdict && candidate->shape.orders[3] > 1 &&
        (candidate->modulus = fabs(candidate->coefficients[total_order(candidate->shape) - 1])) >
            limit * limit)
        candidate->verdict = PYTS_SEASONAL_MA_ROOTS;
}

void pyts_judge(pyts_context *context, const pyts_board *board, pyts_candidate *candidate) {
    pyts_choice shape = candidate->shape;
    int count = total_order(shape) + board->plain_count[shape.constant];
    candidate->criterion = INFINITY;
    candidate->log_likelihood = -INFINITY;
    candidate->verdict = PYTS_TOO_SHORT;
    if (total_order(shape) && count + 2 > board->observations)
        return;

    pyts_mark mark = context->top;
    pyts_model model;
    double moduli[MOST_FACTORS], value = NAN;
    if (!make_model(context, board, shape.orders, &model))
        pyts_score(context, &model, board->series[shape.constant], candidate->coefficients, moduli,
                   &value);
    pyts_release(context, mark);
    candidate->verdict = PYTS_NO_LIKELIHOOD;
    if (context->status || !isfinite(value))
        return;
    candidate->log_likelihood = value;
    candidate->criterion = -2 * value + board->penalties[count];
    apply_root_rule(board, moduli, candidate);
}

const pyts_candidate *pyts_find_candidate(const pyts_board *board, pyts_choice shape) {
    const pyts_candidate *each = board->latest;
    while (each && memcmp(&each->shape, &shape, sizeof shape))
        each = each->previous;
    return each;
}

/* Take the origin's coefficients, cut or padded with zeros factor by factor. */
static void inherit(const pyts_board *board, const pyts_candidate *origin,
                    pyts_candidate *candidate) {
    double *to = candidate->coefficients;
    const double *from = origin ? origin->coefficients : board->decay_start;
    for (int f = 0; f < 4; f++) {
        int had = origin ? origin->shape.orders[f] : 0, has = candidate->shape.orders[f];
        for (int j = 0; j < had && j < has; j++)
            to[j] = from[j];
        to += has;
        from += had;
    }
    for (int j = 0; j < board->decay_width; j++)
        to[j] = from[j];
}

/* Whether two candidates with the same mixed regular part have different estimates of it. */
static bool is_on_another_peak(const pyts_candidate *known, const pyts_candidate *origin) {
    const int p = known->shape.orders[0], q = known->shape.orders[1];
    if (!origin || !p || !q || origin->shape.orders[0] != p || origin->shape.orders[1] != q)
        return false;
    for (int j = 0; j < p + q; j++)
        if (fabs(known->coefficients[j] - origin->coefficients[j]) > ANOTHER_PEAK)
            return true;
    return false;
}

bool pyts_visit(pyts_context *context, pyts_board *board, pyts_choice shape,
                const pyts_candidate *origin) {
    const pyts_candidate *known = pyts_find_candidate(board, shape);
    if (context->status || !is_allowed(board, shape) ||
        (known && !is_on_another_peak(known, origin)))
        return false;
    if (board->best && pyts_clock() >= board->deadline) {
        board->out_of_time = true;
        return false;
    }
    int width = total_order(shape) + board->decay_width;
    pyts_candidate *candidate = PYTS_NEW(board->storage, pyts_candidate, 1);
    double *coefficients = PYTS_NEW(board->storage, double, width);
    if (!candidate || !coefficients) {
        pyts_fail(context, PYTS_NO_MEMORY);
        return false;
    }
    *candidate = (pyts_candidate){
        .shape = shape, .width = width, .coefficients = coefficients, .previous = board->latest};
    inherit(board, origin, candidate);
    pyts_judge(context, board, candidate);
    if (known && (candidate->verdict || !(candidate->criterion < known->criterion - TIE)))
        return false;
    board->latest = candidate;
    if (candidate->verdict || (board->best && candidate->criterion >= board->best->criterion))
        return false;
    board->best = candidate;
    return true;
}

static bool move_on(pyts_context *context, pyts_board *board, pyts_candidate *here) {
    here->left = true;
    for (int move = 0; move < 16; move++) {
        pyts_choice shape = here->shape;
        int first = move < 8 ? 2 : 0;
        shape.orders[first] += steps[move % 8][0];
        shape.orders[first + 1] += steps[move % 8][1];
        if (pyts_visit(context, board, shape, here))
            return true;
    }
    pyts_choice other = here->shape;
    other.constant = !other.constant;
    return pyts_visit(context, board, other, here);
}

/* The best candidate that the walk has not yet left, if it is as good as the best of all. */
static pyts_candidate *next_origin(const pyts_board *board) {
    pyts_candidate *found = NULL;
    for (pyts_candidate *each = board->latest; each; each = each->previous)
        if (!each->verdict && !each->left && each->criterion <= board->best->criterion + TIE &&
            (!found || each->criterion <= found->criterion))
            found = each;
    return found;
}

void pyts_walk(pyts_context *context, pyts_board *board) {
    for (int i = 0; i < (board->observations >= LONG_SERIES ? 6 : 4); i++) {
        pyts_choice shape = {.constant = board->preferred};
        for (int f = 0; f < 4; f++)
            shape.orders[f] = PYTS_MIN(openings[i][f], board->highest[f]);
        pyts_visit(context, board, shape, NULL);
    }
    pyts_visit(context, board, (pyts_choice){.constant = !board->preferred}, NULL);
    for (pyts_candidate *here; (here = next_origin(board));)
        move_on(context, board, here);
}
