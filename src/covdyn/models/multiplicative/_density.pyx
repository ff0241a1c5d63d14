"""Each day's log density of a vector of returns, and its slope in the covariance matrix."""

import numpy as np

from libc.math cimport log1p
from libc.string cimport memcpy

from covdyn.models._blocks cimport (
    BLOCK, add_product, entry, fill, invert, load, log_product, store, subtract_product, symmetric,
)


def log_density(const double[:, ::1] g, const double[:, ::1] u, double nu, double[::1] terms,
                double[::1] distances, double[:, ::1] slope):
    """Fill `terms` (without constants), `distances` u' G^-1 u, and `slope` (m, T).

    `g` is (m, 1 + T), with its start-up value first, and `u` is (n, T). The law is Student's with
    covariance G, or Gaussian if `nu` is 0. Return False if a G is not positive definite.
    """
    cdef Py_ssize_t m = g.shape[0], n = u.shape[0], block, first, days, i, j, t
    cdef double[:, ::1] scratch = np.empty((m + 4 * n + 4, BLOCK))
    cdef double* a = &scratch[0, 0]
    cdef double* returns = a + m * BLOCK
    cdef double* solved = returns + n * BLOCK
    cdef double* pivots = solved + n * BLOCK
    cdef double* distance = pivots + n * BLOCK
    cdef double* term = distance + BLOCK
    cdef double* weight = term + BLOCK
    cdef double* work = weight + BLOCK
    cdef double* cell
    cdef double share
    cdef bint definite = True
    with nogil:
        for block in range((u.shape[1] + BLOCK - 1) // BLOCK):
            first = block * BLOCK
            days = min(<Py_ssize_t>BLOCK, u.shape[1] - first)
            load(g, first + 1, days, a)
            load(u, first, days, returns)
            definite = invert(a, n, pivots, work)  # a is now -G^-1
            if not definite:
                break
            log_product(pivots, n, term, work)
            fill(distance, 0)
            for i in range(n):
                fill(solved + i * BLOCK, 0)
                for j in range(n):
                    subtract_product(solved + i * BLOCK, symmetric(a, i, j), returns + j * BLOCK)
                add_product(distance, solved + i * BLOCK, returns + i * BLOCK)
            if nu == 0:
                for t in range(BLOCK):
                    term[t] = -(term[t] + distance[t]) / 2
                    weight[t] = 1
            else:
                for t in range(BLOCK):
                    term[t] = -(term[t] + (nu + n) * log1p(distance[t] / (nu - 2))) / 2
                    weight[t] = (nu + n) / (nu - 2 + distance[t])
            for i in range(n):
                for j in range(i + 1):
                    cell, share = entry(a, i, j), 0.5 if i == j else 1.0
                    for t in range(BLOCK):
                        cell[t] += weight[t] * solved[i * BLOCK + t] * solved[j * BLOCK + t]
                        cell[t] *= share
            store(a, first, days, slope)
            memcpy(&terms[first], term, days * sizeof(double))
            memcpy(&distances[first], distance, days * sizeof(double))
    return definite
