"""Returns from a BEKK recursion. Unlike the matrix models', it needs symmetric roots and signs."""

import numpy as np

from libc.math cimport copysign, fabs, sqrt


cdef void diagonalise(double* a, double* vectors, Py_ssize_t n) noexcept nogil:
    """Jacobi's rotations: leave the eigenvalues on the diagonal of `a`."""
    cdef Py_ssize_t _sweep, p, q, k
    cdef double ratio, tangent, c, s, left, right, off
    cdef bint rotated
    for k in range(n * n):
        vectors[k] = k % (n + 1) == 0
    for _sweep in range(50):
        rotated = False
        for p in range(n):
            for q in range(p):
                off = a[p * n + q]
                if off * off <= 1e-28 * fabs(a[p * n + p] * a[q * n + q]):
                    continue
                rotated = True
                ratio = (a[q * n + q] - a[p * n + p]) / (2 * off)
                tangent = copysign(1, ratio) / (fabs(ratio) + sqrt(1 + ratio * ratio))
                c = 1 / sqrt(1 + tangent * tangent)
                s = tangent * c
                a[p * n + p] -= tangent * off
                a[q * n + q] += tangent * off
                a[p * n + q] = a[q * n + p] = 0
                for k in range(n):
                    if k != p and k != q:
                        left, right = a[k * n + p], a[k * n + q]
                        a[k * n + p] = a[p * n + k] = c * left - s * right
                        a[k * n + q] = a[q * n + k] = s * left + c * right
                    left, right = vectors[k * n + p], vectors[k * n + q]
                    vectors[k * n + p] = c * left - s * right
                    vectors[k * n + q] = s * left + c * right
        if not rotated:
            return


def simulate(const double[::1] omega, const double[:, :, ::1] coefficients,
             const double[::1] start, const double[:, ::1] shocks,
             const double[:, :, ::1] loadings, double[:, ::1] y):
    """Fill y (T, n) with loadings[t] G[t]^(1/2) shocks[t], from G[0] = `start`.

    `coefficients` holds the operators on u u', on u* u*' if there are three, and on G. Return the
    first day whose G is not positive definite, or -1. The caller has checked the shapes.
    """
    cdef Py_ssize_t n = y.shape[1], m = omega.shape[0], w = coefficients.shape[2]
    cdef Py_ssize_t lags = coefficients.shape[0], t, i, j, e, lag, failed = -1
    cdef double[:, ::1] a = np.empty((n, n)), vectors = np.empty((n, n)), x = np.empty((lags, m))
    cdef double[::1] g = np.array(start), u = np.empty(n)
    cdef double value
    with nogil:
        for t in range(y.shape[0]):
            for i in range(n):
                u[i] = 0
                for j in range(i + 1):
                    a[i, j] = a[j, i] = g[i * (i + 1) // 2 + j]
            diagonalise(&a[0, 0], &vectors[0, 0], n)
            for j in range(n):
                if not 0 < a[j, j] < 1e150:
                    failed = t
                value = 0
                for i in range(n):
                    value += vectors[i, j] * shocks[t, i]
                value *= sqrt(a[j, j])
                for i in range(n):
                    u[i] += vectors[i, j] * value
            if failed >= 0:
                break
            for i in range(n):
                value = 0
                for j in range(n):
                    value += loadings[t, i, j] * u[j]
                y[t, i] = value
                for j in range(i + 1):
                    e = i * (i + 1) // 2 + j
                    x[0, e] = u[i] * u[j]
                    x[1, e] = x[0, e] * ((y[t, i] < 0) & (y[t, j] < 0))
                    x[lags - 1, e] = g[e]
            for e in range(m):
                value = omega[e]
                for lag in range(lags):
                    for j in range(w):
                        value += coefficients[lag, e, j] * x[lag, e if w == 1 else j]
                g[e] = value
    return failed
