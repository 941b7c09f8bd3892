# cython: language_level=3, boundscheck=False
"""Another library's extension, which fits and forecasts without the GIL."""

from pyts_core.capi cimport pyts_api, pyts_import, pyts_shape

cdef const pyts_api *api = pyts_import()


def next_value(const double[::1] y):
    """Fit an ARIMA(0,1,1); return its coefficient and its forecast one step ahead."""
    cdef int[4] orders = [0, 1, 1, 1]
    cdef pyts_shape shape = pyts_shape(1, &orders[0])
    cdef double ma, sigma2, loglik, mean, variance
    cdef int converged, status
    with nogil:
        status = api.fit(shape, 0, &y[0], y.shape[0], &ma, &sigma2, &loglik, &converged)
        if not status:
            status = api.forecast(shape, &ma, &y[0], y.shape[0], 1, &mean, &variance)
    if status:
        raise ValueError(f"pyts_core returned status {status}.")
    return ma, mean
