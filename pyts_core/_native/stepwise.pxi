# csrc/likelihood/prepare.h and csrc/selection/stepwise.h


@cython.final
cdef class Prepared:
    """A series prepared once, for scoring models up to the orders `largest`."""

    cdef Call owner
    cdef csrc.pyts_series series
    cdef tuple arrays

    def __cinit__(
        self, tuple largest, const double[::1] y, const double[:, ::1] x, bint constant,
        tuple effects, tuple decays
    ):
        cdef Call call = call_with_model(largest, -1, decays)
        self.arrays = y, x, effects
        cdef csrc.pyts_data data
        call.describe_regression(y, x, constant, effects, &data)
        cdef double width = 5 + data.regressor_count + data.effect_count
        cdef PyThreadState *thread = release_if_long(y.shape[0] * width * width)
        csrc.pyts_prepare(&call.context, &call.model, &data, &self.series, &call.culprit)
        reacquire(thread)
        call.check()
        self.owner = call


cdef csrc.pyts_choice import_shape(shape) except *:
    cdef csrc.pyts_choice out
    out.orders[0], out.orders[1], out.orders[2], out.orders[3] = shape[:4]
    out.constant = bool(shape[4])
    return out


cdef tuple export_candidate(const csrc.pyts_candidate *each):
    cdef csrc.pyts_choice shape = each.shape
    cdef int *orders = shape.orders
    cdef int width = each.width if <int>each.verdict < <int>csrc.PYTS_TOO_SHORT else 0
    coefficients = [each.coefficients[j] for j in range(width)]
    return (
        (orders[0], orders[1], orders[2], orders[3], each.shape.constant == 1),
        (each.criterion, each.log_likelihood, coefficients, <int>each.verdict, each.modulus),
    )


@cython.final
cdef class Board:
    """The candidates of one search. `choices` has (constant, Prepared, parameter count)."""

    cdef Call owner
    cdef csrc.pyts_board board
    cdef int decays[32]
    cdef tuple arrays

    def __cinit__(
        self, space, list choices, const double[::1] penalties, tuple decays,
        const double[::1] decay_start, Py_ssize_t observations, double seconds
    ):
        cdef csrc.pyts_board *board = &self.board
        cdef Prepared prepared
        cdef bint constant
        self.owner, self.arrays = Call.__new__(Call), (choices, penalties, decay_start)
        board.storage = &self.owner.context
        board.d, board.D, board.period, highest, board.max_order = space[:5]
        board.highest[0], board.highest[1], board.highest[2], board.highest[3] = highest
        board.observations, board.preferred = observations, bool(choices[0][0])
        for constant, prepared, count in choices:
            require(0 < count < penalties.shape[0] - board.max_order)
            board.series[constant], board.plain_count[constant] = &prepared.series, count
        require(len(decays) <= 28 and sum(decays) == decay_start.shape[0])
        for j, order in enumerate(decays):
            self.decays[j] = order
        board.decays, board.decay_count, board.decay_width = self.decays, len(decays), sum(decays)
        board.penalties, board.decay_start = &penalties[0], &decay_start[0]
        board.deadline = csrc.pyts_clock() + seconds

    @property
    def out_of_time(self):
        return self.board.out_of_time

    cdef list scored_since(self, const csrc.pyts_candidate *known):
        cdef const csrc.pyts_candidate *each = self.board.latest
        found = []
        while each != known:
            found.append(export_candidate(each))
            each = each.previous
        return found[::-1]

    def walk(self):
        cdef Call call = Call.__new__(Call)
        cdef const csrc.pyts_candidate *known = self.board.latest
        with nogil:
            csrc.pyts_walk(&call.context, &self.board)
        call.finish()
        return self.scored_since(known)

    def visit(self, shape, origin):
        cdef Call call = Call.__new__(Call)
        cdef const csrc.pyts_candidate *known = self.board.latest
        cdef const csrc.pyts_candidate *start = NULL
        cdef csrc.pyts_choice target = import_shape(shape)
        if origin is not None:
            start = csrc.pyts_find_candidate(&self.board, import_shape(origin))
        with nogil:
            csrc.pyts_visit(&call.context, &self.board, target, start)
        call.finish()
        return self.scored_since(known)

    def judge(self, shape, double[::1] start):
        """Score a candidate again from `start`, without recording it."""
        cdef Call call = Call.__new__(Call)
        cdef const csrc.pyts_candidate *known = csrc.pyts_find_candidate(
            &self.board, import_shape(shape))
        require(known != NULL and known.width == start.shape[0])
        cdef csrc.pyts_candidate again = known[0]
        again.coefficients = &start[0]
        with nogil:
            csrc.pyts_judge(&call.context, &self.board, &again)
        call.finish()
        return export_candidate(&again)
