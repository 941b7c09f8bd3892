# csrc/innovations.h and csrc/forecast.h. A state crosses as (u, v, predictions, recent, columns,
# excess), with `columns` flat.


def likelihood_terms(tuple orders, const double[::1] coefficients, const double[::1] y):
    cdef Call call = call_with_model(orders, coefficients.shape[0])
    cdef csrc.pyts_data data
    cdef double norm = 0, log_determinant = 0
    cdef ptrdiff_t used = 0
    call.describe(y, &data)
    with nogil:
        csrc.pyts_likelihood_terms(
            &call.context, &call.model, &coefficients[0], &data, &norm, &log_determinant, &used)
    call.finish()
    return norm, log_determinant, used


cdef tuple export_state(const csrc.pyts_model *model, const csrc.pyts_state *state):
    return (
        copied(state.u, model.reach + 1),
        copied(state.v, model.reach + 1),
        copied(state.predictions, model.reach),
        copied(state.recent, model.ar.degree + model.differences.degree),
        copied(state.columns, <Py_ssize_t>(state.excess + state.diffuse) * model.reach),
        state.excess,
    )


cdef double *sized(const double[::1] values, Py_ssize_t count) except? NULL:
    require(values.shape[0] == count)
    return <double *>&values[0]


cdef int import_state(const csrc.pyts_model *model, arrays, csrc.pyts_state *state) except -1:
    """Point `state` into the arrays, which the caller keeps alive."""
    u, v, predictions, recent, columns, state.excess = arrays
    state.diffuse = len(columns) // max(model.reach, 1) - state.excess
    require(state.excess >= 0 and state.diffuse >= 0)
    state.u = sized(u, model.reach + 1)
    state.v = sized(v, model.reach + 1)
    state.predictions = sized(predictions, model.reach)
    state.recent = sized(recent, model.ar.degree + model.differences.degree)
    state.columns = sized(columns, <Py_ssize_t>(state.excess + state.diffuse) * model.reach)
    return 0


def innovations(
    tuple orders,
    const double[::1] coefficients,
    const double[::1] y,
    double[::1] predictions=None,
    double[::1] variances=None,
):
    cdef Call call = call_with_model(orders, coefficients.shape[0])
    cdef csrc.pyts_data data
    cdef csrc.pyts_state state
    call.describe(y, &data)
    cdef double *first = NULL if predictions is None else sized(predictions, y.shape[0])
    cdef double *second = NULL if predictions is None else sized(variances, y.shape[0])
    with nogil:
        csrc.pyts_innovations(
            &call.context, &call.model, &coefficients[0], &data, first, second, &state)
    call.check()
    return export_state(&call.model, &state)


def forecast(tuple orders, const double[::1] coefficients, arrays, Py_ssize_t horizon):
    cdef Call call = call_with_model(orders, coefficients.shape[0])
    cdef csrc.pyts_state state
    import_state(&call.model, arrays, &state)
    means, variances = empty(horizon), empty(horizon)
    cdef double *first = start_of(means)
    cdef double *second = start_of(variances)
    with nogil:
        csrc.pyts_forecast(
            &call.context, &call.model, &coefficients[0], &state, horizon, first, second)
    call.finish()
    return means, variances


def forecast_errors(tuple orders, const double[::1] coefficients, arrays, double[:, ::1] shocks):
    cdef Call call = call_with_model(orders, coefficients.shape[0])
    cdef csrc.pyts_state state
    import_state(&call.model, arrays, &state)
    cdef Py_ssize_t horizon = shocks.shape[0] - state.excess, paths = shocks.shape[1]
    require(horizon > 0 and 0 < paths < 2**31)
    with nogil:
        csrc.pyts_forecast_errors(
            &call.context, &call.model, &coefficients[0], &state, horizon, paths, &shocks[0, 0])
    call.finish()
