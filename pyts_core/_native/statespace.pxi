# csrc/statespace/. Each matrix comes flattened, with one row for each time or a single one for all.


cdef csrc.pyts_varying varying(
    const double[:, ::1] values, Py_ssize_t width, Py_ssize_t length
) except *:
    require(values.shape[1] == width and (values.shape[0] == 1 or values.shape[0] >= length))
    return csrc.pyts_varying(values=&values[0, 0], stride=0 if values.shape[0] == 1 else width)


def kalman(
    tuple matrices, const double[:, ::1] y, const double[:, ::1] rows, int given, Py_ssize_t first
):
    cdef const double[:, ::1] start, start_covariance
    transition, drive, noise, observation, variances, start, start_covariance = matrices
    cdef Py_ssize_t length = y.shape[0], outputs = y.shape[1], size = start.shape[0]
    require(0 < size < 10_000 and 0 < outputs < 10_000 and 0 < start.shape[1] < 10_000)
    require(start_covariance.shape[0] == size and start_covariance.shape[1] == size)
    cdef Py_ssize_t count = rows.shape[1] // size
    require(0 <= first <= length and 0 <= given <= 2 and count < 10_000)
    cdef csrc.pyts_system system = csrc.pyts_system(
        size=size, outputs=outputs, unknowns=start.shape[1] - 1, length=length,
        transition=varying(transition, size * size, length), drive=varying(drive, size, length),
        noise=varying(noise, size * size, length),
        observation=varying(observation, outputs * size, length),
        variances=varying(variances, outputs, length),
        y=&y[0, 0], start=&start[0, 0], start_covariance=&start_covariance[0, 0])
    means, covariances = empty((length - first, count)), empty((length - first, count, count))
    cdef csrc.pyts_view view = csrc.pyts_view(
        count=count, rows=varying(rows, count * size, length), given=<csrc.pyts_given>given,
        first=first, means=start_of(means.ravel()), covariances=start_of(covariances.ravel()))
    cdef csrc.pyts_kalman_sums sums
    cdef Call call = Call.__new__(Call)
    with nogil:
        csrc.pyts_kalman(&call.context, &system, &view, &sums)
    try:
        call.finish()
    except NotComputable:
        raise NotComputable(sums.failure_time) from None
    return means, covariances, sums.squares, sums.log_determinant, sums.count
