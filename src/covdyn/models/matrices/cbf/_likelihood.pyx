"""The matrix-F and Wishart log-densities of each day, and their derivatives.

Matrices are packed lower triangles with time innermost, (m, T); `sigma` may carry start-up columns
before its T days. A derivative in a packed off-diagonal entry counts both of its places in the
matrix. The caller has checked the shapes.
"""

from libc.math cimport lgamma, log, pi

from covdyn.models.numerics._blocks cimport Lapack, Rows, rows, succeeded
from covdyn.models.numerics._build cimport build, lapack_for

cdef extern from "covdyn/models/numerics/kernels/recursion.h" nogil:
    void (*totals[2])(ptrdiff_t, ptrdiff_t, Rows, double*)

cdef extern from "covdyn/models/matrices/cbf/density.h" nogil:
    ctypedef struct MatrixSample:
        Rows y, sigma, daily, slope
        const double* log_det_y

    int (*matrix_f_density[2])(
        ptrdiff_t, const Lapack*, ptrdiff_t, MatrixSample, double, double, const double*
    )
    int (*wishart_density[2])(
        ptrdiff_t, const Lapack*, ptrdiff_t, MatrixSample, double, const double*
    )


cdef double digamma(double x) noexcept nogil:
    cdef double shift = 0, s
    while x < 12:
        shift += 1 / x
        x += 1
    s = 1 / (x * x)
    return log(x) - 0.5 / x - shift - s * (
        1.0 / 12 - s * (1.0 / 120 - s * (1.0 / 252 - s * (1.0 / 240 - s / 132)))
    )


cdef double multi_lgamma(double x, Py_ssize_t n) noexcept nogil:
    cdef double value = n * (n - 1) / 4.0 * log(pi)
    cdef Py_ssize_t i
    for i in range(n):
        value += lgamma(x - i / 2.0)
    return value


cdef double multi_digamma(double x, Py_ssize_t n) noexcept nogil:
    cdef double value = 0
    cdef Py_ssize_t i
    for i in range(n):
        value += digamma(x - i / 2.0)
    return value


def log_density(const double[:, ::1] y, const double[::1] log_det_y, const double[:, ::1] sigma,
                Py_ssize_t n, const double[::1] nu, double[:, ::1] daily, double[:, ::1] slope):
    """Equation (3.1) of Zhou et al. (2022), with the sign of a log-likelihood.

    Fill `daily` (3, T) with the log-density and its derivatives in nu1 and nu2, and `slope` with
    its derivative in sigma. A `daily` of two rows asks for the Wishart limit, with nu[0] alone.
    Return the sums of the rows of `daily`, or None if a sigma is not positive definite.
    """
    cdef Py_ssize_t days = y.shape[1]
    cdef const Lapack* lapack = lapack_for(n)
    cdef MatrixSample sample
    cdef double levels[3]
    cdef double sums[3]
    cdef double first = nu[0] / 2, second, log_c
    sample.y, sample.sigma = rows(y), rows(sigma, sigma.shape[1] - days)
    sample.daily, sample.slope, sample.log_det_y = rows(daily), rows(slope), &log_det_y[0]
    with nogil:
        if daily.shape[0] == 3:
            second, log_c = nu[1] / 2, log(nu[0] / (nu[1] - n - 1))
            levels[0] = (
                multi_lgamma(first + second, n) - multi_lgamma(second, n) - multi_lgamma(first, n)
                + n * first * log_c
            )
            levels[1] = multi_digamma(first + second, n) - multi_digamma(first, n) + n * log_c
            levels[2] = multi_digamma(first + second, n) - multi_digamma(second, n)
            status = matrix_f_density[build()](n, lapack, days, sample, nu[0], nu[1], levels)
        else:
            levels[0] = n * first * log(first) - multi_lgamma(first, n)
            levels[1] = n * log(first) + n - multi_digamma(first, n)
            status = wishart_density[build()](n, lapack, days, sample, nu[0], levels)
    if not succeeded(status):
        return None
    totals[build()](daily.shape[0], days, sample.daily, sums)
    return [sums[k] for k in range(daily.shape[0])]
