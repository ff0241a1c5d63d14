"""The mixture's QLIKE losses in its weights, and the step of their minimisation.

Each loss adds to its gradient and to the lower triangle of its average information, the mean of the
observed and the expected Hessian, which is never indefinite. The callers check the shapes.
"""

from libc.math cimport INFINITY, isnan, log, sqrt
from scipy.linalg.cython_blas cimport dgemv, dspmv, dsymm, dsymv, dsyrk
from scipy.linalg.cython_lapack cimport dposv, dpotrf, dpotri

import numpy as np


def variance_loss(
    const double[:, ::1] parts,
    const double[::1] outcomes,
    const double[::1] weights,
    double[::1] gradient,
    double[:, ::1] information,
):
    """The sum of y - log y, for y = outcome / (parts @ weights), over outcomes that are not NaN."""
    cdef int size = parts.shape[1], count = 0, block = 128
    cdef double[:, ::1] rows = np.empty((block, size))
    cdef double *total = &information[0, 0]
    cdef Py_ssize_t t, k
    cdef double one = 1, loss = 0, product = 1, inverse, y, slope, root
    with nogil:
        for t in range(outcomes.shape[0]):
            if not isnan(outcomes[t]):
                inverse = 0
                for k in range(size):
                    inverse += weights[k] * parts[t, k]
                inverse = 1 / inverse
                y = outcomes[t] * inverse
                loss, product = loss + y, product * y
                if not 1e-100 < product < 1e100:  # one logarithm serves many terms
                    loss, product = loss - log(product), 1
                slope, root = (1 - y) * inverse, sqrt(y) * inverse
                for k in range(size):
                    gradient[k] += slope * parts[t, k]
                    rows[count, k] = root * parts[t, k]
                count += 1
            if count == block or (count and t + 1 == outcomes.shape[0]):
                dsyrk("U", "N", &size, &count, &one, &rows[0, 0], &size, &one, total, &size)
                count = 0
    return loss - log(product)


def correlation_loss(
    const double[:, :, ::1] parts,
    const double[:, :, ::1] roots,
    const unsigned char[:, ::1] used,
    Py_ssize_t stride,
    const double[::1] weights,
    double[::1] gradient,
    double[:, ::1] information,
):
    """The sum of log det C + tr(C^-1 F' F) over the origins, for C = weights @ the packed `parts`.

    F is an origin's `roots` (m, n), and is zero for the assets that are not `used`, which C leaves
    out. The information is estimated from every so many origins, as `stride` says.
    """
    cdef int size = parts.shape[1], p = parts.shape[2], m = roots.shape[1], n = roots.shape[2]
    cdef int unit = 1, fault = 0, length = m * n, columns = size * m
    cdef double[::1] packed = np.empty(p)
    cdef double[:, ::1] c = np.empty((n, n)), x = np.empty((m, n))
    cdef double[:, :, ::1] moved = np.empty((size, m, n)), solved = np.empty((size, m, n))
    cdef Py_ssize_t o, i, j, k, at
    cdef double one = 1, zero = 0, less = -1, loss = 0, product
    cdef double share = roots.shape[0] / <double>((roots.shape[0] + stride - 1) // stride)
    cdef double *own
    cdef double *row
    cdef double *mix = <double *>&weights[0]
    with nogil:
        for o in range(roots.shape[0]):
            own = <double *>&parts[o, 0, 0]
            dgemv("N", &p, &size, &one, own, &p, mix, &unit, &zero, &packed[0], &unit)
            at = 0
            for i in range(n):
                for j in range(i):
                    c[i, j] = packed[at + j] if used[o, i] and used[o, j] else 0
                c[i, i] = packed[at + i]
                at += i + 1
            dpotrf("U", &n, &c[0, 0], &n, &fault)
            if fault:
                break
            product = 1
            for i in range(n):
                product *= c[i, i]
                if product < 1e-100 or i + 1 == n:
                    loss, product = loss + 2 * log(product), 1
            dpotri("U", &n, &c[0, 0], &n, &fault)
            times(&c[0, 0], <double *>&roots[o, 0, 0], n, m, &x[0, 0])
            for k in range(m):
                for i in range(n):
                    loss += x[k, i] * roots[o, k, i]
            if o % stride == 0:
                for k in range(size):
                    for j in range(m):
                        row = &moved[k, j, 0]
                        dspmv("U", &n, &one, own + k * p, &x[j, 0], &unit, &zero, row, &unit)
                        for i in range(n):
                            row[i] *= used[o, i]
                times(&c[0, 0], &moved[0, 0, 0], n, columns, &solved[0, 0, 0])
                for k in range(size):
                    columns = k + 1
                    dgemv(
                        "T", &length, &columns, &share, &moved[0, 0, 0], &length, &solved[k, 0, 0],
                        &unit, &one, &information[k, 0], &unit,
                    )
                columns = size * m
            dsyrk("U", "N", &n, &m, &less, &x[0, 0], &n, &one, &c[0, 0], &n)
            at = 0
            for i in range(n):
                for j in range(i):
                    packed[at + j] = 2 * c[i, j]
                packed[at + i] = c[i, i]
                at += i + 1
            dgemv("T", &p, &size, &one, own, &p, &packed[0], &unit, &one, &gradient[0], &unit)
    return INFINITY if fault else loss


cdef void times(double *symmetric, double *rows, int n, int count, double *out) noexcept nogil:
    cdef double one = 1, zero = 0
    cdef int unit = 1
    if count == 1:
        dsymv("U", &n, &one, symmetric, &n, rows, &unit, &zero, out, &unit)
    else:
        dsymm("L", "U", &n, &count, &one, symmetric, &n, rows, &n, &zero, out, &n)


def best_step(
    const double[::1] weights,
    const double[::1] gradient,
    const double[:, ::1] information,
    double prior,
    double[::1] step,
):
    """Minimise the loss's quadratic model less prior * sum(log weights), keeping the weights' sum.

    The prior is not approximated, so a weight can go most of the way to zero in one step. Returns
    the gain that the model promises.
    """
    cdef int size = weights.shape[0], two = 2, fault
    cdef double[:, ::1] curvature = np.empty((size, size)), sides = np.empty((2, size))
    cdef double[::1] slope = np.empty(size)
    cdef Py_ssize_t _, i, j
    cdef double first, second, move, decrement, length, gain = 0
    step[:] = 0
    with nogil:
        for _ in range(200):
            for i in range(size):
                slope[i] = gradient[i] - prior / (weights[i] + step[i])
                for j in range(size):
                    curvature[i, j] = information[max(i, j), min(i, j)]
                    slope[i] += curvature[i, j] * step[j]
                curvature[i, i] *= 1 + 1e-12
                curvature[i, i] += prior / (weights[i] + step[i]) ** 2
                sides[0, i], sides[1, i] = slope[i], 1
            dposv("U", &size, &two, &curvature[0, 0], &size, &sides[0, 0], &size, &fault)
            if fault:
                break
            first = second = decrement = 0
            for i in range(size):
                first, second = first + sides[0, i], second + sides[1, i]
            length = 1
            for i in range(size):
                sides[0, i] = move = sides[1, i] * first / second - sides[0, i]
                decrement -= slope[i] * move
                if move < 0:
                    length = min(length, -0.8 * (weights[i] + step[i]) / move)
            for i in range(size):
                step[i] += length * sides[0, i]
            if decrement < 1e-10:
                break
        for i in range(size):
            gain += prior * log(1 + step[i] / weights[i]) - gradient[i] * step[i]
            for j in range(size):
                gain -= step[i] * information[max(i, j), min(i, j)] * step[j] / 2
    return INFINITY if fault else gain
