# The C interface for Cython: `from pyts_core.capi cimport ...`. pyts_core.h documents it, and
# pyts_core.get_include() gives its folder.

cdef extern from "pyts_core.h":
    enum:
        PYTS_API_VERSION
        PYTS_API_OK
        PYTS_API_NO_MEMORY
        PYTS_API_NOT_COMPUTABLE
        PYTS_API_NO_VARIATION
        PYTS_API_BAD_ARGUMENT

    ctypedef struct pyts_shape:
        int periods
        const int *orders

    ctypedef struct pyts_api:
        int version
        int (*autocovariances)(const double *, ptrdiff_t, int, double *) noexcept nogil
        int (*weights)(pyts_shape, const double *, int, ptrdiff_t, double *) noexcept nogil
        int (*loglik)(
            pyts_shape, const double *, double, const double *, ptrdiff_t, double *) noexcept nogil
        int (*fit)(
            pyts_shape, int, const double *, ptrdiff_t, double *, double *, double *, int *
        ) noexcept nogil
        int (*forecast)(
            pyts_shape, const double *, const double *, ptrdiff_t, ptrdiff_t, double *, double *
        ) noexcept nogil

    const pyts_api *pyts_import() except NULL
