"""The matrix-F and Wishart log-densities of each day, and their derivatives.

Matrices are packed lower triangles with time innermost, (m, T). Days are independent once sigma
is known, so every step of a factorisation is a loop over a block of days, which the compiler
vectorises. A derivative in a packed off-diagonal entry counts both of its places in the matrix.
`sigma` may carry start-up columns before its T days. The caller has checked the shapes.
"""

import numpy as np

from libc.math cimport lgamma, log, pi
from libc.string cimport memcpy

cdef enum:
    BLOCK = 32


cdef inline double* entry(double* block, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    return block + (i * (i + 1) // 2 + j) * BLOCK


cdef inline double* symmetric(double* block, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    return entry(block, i, j) if i >= j else entry(block, j, i)


cdef inline void add_product(double* out, const double* a, const double* b) noexcept nogil:
    cdef Py_ssize_t t
    for t in range(BLOCK):
        out[t] += a[t] * b[t]


cdef inline void subtract_product(double* out, const double* a, const double* b) noexcept nogil:
    cdef Py_ssize_t t
    for t in range(BLOCK):
        out[t] -= a[t] * b[t]


cdef inline void set_product(double* out, const double* a, const double* b) noexcept nogil:
    cdef Py_ssize_t t
    for t in range(BLOCK):
        out[t] = a[t] * b[t]


cdef inline void fill(double* out, double value) noexcept nogil:
    cdef Py_ssize_t t
    for t in range(BLOCK):
        out[t] = value


cdef void load(const double[:, ::1] source, Py_ssize_t first, Py_ssize_t days,
               double* block) noexcept nogil:
    """Copy a block of days; a short last block repeats its last day."""
    cdef Py_ssize_t e, t
    for e in range(source.shape[0]):
        if days == BLOCK:
            memcpy(block + e * BLOCK, &source[e, first], BLOCK * sizeof(double))
        else:
            for t in range(BLOCK):
                block[e * BLOCK + t] = source[e, first + min(t, days - 1)]


cdef bint invert(double* a, Py_ssize_t n, double* pivots, double* work) noexcept nogil:
    """Replace each matrix by minus its inverse, by symmetric sweeps.

    The pivots are those of L D L'. Return False if a matrix is not positive definite.
    """
    cdef Py_ssize_t i, j, k, t
    cdef double* diagonal
    cdef double* pivot
    cdef double* reciprocal = work + n * BLOCK
    cdef int bad = 0
    for k in range(n):
        diagonal = entry(a, k, k)
        pivot = pivots + k * BLOCK
        for t in range(BLOCK):
            pivot[t] = diagonal[t]
            reciprocal[t] = 1 / diagonal[t]
        for t in range(BLOCK):
            bad |= not (pivot[t] > 0)
        if bad:
            return False
        for i in range(n):
            if i == k:
                continue
            set_product(work + i * BLOCK, symmetric(a, i, k), reciprocal)
            for j in range(i + 1):
                if j != k:
                    subtract_product(entry(a, i, j), work + i * BLOCK, symmetric(a, j, k))
        for i in range(n):
            if i != k:
                memcpy(symmetric(a, i, k), work + i * BLOCK, BLOCK * sizeof(double))
        for t in range(BLOCK):
            diagonal[t] = -reciprocal[t]
    return True


cdef void log_product(const double* factors, Py_ssize_t n, double* out, double* work) noexcept nogil:
    """Sum the logs of n rows. One log serves four rows: more could overflow in odd units."""
    cdef Py_ssize_t k, t
    fill(out, 0)
    fill(work, 1)
    for k in range(n):
        for t in range(BLOCK):
            work[t] *= factors[k * BLOCK + t]
        if k % 4 == 3 or k == n - 1:
            for t in range(BLOCK):
                out[t] += log(work[t])
                work[t] = 1


cdef void trace_product(double* a, double* b, Py_ssize_t n, double* out) noexcept nogil:
    cdef Py_ssize_t i, j, t
    fill(out, 0)
    for i in range(n):
        for j in range(i):
            add_product(out, entry(a, i, j), entry(b, i, j))
    for t in range(BLOCK):
        out[t] *= 2
    for i in range(n):
        add_product(out, entry(a, i, i), entry(b, i, i))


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


def log_determinants(const double[:, ::1] y, Py_ssize_t n, double[::1] out):
    """Fill `out`. Return False, with `out` unfinished, if a matrix is not positive definite."""
    cdef Py_ssize_t m = y.shape[0], block, first, days
    cdef double[:, ::1] scratch = np.empty((m + 2 * n + 2, BLOCK))
    cdef double* a = &scratch[0, 0]
    cdef double* pivots = a + m * BLOCK
    cdef double* work = pivots + n * BLOCK
    cdef bint definite = True
    with nogil:
        for block in range((y.shape[1] + BLOCK - 1) // BLOCK):
            first = block * BLOCK
            days = min(<Py_ssize_t>BLOCK, y.shape[1] - first)
            load(y, first, days, a)
            definite = invert(a, n, pivots, work)
            if not definite:
                break
            log_product(pivots, n, work, work + BLOCK)
            memcpy(&out[first], work, days * sizeof(double))
    return definite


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
    cdef Py_ssize_t m = y.shape[0], block, first, days, i, j, k, t
    cdef double[:, ::1] scratch = np.empty((3 * m + 2 * n + 3, BLOCK))
    cdef double* data = &scratch[0, 0]
    cdef double* s = data + m * BLOCK
    cdef double* sandwich = s + m * BLOCK
    cdef double* pivots = sandwich + m * BLOCK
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
            for i in range(n):
                for j in range(n):
                    fill(work + j * BLOCK, 0)
                    for k in range(n):
                        add_product(work + j * BLOCK, symmetric(s, i, k), symmetric(data, k, j))
                for j in range(i + 1):
                    fill(entry(sandwich, i, j), 0)
                    for k in range(n):
                        add_product(entry(sandwich, i, j), work + k * BLOCK, symmetric(s, k, j))
            store_slope(s, nu / 2, sandwich, nu / 2, n, first, days, slope)
            for t in range(days):
                daily[0, first + t] = (
                    level + (nu - n - 1) / 2 * log_det_y[first + t] - nu / 2 * (log_det[t] - trace[t])
                )
                daily[1, first + t] = (level1 + log_det_y[first + t] - log_det[t] + trace[t]) / 2
    return definite
