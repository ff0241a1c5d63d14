"""The log density of a vector of returns, and its slope in the covariance matrix G.

The distribution is Student's with covariance G, or Gaussian if `nu` is 0.
"""

from libc.math cimport isfinite, lgamma, log, pi

from covdyn.models.numerics._bfgs cimport Objective
from covdyn.models.numerics._blocks cimport Lapack, Rows, rows, succeeded
from covdyn.models.numerics._build cimport build, lapack_for
from covdyn.models.numerics._digamma cimport digamma
from covdyn.models.numerics._sweep cimport Sweep

cdef extern from "covdyn/models/returns/bekk/returns.h" nogil:
    int (*returns_density[2])(
        ptrdiff_t, const Lapack*, ptrdiff_t, Rows, Rows, double, Rows, Rows, double*
    )


cdef bint run_kernel(Rows g, const double[:, ::1] u, double nu, Rows daily, Rows slope,
                     double* sums, double* total) except -1:
    cdef Py_ssize_t n = u.shape[0]
    cdef const Lapack* lapack = lapack_for(n)
    with nogil:
        status = returns_density[build()](n, lapack, u.shape[1], g, rows(u), nu, daily, slope, sums)
    total[0] = -(sums[0] + ((nu + n) * sums[2] if nu else sums[1])) / 2
    return succeeded(status)


def log_density(const double[:, ::1] g, const double[:, ::1] u, double nu, double[:, ::1] daily,
                double[:, ::1] slope):
    """Fill `daily` (2, T) with the terms (without constants) and u' G^-1 u, and `slope` (m, T).

    `g` is (m, 1 + T), with its start-up value first, and `u` is (n, T). Return the sum of the
    terms, or None if a G is not positive definite.
    """
    cdef double sums[3]
    cdef double total
    return total if run_kernel(rows(g, 1), u, nu, rows(daily), rows(slope), sums, &total) else None


cpdef double constant(Py_ssize_t n, double nu) noexcept:
    """What `log_density` leaves out of each day's term."""
    if not nu:
        return -n / 2.0 * log(2 * pi)
    return lgamma((nu + n) / 2) - lgamma(nu / 2) - n / 2.0 * log((nu - 2) * pi)


cpdef double constant_slope(Py_ssize_t n, double nu) noexcept:
    """The derivative of `constant` in nu."""
    return (digamma((nu + n) / 2) - digamma(nu / 2) - n / (nu - 2)) / 2


cdef class Evaluator(Objective):
    """The log-likelihood of `u` in the parameters of `sweep`. Unless `most_degrees` is 0, the last
    parameter is a further one, z, and nu = 1 / (1 / most_degrees + z^2)."""

    cdef readonly Sweep sweep
    cdef const double[:, ::1] u
    cdef double most_degrees

    def __init__(self, Sweep sweep, u, most_degrees):
        self.sweep, self.u, self.most_degrees = sweep, u, most_degrees

    cdef bint evaluate(self, const double* x, Py_ssize_t size, double* value,
                       double* gradient) except -1:
        cdef Py_ssize_t n = self.u.shape[0], days = self.u.shape[1]
        cdef double sums[3]
        cdef double nu = 0, in_nu
        if self.most_degrees:
            size -= 1
            nu = 1 / (1 / self.most_degrees + x[size] * x[size])
            if not nu > 2:
                return False
        self.sweep.run_forward(x, size)
        if not run_kernel(self.sweep.lags.sigma, self.u, nu, Rows(NULL, 0), self.sweep.slope_rows,
                          sums, value):
            return False
        value[0] += days * constant(n, nu)
        if not isfinite(value[0]):
            return False
        if gradient != NULL:
            self.sweep.run_backward(gradient)
            if nu:
                in_nu = days * constant_slope(n, nu) + (sums[1] / (nu - 2) - sums[2]) / 2
                gradient[size] = -2 * x[size] * nu * nu * in_nu
        return True
