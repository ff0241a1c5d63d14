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


cdef inline bint scale(const double* g, const double* shock, double* u, Py_ssize_t n,
                       double* a) noexcept nogil:
    """u = G^(1/2) shock, by eigenvectors. `a` is room for two matrices."""
    cdef double* vectors = a + n * n
    cdef Py_ssize_t i, j
    cdef double value
    for i in range(n):
        u[i] = 0
        for j in range(i + 1):
            a[i * n + j] = a[j * n + i] = g[i * (i + 1) // 2 + j]
    diagonalise(a, vectors, n)
    for j in range(n):
        if not 0 < a[j * n + j] < 1e150:
            return False
        value = 0
        for i in range(n):
            value += vectors[i * n + j] * shock[i]
        value *= sqrt(a[j * n + j])
        for i in range(n):
            u[i] += vectors[i * n + j] * value
    return True


cdef inline void step(Py_ssize_t n, Py_ssize_t w, Py_ssize_t lags, const double* omega,
                      const double* coefficients, const double* loading, const double* u,
                      double* y, double* x, double* g) noexcept nogil:
    """The day's returns y, and the next G. `x` is room for the regressors."""
    cdef Py_ssize_t m = n * (n + 1) // 2, i, j, e, lag
    cdef double value, part
    for i in range(n):
        value = 0
        for j in range(n):
            value += loading[i * n + j] * u[j]
        y[i] = value
        for j in range(i + 1):
            e = i * (i + 1) // 2 + j
            x[e] = u[i] * u[j]
            x[m + e] = x[e] * ((y[i] < 0) & (y[j] < 0))
            x[(lags - 1) * m + e] = g[e]
    for e in range(m):
        value = omega[e]
        for lag in range(lags):
            part = 0
            for j in range(w):
                part += coefficients[(lag * m + e) * w + j] * x[lag * m + (e if w == 1 else j)]
            value += part
        g[e] = value


cdef Py_ssize_t simulate_two(const double* omega, const double* operators, bint asymmetric,
                             const double* start, const double* shock, const double* loading,
                             double* y, Py_ssize_t days) noexcept nogil:
    """Two assets, with three dense operators. By Cayley and Hamilton, u = v / sqrt(tr G + 2 d),
    where d^2 = det G and v = (G + d I) shock. The next G needs only u u', and so does not wait for
    that second root."""
    cdef double g[3]
    cdef double following[3]
    cdef double x[3]
    cdef double d, share, first, second, up, down, news
    cdef const double* c
    cdef Py_ssize_t t, e
    for e in range(3):
        g[e] = start[e]
    for t in range(days):
        d = g[0] * g[2] - g[1] * g[1]
        if not (g[0] > 0 and d > 0 and g[0] + g[2] < 1e140):
            return t
        d = sqrt(d)
        share = 1 / (g[0] + g[2] + 2 * d)
        first = g[0] * shock[2 * t] + g[1] * shock[2 * t + 1] + d * shock[2 * t]
        second = g[1] * shock[2 * t] + g[2] * shock[2 * t + 1] + d * shock[2 * t + 1]
        up = loading[4 * t] * first + loading[4 * t + 1] * second
        down = loading[4 * t + 2] * first + loading[4 * t + 3] * second
        x[0], x[1], x[2] = first * first, first * second, second * second
        for e in range(3):
            c = operators + 3 * e
            news = c[0] * x[0] + c[1] * x[1] + c[2] * x[2]
            if asymmetric:
                news += (
                    c[9] * x[0] * (up < 0) + c[10] * x[1] * ((up < 0) & (down < 0))
                    + c[11] * x[2] * (down < 0)
                )
            following[e] = omega[e] + c[18] * g[0] + c[19] * g[1] + c[20] * g[2] + share * news
        for e in range(3):
            g[e] = following[e]
        share = sqrt(share)
        y[2 * t], y[2 * t + 1] = up * share, down * share
    return -1


def simulate(const double[::1] omega, const double[:, :, ::1] coefficients,
             const double[::1] start, const double[:, ::1] shocks,
             const double[:, :, ::1] loadings, double[:, ::1] y):
    """Fill y (T, n) with loadings[t] G[t]^(1/2) shocks[t], from G[0] = `start`.

    `coefficients` holds the operators on u u', on u* u*' if there are three, and on G. Return the
    first day whose G is not positive definite, or -1. The caller has checked the shapes.
    """
    cdef Py_ssize_t n = y.shape[1], w = coefficients.shape[2], lags = coefficients.shape[0], t
    cdef Py_ssize_t failed = -1
    cdef double[::1] g = np.array(start), u = np.empty(n), work = np.empty(3 * n * n)
    cdef const double* c = &coefficients[0, 0, 0]
    cdef double[:, :, ::1] dense
    if n == 2:
        dense = np.asarray(coefficients)[[0, 1, -1]] * (np.eye(3) if w == 1 else 1)
        with nogil:
            failed = simulate_two(
                &omega[0], &dense[0, 0, 0], lags == 3, &g[0], &shocks[0, 0], &loadings[0, 0, 0],
                &y[0, 0], y.shape[0],
            )
        return failed
    with nogil:
        for t in range(y.shape[0]):
            if not scale(&g[0], &shocks[t, 0], &u[0], n, &work[0]):
                failed = t
                break
            step(n, w, lags, &omega[0], c, &loadings[t, 0, 0], &u[0], &y[t, 0], &work[0], &g[0])
    return failed
