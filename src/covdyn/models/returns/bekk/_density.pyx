"""Each day's log density of a vector of returns, and its slope in the covariance matrix."""

from covdyn.models.numerics._blocks cimport Lapack, Rows, rows, succeeded
from covdyn.models.numerics._build cimport build, lapack_for

cdef extern from "covdyn/models/numerics/kernels/recursion.h" nogil:
    void (*totals[2])(ptrdiff_t, ptrdiff_t, Rows, double*)

cdef extern from "covdyn/models/returns/bekk/returns.h" nogil:
    int (*returns_density[2])(
        ptrdiff_t, const Lapack*, ptrdiff_t, Rows, Rows, double, double*, double*, Rows
    )


def log_density(const double[:, ::1] g, const double[:, ::1] u, double nu, double[:, ::1] daily,
                double[:, ::1] slope):
    """Fill `daily` (2, T) with the terms (without constants) and u' G^-1 u, and `slope` (m, T).

    `g` is (m, 1 + T), with its start-up value first, and `u` is (n, T). The law is Student's with
    covariance G, or Gaussian if `nu` is 0. Return the sum of the terms, or None if a G is not
    positive definite.
    """
    cdef Py_ssize_t n = u.shape[0], days = u.shape[1]
    cdef const Lapack* lapack = lapack_for(n)
    cdef double total
    with nogil:
        status = returns_density[build()](
            n, lapack, days, rows(g, 1), rows(u), nu, &daily[0, 0], &daily[1, 0], rows(slope)
        )
    if not succeeded(status):
        return None
    totals[build()](1, days, rows(daily), &total)
    return total
