# The C kernels of the BEKK-type recursion.

from covdyn.models.numerics._blocks cimport Rows

cdef extern from "covdyn/models/numerics/kernels/recursion.h" nogil:
    ctypedef struct Lags:
        ptrdiff_t m, w, p, q, days
        const double* coefficients
        Rows x, sigma

    int (*advance[2])(const Lags*, const double*, ptrdiff_t, ptrdiff_t, const double*, Rows)
    int (*feed_forward[2])(const Lags*, Rows)
    int (*retrace[2])(const Lags*, Rows, double*, double*)


cdef inline Lags lags_of(const double[:, :, ::1] coefficients, const double[:, :, ::1] x,
                         const double[:, ::1] sigma) noexcept nogil:
    cdef Py_ssize_t p = x.shape[0], q = coefficients.shape[0] - p, days = x.shape[2]
    return Lags(
        x.shape[1], coefficients.shape[2], p, q, days, &coefficients[0, 0, 0],
        Rows(<double*>&x[0, 0, 0], days), Rows(<double*>&sigma[0, 0] + q, q + days),
    )
