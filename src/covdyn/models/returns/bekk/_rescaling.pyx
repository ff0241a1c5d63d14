"""How the covariance of u, and the regressors of its recursion, move with a factor before u."""

import numpy as np


cdef inline void add_product(double* out, const double* a, const double* b,
                             Py_ssize_t days) noexcept nogil:
    cdef Py_ssize_t t
    for t in range(days):
        out[t] += a[t] * b[t]


cdef inline Py_ssize_t packed_at(Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    return i * (i + 1) // 2 + j if i >= j else j * (j + 1) // 2 + i


def moved_news(const double[:, :, ::1] change, const double[:, ::1] u,
               const unsigned char[:, ::1] negative, double[:, :, ::1] out):
    """Fill `out`, (p, m, T), with the derivatives of the day before's u u' and, if p is 2, u* u*',
    as u moves by -change u. The caller has checked the shapes."""
    cdef Py_ssize_t n = u.shape[0], days = u.shape[1], i, j, e, t
    cdef double[:, ::1] moves = np.zeros((n, days))
    with nogil:
        for i in range(n):
            for j in range(n):
                add_product(&moves[i, 0], &change[i, j, 0], &u[j, 0], days)
            for j in range(i + 1):
                e = packed_at(i, j)
                out[0, e, 0] = 0
                for t in range(days - 1):
                    out[0, e, t + 1] = -u[i, t] * moves[j, t] - moves[i, t] * u[j, t]
                if out.shape[0] == 2:
                    out[1, e, 0] = 0
                    for t in range(days - 1):
                        out[1, e, t + 1] = out[0, e, t + 1] * (negative[i, t] & negative[j, t])


def add_direct(const double[:, :, ::1] change, const double[:, ::1] g, double[:, ::1] out):
    """Add change G + G change' to `out`. It and `g` are (m, 1 + T), with a start-up value first."""
    cdef Py_ssize_t n = change.shape[0], days = change.shape[2], i, j, k
    cdef double* entry
    with nogil:
        for i in range(n):
            for j in range(i + 1):
                entry = &out[packed_at(i, j), 1]
                for k in range(n):
                    add_product(entry, &change[i, k, 0], &g[packed_at(k, j), 1], days)
                    add_product(entry, &change[j, k, 0], &g[packed_at(k, i), 1], days)
