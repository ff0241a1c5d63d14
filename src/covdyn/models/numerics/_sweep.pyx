"""From a model's parameters to each day's sigma, and from a slope in sigma back to a gradient."""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.string cimport memcpy, memset

from covdyn.models.numerics._blocks cimport NO_MEMORY, Rows, rows, succeeded
from covdyn.models.numerics._build cimport build
from covdyn.models.numerics._lags cimport Lags, advance, feed_forward, lags_of, retrace

cdef extern from "covdyn/models/numerics/kernels/products.h" nogil:
    int (*advance_products[2])(const Lags*, ptrdiff_t, ptrdiff_t, const double*, const double*)
    int (*retrace_products[2])(
        const Lags*, ptrdiff_t, ptrdiff_t, const double*, Rows, double*, double*
    )

cdef extern from "covdyn/models/numerics/kernels/vectors.h" nogil:
    int (*drive_vectors[2])(
        ptrdiff_t, ptrdiff_t, ptrdiff_t, const double*, const double*, Rows, Rows
    )
    int (*retrace_vectors[2])(ptrdiff_t, ptrdiff_t, ptrdiff_t, const double*, Rows, Rows, double*)

cdef extern from "covdyn/models/numerics/kernels/moments.h" nogil:
    void (*daily_dot[2])(ptrdiff_t, ptrdiff_t, Rows, Rows, double*)

# With one term a lag, the least n at which products M X M' beat an operator on the packed triangle.
PRODUCTS_FROM = 8
# Below that, the least n at which it pays to know that the regressors are outer products.
VECTORS_FROM = 3


cdef inline Py_ssize_t packed_at(Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    return i * (i + 1) // 2 + j if i >= j else j * (j + 1) // 2 + i


cdef inline void clear(double* values, Py_ssize_t size) noexcept nogil:
    memset(values, 0, size * sizeof(double))


cdef void quadratic(const Py_ssize_t[:, ::1] triples, const double* x, double* out,
                    Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t k
    clear(out, size)
    for k in range(triples.shape[1]):
        out[triples[0, k]] += x[triples[1, k]] * x[triples[2, k]]


cdef void quadratic_back(const Py_ssize_t[:, ::1] triples, const double* x, const double* slope,
                         double* out, Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t k
    clear(out, size)
    for k in range(triples.shape[1]):
        out[triples[1, k]] += slope[triples[0, k]] * x[triples[2, k]]
        out[triples[2, k]] += slope[triples[0, k]] * x[triples[1, k]]


cdef (Py_ssize_t, Py_ssize_t) quadratic_along(
    const Py_ssize_t[:, ::1] triples, const double* x, const double* direction, double* out,
    Py_ssize_t size,
) noexcept nogil:
    """The map's derivative along `direction`. Return the first and last entries that it moves."""
    cdef Py_ssize_t k, side, first = size, last = -1
    clear(out, size)
    for side in range(1, 3):
        for k in range(triples.shape[1]):
            if direction[triples[side, k]] != 0:
                out[triples[0, k]] += direction[triples[side, k]] * x[triples[3 - side, k]]
                first, last = min(first, triples[0, k]), max(last, triples[0, k])
    return first, last


cdef inline void add_product(double* out, double weight, const double* a, const double* b,
                             Py_ssize_t days) noexcept nogil:
    cdef Py_ssize_t t
    for t in range(days):
        out[t] += weight * a[t] * b[t]


cdef void spread_scores(const Py_ssize_t[:, ::1] triples, const double* x, Py_ssize_t first,
                        const Lags* lags, Rows slope, Rows response, Rows out) noexcept nogil:
    """Add to x's scores those that pass through the map's m entries from `first` on, where entry
    first + e moves row e of sigma alone, by `response`."""
    cdef Py_ssize_t k, e, side
    for k in range(triples.shape[1]):
        e = triples[0, k] - first
        if 0 <= e < lags.m:
            for side in range(1, 3):
                add_product(
                    out.at + triples[side, k] * out.stride, x[triples[3 - side, k]],
                    slope.at + e * slope.stride, response.at + e * response.stride, lags.days,
                )


cdef class Sweep:
    """The recursion on one sample, in arrays of its own that each call writes over.

    The parameters are the `size` inputs of the quadratic map `operators`, and then those of the
    level, if there are any more; if not, the level is `start`. With `factor` they are that
    quadratic map's inputs. The level is omega, or with `shares` the target S in
    omega = S - sum_i shares[i] C[i] S. `index`, as in `Structure`, lets large full matrices be
    multiplied as they are. If, after the first day, the regressors are outer products, `vectors`
    (p n, T) may hold their factors, with zeros on the first day.
    """

    def __init__(self, operators, size, shape, x, start, shares, factor, index=None,
                 vectors=None):
        self.operators, self.size, self.x, self.start = operators, size, x, start
        self.shares, self.factor, self.index, self.vectors = shares, factor, None, None
        m, q, days = len(start), shape[0] - len(x), x.shape[2]
        coefficients = np.empty(shape)
        self.coefficients, self.d_coefficients = coefficients.ravel(), np.empty(coefficients.size)
        self.level, self.omega, self.d_omega, self.d_level = np.empty((4, m))
        self.parameters = np.zeros(size + m)
        self.sigma, self.slope = np.empty((m, q + days)), np.empty((m, days))
        self.sigma[:, :q] = start[:, None]
        self.lags, self.slope_rows = lags_of(coefficients, x, self.sigma), rows(self.slope)
        if index is not None and shape[2] > 1:
            self.terms, self.n, self.index = index.shape[1], index.shape[2], index.ravel()
            self.matrices, self.d_matrices = np.zeros((2, index.size))
            self.work = np.empty(self.n * self.n)
            self.by_products = self.n >= PRODUCTS_FROM * self.terms
            if not self.by_products and self.terms == 1 and self.n >= VECTORS_FROM:
                self.vectors = vectors

    def forward(self, const double[::1] parameters):
        """Fill `sigma`."""
        self.run_forward(&parameters[0], parameters.shape[0])

    def backward(self, double[::1] gradient):
        """From `slope`, which is overwritten, fill `gradient` at the last `forward`'s point."""
        if gradient.shape[0] != self.size + self.has_level * self.lags.m:
            raise ValueError("the gradient must be as long as the parameters")
        self.run_backward(&gradient[0])

    def scores(self, double[:, ::1] out):
        """From `slope`, fill `out` with each day's share of that gradient. A target has no rows."""
        cdef bint of_level = self.has_level and self.shares is None
        cdef Py_ssize_t m = self.lags.m, q = self.lags.q, days = self.lags.days, k
        if out.shape[0] != self.size + of_level * m or out.shape[1] != days:
            raise ValueError("the scores need a row for each parameter, and a column for each day")
        padded = self._responses()
        cdef Rows response = rows(padded, q), table = rows(out)
        if self.lags.w == 1:
            with nogil:
                status = self._diagonal_scores(response, table, of_level)
            succeeded(status)
            return
        cdef double[::1] unit = np.zeros(self.size + m)
        for k in range(out.shape[0]):
            PyErr_CheckSignals()
            with nogil:
                unit[k] = 1
                status = self._respond(&unit[0], response)
                unit[k] = 0
                daily_dot[build()](m, days, self.slope_rows, response, table.at + k * days)
            succeeded(status)

    def tangent(self, const double[::1] direction):
        """The derivative of each day's sigma, (m, T), as that point moves along `direction`."""
        if direction.shape[0] != self.size + self.has_level * self.lags.m:
            raise ValueError("the direction must be as long as the parameters")
        padded = self._responses()
        cdef Rows response = rows(padded, self.lags.q)
        with nogil:
            status = self._respond(&direction[0], response)
        succeeded(status)
        return padded[:, self.lags.q :]

    cdef _responses(self):
        """Room for a derivative of sigma, whose start-up values do not move."""
        if self.by_products:
            quadratic(
                self.operators, &self.parameters[0], &self.coefficients[0], len(self.coefficients)
            )
        padded = np.empty_like(self.sigma)
        padded[:, : self.lags.q] = 0
        return padded

    cdef int run_forward(self, const double* parameters, Py_ssize_t count) except -1:
        cdef Py_ssize_t m = self.lags.m
        if count != self.size + m and (count != self.size or self.factor is not None):
            raise ValueError(f"{count} parameters do not fit the recursion")
        self.has_level = count > self.size
        memcpy(&self.parameters[0], parameters, count * sizeof(double))
        if self.factor is not None:
            quadratic(self.factor, parameters + self.size, &self.level[0], m)
        elif self.has_level:
            memcpy(&self.level[0], parameters + self.size, m * sizeof(double))
        else:
            memcpy(&self.level[0], &self.start[0], m * sizeof(double))
        memcpy(&self.omega[0], &self.level[0], m * sizeof(double))
        with nogil:
            if self.by_products:
                status = self._forward_by_products()
            else:
                status = self._forward_by_operators()
        return succeeded(status)

    cdef int run_backward(self, double* gradient) except -1:
        cdef Py_ssize_t m = self.lags.m
        with nogil:
            if self.by_products:
                status = self._backward_by_products(gradient)
            else:
                status = self._backward_by_operators(gradient)
        if self.factor is not None:
            quadratic_back(
                self.factor, &self.parameters[self.size], &self.d_level[0], gradient + self.size, m
            )
        elif self.has_level:
            memcpy(gradient + self.size, &self.d_level[0], m * sizeof(double))
        return succeeded(status)

    cdef int _forward_by_operators(self) noexcept nogil:
        cdef Py_ssize_t m = self.lags.m, w = self.lags.w, i, e, f
        cdef double* c = &self.coefficients[0]
        quadratic(self.operators, &self.parameters[0], c, self.coefficients.shape[0])
        if self.shares is not None:
            for i in range(self.shares.shape[0]):
                for e in range(m):
                    for f in range(w):
                        self.omega[e] -= (
                            self.shares[i] * c[(i * m + e) * w + f] * self.level[e if w == 1 else f]
                        )
        if self.vectors is not None:
            return self._advance_by_vectors()
        return advance[build()](&self.lags, &self.omega[0], 0, self.lags.p, c, self.lags.sigma)

    cdef int _advance_by_vectors(self) noexcept nogil:
        cdef Py_ssize_t m = self.lags.m, i, e, f
        cdef Rows sigma = self.lags.sigma
        self._fill_matrices()
        status = drive_vectors[build()](
            self.n, self.lags.p, self.lags.days, &self.matrices[0], &self.omega[0],
            rows(self.vectors), sigma,
        )
        for i in range(self.lags.p):
            for e in range(m):
                for f in range(m):
                    sigma.at[e * sigma.stride] += (
                        self.coefficients[(i * m + e) * m + f] * self.x[i, f, 0]
                    )
        return status if status == NO_MEMORY else feed_forward[build()](&self.lags, sigma)

    cdef int _retrace_by_vectors(self) noexcept nogil:
        """The regressors' first day goes to `d_coefficients`, and the others to `d_matrices`."""
        cdef Py_ssize_t m = self.lags.m, p = self.lags.p, i, e, f
        cdef double* d_c = &self.d_coefficients[0]
        cdef Rows adjoint = self.slope_rows
        cdef Lags feedback = self.lags
        feedback.p, feedback.coefficients = 0, self.lags.coefficients + p * m * m
        if retrace[build()](&feedback, adjoint, &self.d_omega[0], d_c + p * m * m) == NO_MEMORY:
            return NO_MEMORY
        for i in range(p):
            for e in range(m):
                for f in range(m):
                    d_c[(i * m + e) * m + f] = adjoint.at[e * adjoint.stride] * self.x[i, f, 0]
        return retrace_vectors[build()](
            self.n, p, self.lags.days, &self.matrices[0], rows(self.vectors), adjoint,
            &self.d_matrices[0],
        )

    cdef int _backward_by_operators(self, double* gradient) noexcept nogil:
        cdef Py_ssize_t m = self.lags.m, w = self.lags.w, i, e, f, source
        cdef double* d_c = &self.d_coefficients[0]
        cdef double weight
        if self.vectors is not None:
            status = self._retrace_by_vectors()
        else:
            status = retrace[build()](&self.lags, self.slope_rows, &self.d_omega[0], d_c)
        memcpy(&self.d_level[0], &self.d_omega[0], m * sizeof(double))
        if self.shares is not None:
            for i in range(self.shares.shape[0]):
                for e in range(m):
                    weight = self.shares[i] * self.d_omega[e]
                    for f in range(w):
                        source = e if w == 1 else f
                        d_c[(i * m + e) * w + f] -= weight * self.level[source]
                        self.d_level[source] -= weight * self.coefficients[(i * m + e) * w + f]
        quadratic_back(self.operators, &self.parameters[0], d_c, gradient, self.size)
        if self.vectors is not None:
            self._add_matrices_to(gradient)
        return status

    cdef void _fill_matrices(self) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(self.index.shape[0]):
            self.matrices[k] = self.parameters[self.index[k]] if self.index[k] >= 0 else 0

    cdef void _add_matrices_to(self, double* gradient) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(self.index.shape[0]):
            if self.index[k] >= 0:
                gradient[self.index[k]] += self.d_matrices[k]

    cdef void _times_level(self, const double* matrix) noexcept nogil:
        """work = M S"""
        cdef Py_ssize_t n = self.n, i, j, k
        cdef double total
        for i in range(n):
            for j in range(n):
                total = 0
                for k in range(n):
                    total += matrix[i * n + k] * self.level[packed_at(k, j)]
                self.work[i * n + j] = total

    cdef int _forward_by_products(self) noexcept nogil:
        cdef Py_ssize_t n = self.n, c, i, j, k
        cdef const double* matrix
        cdef double total
        self._fill_matrices()
        for c in range(0 if self.shares is None else self.shares.shape[0] * self.terms):
            matrix = &self.matrices[c * n * n]
            self._times_level(matrix)
            for i in range(n):
                for j in range(i + 1):
                    total = 0
                    for k in range(n):
                        total += self.work[i * n + k] * matrix[j * n + k]
                    self.omega[packed_at(i, j)] -= self.shares[c // self.terms] * total
        return advance_products[build()](
            &self.lags, n, self.terms, &self.matrices[0], &self.omega[0]
        )

    cdef int _backward_by_products(self, double* gradient) noexcept nogil:
        """With D the gradient in Omega as a symmetric matrix, the term -M S M' of a targeted Omega
        adds -2 D M S to the gradient in M, and -M' D M to that in S."""
        cdef Py_ssize_t n = self.n, c, i, j, k
        cdef const double* matrix
        cdef double weight, total, in_level
        status = retrace_products[build()](
            &self.lags, n, self.terms, &self.matrices[0], self.slope_rows,
            &self.d_omega[0], &self.d_matrices[0],
        )
        memcpy(&self.d_level[0], &self.d_omega[0], self.lags.m * sizeof(double))
        for c in range(0 if self.shares is None else self.shares.shape[0] * self.terms):
            matrix = &self.matrices[c * n * n]
            clear(&self.work[0], n * n)
            for i in range(n):  # work = 2 share D M
                for k in range(n):
                    weight = (1 + (i == k)) * self.d_omega[packed_at(i, k)]
                    weight *= self.shares[c // self.terms]
                    for j in range(n):
                        self.work[i * n + j] += weight * matrix[k * n + j]
            for i in range(n):
                for j in range(n):
                    total = in_level = 0
                    for k in range(n):
                        total += self.work[i * n + k] * self.level[packed_at(k, j)]
                        in_level += matrix[k * n + i] * self.work[k * n + j]
                    self.d_matrices[(c * n + i) * n + j] -= total
                    self.d_level[packed_at(i, j)] -= in_level / 2
        clear(gradient, self.size)
        self._add_matrices_to(gradient)
        return status

    cdef int _diagonal_scores(self, Rows response, Rows out, bint of_level) noexcept nogil:
        """Rows do not mix, so one pass gives the response to every coefficient of a lag."""
        cdef Py_ssize_t m = self.lags.m, days = self.lags.days, i, e
        cdef double* ones = &self.d_level[0]
        cdef double* constant = &self.d_omega[0]
        clear(out.at, (self.size + of_level * m) * days)
        for i in range(self.lags.p + self.lags.q):
            for e in range(m):
                ones[e] = 1
                constant[e] = 0 if self.shares is None else -self.shares[i] * self.level[e]
            if advance[build()](&self.lags, constant, i, 1, ones, response) == NO_MEMORY:
                return NO_MEMORY
            spread_scores(
                self.operators, &self.parameters[0], i * m, &self.lags, self.slope_rows,
                response, out,
            )
        if not of_level:
            return 1
        status = advance[build()](&self.lags, ones, 0, 0, NULL, response)
        out.at += self.size * days
        if self.factor is not None:
            spread_scores(
                self.factor, &self.parameters[self.size], 0, &self.lags, self.slope_rows,
                response, out,
            )
        else:
            for e in range(m):
                add_product(
                    out.at + e * days, 1, self.slope_rows.at + e * days,
                    response.at + e * response.stride, days,
                )
        return status

    cdef int _respond(self, const double* direction, Rows response) noexcept nogil:
        cdef Py_ssize_t m = self.lags.m, w = self.lags.w, first, last, i, e, f, at, source
        cdef double* changes = &self.d_coefficients[0]
        cdef double* d_level = &self.d_level[0]
        cdef double* d_omega = &self.d_omega[0]
        first, last = quadratic_along(
            self.operators, &self.parameters[0], direction, changes, self.coefficients.shape[0]
        )
        if self.factor is not None:
            quadratic_along(
                self.factor, &self.parameters[self.size], direction + self.size, d_level, m
            )
        else:
            for e in range(m):
                d_level[e] = direction[self.size + e] if self.has_level else 0
        memcpy(d_omega, d_level, m * sizeof(double))
        for i in range(0 if self.shares is None else self.shares.shape[0]):
            for e in range(m):
                for f in range(w):
                    at, source = (i * m + e) * w + f, e if w == 1 else f
                    d_omega[e] -= self.shares[i] * (
                        changes[at] * self.level[source] + self.coefficients[at] * d_level[source]
                    )
        first, last = 0 if last < 0 else first // (m * w), -1 if last < 0 else last // (m * w)
        return advance[build()](
            &self.lags, d_omega, first, last + 1 - first, changes + first * m * w, response
        )
