"""Functions of each day's symmetric matrix, packed as (m, T). The caller has checked the shapes."""

import numpy as np

from libc.math cimport fabs, sqrt
from libc.string cimport memcpy

from covdyn.models._blocks cimport BLOCK, congruence, entry, fill, invert, load, log_product, store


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


def sandwich(const double[:, ::1] outer, const double[:, ::1] inner, Py_ssize_t n,
             double[:, ::1] out):
    """Fill `out` with each day's outer inner outer."""
    cdef Py_ssize_t m = outer.shape[0], block, first, days
    cdef double[:, ::1] scratch = np.empty((3 * m + n, BLOCK))
    with nogil:
        for block in range((outer.shape[1] + BLOCK - 1) // BLOCK):
            first = block * BLOCK
            days = min(<Py_ssize_t>BLOCK, outer.shape[1] - first)
            load(outer, first, days, &scratch[0, 0])
            load(inner, first, days, &scratch[m, 0])
            congruence(&scratch[0, 0], &scratch[m, 0], n, &scratch[2 * m, 0], &scratch[3 * m, 0])
            store(&scratch[2 * m, 0], first, days, out)


cdef bint denman_beavers(double* pair, Py_ssize_t n, double* work) noexcept nogil:
    """Turn the blocks (A, I) into (A^(1/2), A^(-1/2)): average each with the other's inverse."""
    cdef Py_ssize_t size = n * (n + 1) // 2 * BLOCK, _step, i, k
    cdef double* pivots = work + 2 * size
    cdef double* now
    cdef double* other
    cdef int moving
    for _step in range(200):
        memcpy(work, pair + size, size * sizeof(double))
        memcpy(work + size, pair, size * sizeof(double))
        for i in range(2):
            if not invert(work + i * size, n, pivots, pivots + n * BLOCK):
                return False
        # Convergence is quadratic: a step that moves no variance by 1e-8 leaves only rounding.
        moving = 0
        for i in range(2 * n):
            now = entry(pair + i // n * size, i % n, i % n)
            other = entry(work + i // n * size, i % n, i % n)
            for k in range(BLOCK):
                moving |= fabs(now[k] + other[k]) > 1e-8 * now[k]
        for k in range(2 * size):
            pair[k] = (pair[k] - work[k]) / 2
        if not moving:
            break
    return True


def square_roots(const double[:, ::1] a, Py_ssize_t n, double[:, ::1] roots,
                 double[:, ::1] inverse_roots):
    """Fill both with the symmetric roots. Return False if a matrix is not positive definite."""
    cdef Py_ssize_t m = a.shape[0], block, first, days, i, t
    cdef double[:, ::1] scratch = np.empty((4 * m + 2 * n + 1, BLOCK))
    cdef double* pair = &scratch[0, 0]
    cdef double size[BLOCK]
    cdef bint definite = True
    with nogil:
        for block in range((a.shape[1] + BLOCK - 1) // BLOCK):
            first = block * BLOCK
            days = min(<Py_ssize_t>BLOCK, a.shape[1] - first)
            load(a, first, days, pair)
            # The iteration is shortest when the eigenvalues are near one.
            fill(size, 0)
            for i in range(n):
                for t in range(BLOCK):
                    size[t] += entry(pair, i, i)[t] / n
            for i in range(m):
                fill(pair + (m + i) * BLOCK, 0)
                for t in range(BLOCK):
                    pair[i * BLOCK + t] /= size[t]
            for i in range(n):
                fill(entry(pair + m * BLOCK, i, i), 1)
            definite = denman_beavers(pair, n, pair + 2 * m * BLOCK)
            for t in range(BLOCK):
                definite &= size[t] > 0
                size[t] = sqrt(size[t])
            if not definite:
                break
            for i in range(m):
                for t in range(BLOCK):
                    pair[i * BLOCK + t] *= size[t]
                    pair[(m + i) * BLOCK + t] /= size[t]
            store(pair, first, days, roots)
            store(pair + m * BLOCK, first, days, inverse_roots)
    return definite
