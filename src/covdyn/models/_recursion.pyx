"""The BEKK-type recursion, on packed lower triangles with time innermost.

    sigma[:, t] = omega + sum_i C[i] x[i, :, t] + sum_j C[p + j] sigma[:, t - 1 - j]

`coefficients` is (p + q, m, w). With w = m each C is a dense operator; with w = 1 it is diagonal.
`sigma` is (m, q + T) and holds the q start-up values first. The caller has checked the shapes.
"""

import numpy as np

from libc.math cimport sqrt

# Diagonal recursions run this many rows abreast, to hide the latency of each one's chain.
cdef enum:
    ABREAST = 8


cdef inline double dot(const double* a, const double* b, Py_ssize_t size) noexcept nogil:
    cdef double s0 = 0, s1 = 0, s2 = 0, s3 = 0
    cdef Py_ssize_t t, whole = size // 4
    for t in range(whole):
        s0 += a[4 * t] * b[4 * t]
        s1 += a[4 * t + 1] * b[4 * t + 1]
        s2 += a[4 * t + 2] * b[4 * t + 2]
        s3 += a[4 * t + 3] * b[4 * t + 3]
    for t in range(4 * whole, size):
        s0 += a[t] * b[t]
    return (s0 + s1) + (s2 + s3)


cdef inline double total(const double* a, Py_ssize_t size) noexcept nogil:
    cdef double s0 = 0, s1 = 0
    cdef Py_ssize_t t
    for t in range(size // 2):
        s0 += a[2 * t]
        s1 += a[2 * t + 1]
    return s0 + s1 + (a[size - 1] if size % 2 else 0)


cdef void feed_diagonal(const double* b, Py_ssize_t q, Py_ssize_t m, double* values,
                        Py_ssize_t size, Py_ssize_t step) noexcept nogil:
    """values[e, t] += sum_j b[j, e] values[e, t - step (j + 1)], forwards or backwards in time."""
    cdef Py_ssize_t group, first, last, done, t, j, e
    for group in range((m + ABREAST - 1) // ABREAST):
        first = group * ABREAST
        last = min(first + ABREAST, m)
        t = q if step == 1 else size - 2
        for done in range(q if step == 1 else 1, size):
            for j in range(min(q, done)):
                for e in range(first, last):
                    values[e * size + t] += b[j * m + e] * values[e * size + t - step * (j + 1)]
            t += step


cdef void feed_dense(const double* b, Py_ssize_t q, Py_ssize_t m, double* values,
                     Py_ssize_t size, Py_ssize_t step) noexcept nogil:
    """As `feed_diagonal`, with the operators B forwards and their transposes backwards."""
    cdef Py_ssize_t down = m if step == 1 else 1, across = 1 if step == 1 else m
    cdef Py_ssize_t t = q if step == 1 else size - 2, done, j, e, f
    cdef double value
    for done in range(q if step == 1 else 1, size):
        for j in range(min(q, done)):
            for e in range(m):
                value = 0
                for f in range(m):
                    value += (
                        b[j * m * m + e * down + f * across] * values[f * size + t - step * (j + 1)]
                    )
                values[e * size + t] += value
        t += step


cdef void feed(const double[:, :, ::1] coefficients, Py_ssize_t p, double[:, ::1] values,
               Py_ssize_t step) noexcept nogil:
    cdef Py_ssize_t q = coefficients.shape[0] - p
    if q == 0:
        return
    if coefficients.shape[2] == 1:
        feed_diagonal(&coefficients[p, 0, 0], q, values.shape[0], &values[0, 0], values.shape[1], step)
    else:
        feed_dense(&coefficients[p, 0, 0], q, values.shape[0], &values[0, 0], values.shape[1], step)


def feed_back(const double[:, :, ::1] coefficients, Py_ssize_t p, double[:, ::1] sigma):
    """Add the terms in lagged `sigma` to `sigma`, in place."""
    with nogil:
        feed(coefficients, p, sigma, 1)


def forward(const double[::1] omega, const double[:, :, ::1] coefficients,
            const double[:, :, ::1] x, double[:, ::1] sigma):
    """Fill sigma[:, q:] from the regressors x, which are (p, m, T)."""
    cdef Py_ssize_t p = x.shape[0], m = x.shape[1], days = x.shape[2], w = coefficients.shape[2]
    cdef Py_ssize_t q = coefficients.shape[0] - p, e, f, i, t
    cdef double* row
    cdef const double* source
    cdef double c
    with nogil:
        for e in range(m):
            row = &sigma[e, q]
            c = omega[e]
            for t in range(days):
                row[t] = c
            for i in range(p):
                for f in range(w):
                    c = coefficients[i, e, f]
                    source = &x[i, e if w == 1 else f, 0]
                    for t in range(days):
                        row[t] += c * source[t]
        feed(coefficients, p, sigma, 1)


def backward(const double[:, :, ::1] coefficients, const double[:, :, ::1] x,
             const double[:, ::1] sigma, double[:, ::1] slope,
             double[::1] d_omega, double[:, :, ::1] d_coefficients):
    """Turn `slope` (m, T), the derivative of a sum in each day's sigma, into its gradient.

    `slope` is overwritten with the adjoint; `d_omega` and `d_coefficients` are outputs.
    """
    cdef Py_ssize_t p = x.shape[0], m = x.shape[1], days = x.shape[2], w = coefficients.shape[2]
    cdef Py_ssize_t q = coefficients.shape[0] - p, e, f, i, source
    with nogil:
        feed(coefficients, p, slope, -1)
        for e in range(m):
            d_omega[e] = total(&slope[e, 0], days)
            for f in range(w):
                source = e if w == 1 else f
                for i in range(p):
                    d_coefficients[i, e, f] = dot(&slope[e, 0], &x[i, source, 0], days)
                for i in range(q):
                    d_coefficients[p + i, e, f] = dot(&slope[e, 0], &sigma[source, q - 1 - i], days)


cdef bint cholesky(const double* packed, double[:, ::1] root) noexcept nogil:
    cdef Py_ssize_t i, j, k
    cdef double value
    for i in range(root.shape[0]):
        for j in range(i + 1):
            value = packed[i * (i + 1) // 2 + j]
            for k in range(j):
                value -= root[i, k] * root[j, k]
            if j < i:
                root[i, j] = value / root[j, j]
            elif 0 < value < 1e300:
                root[i, i] = sqrt(value)
            else:
                return False
    return True


def propagate(const double[::1] omega, const double[:, :, ::1] coefficients,
              const Py_ssize_t[:, ::1] windows, Py_ssize_t start,
              const double[:, :, ::1] shocks, double[:, ::1] y, double[:, ::1] sigma):
    """Continue y and sigma, both (days, m), from row `start`.

    Regressor i is the mean of y over the lags windows[i, 0] to windows[i, 1]. Each new y is
    (L M)(L M)', with L the Cholesky factor of sigma and M the day's shock, or sigma itself if
    `shocks` is None. Return the first row whose sigma has no factor, or -1.
    """
    cdef Py_ssize_t m = y.shape[1], p = windows.shape[0], w = coefficients.shape[2]
    cdef bint random = shocks is not None
    cdef Py_ssize_t n = shocks.shape[1] if random else 1, r = shocks.shape[2] if random else 1
    cdef double[::1] x = np.empty(m)
    cdef double[:, ::1] root = np.zeros((n, n)), mixed = np.empty((n, r))
    cdef Py_ssize_t t, i, j, k, e, lag, failed = -1
    cdef double value
    with nogil:
        for t in range(start, y.shape[0]):
            for e in range(m):
                sigma[t, e] = omega[e]
            for i in range(coefficients.shape[0]):
                for e in range(m):
                    if i < p:
                        value = 0
                        for lag in range(windows[i, 0], windows[i, 1] + 1):
                            value += y[t - lag, e]
                        x[e] = value / (windows[i, 1] - windows[i, 0] + 1)
                    else:
                        x[e] = sigma[t - 1 - (i - p), e]
                for e in range(m):
                    sigma[t, e] += dot(&coefficients[i, e, 0], &x[e if w == 1 else 0], w)
            if not random:
                for e in range(m):
                    y[t, e] = sigma[t, e]
                continue
            if not cholesky(&sigma[t, 0], root):
                failed = t
                break
            for i in range(n):
                for j in range(r):
                    value = 0
                    for k in range(i + 1):
                        value += root[i, k] * shocks[t - start, k, j]
                    mixed[i, j] = value
                for j in range(i + 1):
                    y[t, i * (i + 1) // 2 + j] = dot(&mixed[i, 0], &mixed[j, 0], r)
    return failed
