"""The matrix-F and Wishart log-densities of each day, and their derivatives.

Matrices are packed lower triangles with time innermost, (m, T); `sigma` may carry start-up columns
before its T days. A derivative in a packed off-diagonal entry counts both of its places in the
matrix. The caller has checked the shapes.
"""

import numpy as np

from libc.math cimport lgamma, log, pi

from covdyn.models._blocks cimport BLOCK, congruence, invert, load, log_product, trace_product


cdef void store_slope(double* a, double weight_a, double* b, double weight_b, Py_ssize_t n,
                      Py_ssize_t first, Py_ssize_t days, double[:, ::1] slope) noexcept nogil:
    cdef Py_ssize_t i, j, t, e = 0
    cdef double places
    cdef double* out
    for i in range(n):
        for j in range(i + 1):
            places = 1 if i == j else 2
            out = &slope[e, first]
            for t in range(days):
                out[t] = places * (weight_a * a[e * BLOCK + t] + weight_b * b[e * BLOCK + t])
            e += 1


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


def matrix_f(const double[:, ::1] y, const double[::1] log_det_y, const double[:, ::1] sigma,
             Py_ssize_t n, double nu1, double nu2, double[:, ::1] daily, double[:, ::1] slope):
    """Equation (3.1) of Zhou et al. (2022), with the sign of a log-likelihood.

    Fill `daily` (3, T) with the log-density and its derivatives in nu1 and nu2, and `slope` with
    its derivative in sigma. Return False if a sigma is not positive definite.
    """
    cdef Py_ssize_t m = y.shape[0], block, first, days, k, t
    cdef double[:, ::1] scratch = np.empty((3 * m + 3 * n + 4, BLOCK))
    cdef double* data = &scratch[0, 0]
    cdef double* s = data + m * BLOCK
    cdef double* w = s + m * BLOCK
    cdef double* s_pivots = w + m * BLOCK
    cdef double* w_pivots = s_pivots + n * BLOCK
    cdef double* log_det = w_pivots + n * BLOCK
    cdef double* log_ratio = log_det + BLOCK
    cdef double* trace = log_ratio + BLOCK
    cdef double* work = trace + BLOCK
    cdef double c = nu1 / (nu2 - n - 1), half = (nu1 + nu2) / 2, q
    cdef double level = (
        multi_lgamma(half, n) - multi_lgamma(nu2 / 2, n) - multi_lgamma(nu1 / 2, n)
        + n * nu1 / 2 * log(c)
    )
    cdef double level1 = multi_digamma(half, n) - multi_digamma(nu1 / 2, n) + n * log(c)
    cdef double level2 = multi_digamma(half, n) - multi_digamma(nu2 / 2, n)
    cdef double per_nu1 = 1 / nu1, per_nu2 = 1 / (nu2 - n - 1)
    cdef bint definite = True
    with nogil:
        for block in range((y.shape[1] + BLOCK - 1) // BLOCK):
            first = block * BLOCK
            days = min(<Py_ssize_t>BLOCK, y.shape[1] - first)
            load(y, first, days, data)
            load(sigma, sigma.shape[1] - y.shape[1] + first, days, s)
            for k in range(m * BLOCK):
                w[k] = s[k] + c * data[k]
            definite = invert(s, n, s_pivots, work) and invert(w, n, w_pivots, work)
            if not definite:
                break
            # |W|/|Sigma| is formed before its log: the two logs would cancel when nu2 is large.
            for k in range(n * BLOCK):
                w_pivots[k] /= s_pivots[k]
            log_product(s_pivots, n, log_det, work)
            log_product(w_pivots, n, log_ratio, work)
            trace_product(w, data, n, trace)
            store_slope(s, -nu2 / 2, w, half, n, first, days, slope)
            for t in range(days):
                q = n * nu1 / 2 + half * c * trace[t]
                daily[0, first + t] = (
                    level + (nu1 - n - 1) / 2 * log_det_y[first + t]
                    - nu1 / 2 * log_det[t] - half * log_ratio[t]
                )
                daily[1, first + t] = (
                    (level1 + log_det_y[first + t] - log_det[t] - log_ratio[t]) / 2 + q * per_nu1
                )
                daily[2, first + t] = (level2 - log_ratio[t]) / 2 - q * per_nu2
    return definite


def wishart(const double[:, ::1] y, const double[::1] log_det_y, const double[:, ::1] sigma,
            Py_ssize_t n, double nu, double[:, ::1] daily, double[:, ::1] slope):
    """As `matrix_f`, in the limit of infinite nu2; `daily` is (2, T)."""
    cdef Py_ssize_t m = y.shape[0], block, first, days, t
    cdef double[:, ::1] scratch = np.empty((3 * m + 2 * n + 3, BLOCK))
    cdef double* data = &scratch[0, 0]
    cdef double* s = data + m * BLOCK
    cdef double* middle = s + m * BLOCK
    cdef double* pivots = middle + m * BLOCK
    cdef double* log_det = pivots + n * BLOCK
    cdef double* trace = log_det + BLOCK
    cdef double* work = trace + BLOCK
    cdef double level = n * nu / 2 * log(nu / 2) - multi_lgamma(nu / 2, n)
    cdef double level1 = n * log(nu / 2) + n - multi_digamma(nu / 2, n)
    cdef bint definite = True
    with nogil:
        for block in range((y.shape[1] + BLOCK - 1) // BLOCK):
            first = block * BLOCK
            days = min(<Py_ssize_t>BLOCK, y.shape[1] - first)
            load(y, first, days, data)
            load(sigma, sigma.shape[1] - y.shape[1] + first, days, s)
            definite = invert(s, n, pivots, work)
            if not definite:
                break
            log_product(pivots, n, log_det, work)
            trace_product(s, data, n, trace)
            congruence(s, data, n, middle, work)
            store_slope(s, nu / 2, middle, nu / 2, n, first, days, slope)
            for t in range(days):
                daily[0, first + t] = (
                    level + (nu - n - 1) / 2 * log_det_y[first + t] - nu / 2 * (log_det[t] - trace[t])
                )
                daily[1, first + t] = (level1 + log_det_y[first + t] - log_det[t] + trace[t]) / 2
    return definite
