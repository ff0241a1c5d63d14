"""The HAR recursion and the search for a decay rate. The callers have checked the shapes."""

import numpy as np

from libc.math cimport INFINITY, fmax, fmin

cdef enum:
    GRID = 40  # intervals of [-1, 1]
    SECTIONS = 36  # golden sections, which leave an interval of 3e-9

cdef double GOLDEN = 0.6180339887498949


cdef inline void run_path(
    Py_ssize_t q,
    Py_ssize_t p,
    const double* weights,
    const Py_ssize_t* lags,
    const double* start,
    const double* errors,
    Py_ssize_t days,
    double* columns,
    double* sums,
) noexcept nogil:
    """`weights` (q, 1 + pq) multiply the windows' sums. `sums` is room for pq + q numbers."""
    cdef Py_ssize_t reach = lags[p - 1], width = p * q, t, i, j, back
    cdef double* values = columns + width * days
    cdef double* today = sums + width
    for j in range(q):
        for i in range(p):
            sums[j * p + i] = 0
            for back in range(reach - lags[i], reach):
                sums[j * p + i] += start[back * q + j]
    for t in range(days):
        for j in range(q):
            today[j] = weights[j * (1 + width)] + errors[t * q + j]
            for i in range(width):
                today[j] += weights[j * (1 + width) + 1 + i] * sums[i]
        for j in range(q):
            values[j * days + t] = today[j]
            for i in range(p):
                columns[(j * p + i) * days + t] = sums[j * p + i]
                back = t - lags[i]
                sums[j * p + i] += today[j] - (
                    start[(reach + back) * q + j] if back < 0 else values[j * days + back]
                )
    for i in range(width):
        for t in range(days if lags[i % p] > 1 else 0):
            columns[i * days + t] /= lags[i % p]


def propagate(
    const double[:, ::1] coefficients,
    const Py_ssize_t[::1] lags,
    const double[:, ::1] start,
    const double[:, :, ::1] errors,
    double[:, :, ::1] columns,
):
    """Continue `start` (H, q) with each path of `errors` (paths, n, q).

    `columns` (paths, pq + q, n) receives each day's lagged means and then its values.
    """
    cdef Py_ssize_t p = lags.shape[0], q = start.shape[1], days = errors.shape[1], path, i, j
    cdef double[:, ::1] weights = np.array(coefficients)
    cdef double[::1] sums = np.empty(p * q + q)
    cdef double few[8]
    cdef const double* w = &weights[0, 0]
    for j in range(q):
        for i in range(p * q):
            weights[j, 1 + i] /= lags[i % p]
    with nogil:
        for path in range(errors.shape[0] if days else 0):
            if q == 2 and p == 3:  # the papers' sizes; constants let the sums stay in registers
                run_path(
                    2, 3, w, &lags[0], &start[0, 0], &errors[path, 0, 0], days,
                    &columns[path, 0, 0], few,
                )
            else:
                run_path(
                    q, p, w, &lags[0], &start[0, 0], &errors[path, 0, 0], days,
                    &columns[path, 0, 0], &sums[0],
                )


cdef double explained(
    double rate,
    const double[:, :, ::1] polynomial,
    const double* products,
    Py_ssize_t responses,
    double[:, ::1] factor,
    double[::1] solved,
) noexcept nogil:
    """The sum over responses of s'Z (Z'MZ)^-1 Z's, by the factorisation Z'MZ = L D L'."""
    cdef Py_ssize_t q = polynomial.shape[0], degrees = polynomial.shape[2], p = (degrees + 1) // 2
    cdef Py_ssize_t i, j, k, r
    cdef double value, total = 0
    for j in range(q):
        for k in range(j + 1):
            value = 0
            for i in range(degrees - 1, -1, -1):
                value = value * rate + polynomial[j, k, i]
            for i in range(k):
                value -= factor[j, i] * factor[k, i] * factor[i, i]
            factor[j, k] = value if k == j else value / factor[k, k]
    for r in range(responses):
        for j in range(q):
            value = 0
            for i in range(p - 1, -1, -1):
                value = value * rate + products[(r * q + j) * p + i]
            for i in range(j):
                value -= factor[j, i] * solved[i]
            solved[j] = value
            total += value * value / factor[j, j]
    return total


def best_rates(
    const double[:, :, ::1] moments, const double[:, :, ::1] products, Py_ssize_t p, double[::1] rates
):
    """For each sample, the rate in [-1, 1] that explains most of the responses.

    `moments`, M, is (samples, pq, pq) and `products`, the s, is (samples, responses, pq). The
    profile can have several local maxima, so each one on a grid is refined.
    """
    cdef Py_ssize_t q = moments.shape[1] // p, responses = products.shape[1]
    cdef Py_ssize_t sample, g, i, j, k, m
    cdef double best, low, high, left, right, at_left, at_right
    cdef const double* s
    cdef double[GRID + 1] grid
    cdef double[:, :, ::1] polynomial = np.empty((q, q, 2 * p - 1))  # Z'MZ, by powers of the rate
    cdef double[:, ::1] factor = np.empty((q, q))
    cdef double[::1] solved = np.empty(q)
    with nogil:
        for sample in range(moments.shape[0]):
            s = &products[sample, 0, 0]
            polynomial[:, :, :] = 0
            for j in range(q):
                for k in range(j + 1):
                    for i in range(p):
                        for m in range(p):
                            polynomial[j, k, i + m] += moments[sample, j * p + i, k * p + m]
            for g in range(GRID + 1):
                grid[g] = explained(2.0 * g / GRID - 1, polynomial, s, responses, factor, solved)
            best = -INFINITY
            for g in range(GRID + 1):
                if (g > 0 and grid[g] <= grid[g - 1]) or (g < GRID and grid[g] < grid[g + 1]):
                    continue
                if grid[g] > best:
                    best, rates[sample] = grid[g], 2.0 * g / GRID - 1
                low, high = fmax(-1, 2.0 * (g - 1) / GRID - 1), fmin(1, 2.0 * (g + 1) / GRID - 1)
                left, right = high - GOLDEN * (high - low), low + GOLDEN * (high - low)
                at_left = explained(left, polynomial, s, responses, factor, solved)
                at_right = explained(right, polynomial, s, responses, factor, solved)
                for i in range(SECTIONS):
                    if at_left < at_right:
                        low, left, at_left = left, right, at_right
                        right = low + GOLDEN * (high - low)
                        at_right = explained(right, polynomial, s, responses, factor, solved)
                    else:
                        high, right, at_right = right, left, at_left
                        left = high - GOLDEN * (high - low)
                        at_left = explained(left, polynomial, s, responses, factor, solved)
                if at_left > best:
                    best, rates[sample] = at_left, left
