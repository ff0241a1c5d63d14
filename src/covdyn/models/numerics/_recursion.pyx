"""The BEKK-type recursion, on packed lower triangles with time innermost.

    sigma[:, t] = omega + sum_i C[i] x[i, :, t] + sum_j C[p + j] sigma[:, t - 1 - j]

`coefficients` is (p + q, m, w). With w = m each C is a dense operator; with w = 1 it is diagonal.
`sigma` is (m, q + T) and holds the q start-up values first. The caller has checked the shapes.
"""

import numpy as np

from cpython.mem cimport PyMem_RawFree, PyMem_RawMalloc

from covdyn.models.numerics._blocks cimport NO_MEMORY, Rows, rows, succeeded
from covdyn.models.numerics._build cimport build

cdef extern from "covdyn/models/numerics/kernels/recursion.h" nogil:
    void (*drive[2])(
        ptrdiff_t, ptrdiff_t, ptrdiff_t, const double*, ptrdiff_t, const double*, const Rows*, Rows
    )
    int (*feed[2])(ptrdiff_t, ptrdiff_t, ptrdiff_t, ptrdiff_t, const double*, Rows, int)
    void (*moments[2])(ptrdiff_t, ptrdiff_t, ptrdiff_t, Rows, Rows, double*)
    void (*totals[2])(ptrdiff_t, ptrdiff_t, Rows, double*)

cdef extern from "covdyn/models/numerics/kernels/paths.h" nogil:
    ctypedef struct Path:
        ptrdiff_t m, w, p, q, start, days
        const double* omega
        const double* coefficients
        const ptrdiff_t* windows
        double* y
        double* sigma

    ptrdiff_t (*continue_path[2])(Path, const double*, ptrdiff_t, ptrdiff_t, double*)


cdef int feed_lags(const double[:, :, ::1] coefficients, Py_ssize_t p, Rows values,
                   Py_ssize_t days, int step) noexcept nogil:
    cdef Py_ssize_t m = coefficients.shape[1], w = coefficients.shape[2]
    cdef const double* b = &coefficients[0, 0, 0] + p * m * w
    return feed[build()](m, w, days, coefficients.shape[0] - p, b, values, step)


cdef int drive_by(const double[::1] constant, const double[:, :, ::1] operators,
                  const double[:, :, ::1] x, const double[:, ::1] sigma, Py_ssize_t first,
                  Py_ssize_t count, Rows out) noexcept nogil:
    """The operators act on `count` inputs from `first` on: the x, and then the lags of sigma."""
    cdef Py_ssize_t days = x.shape[2], i
    cdef Rows* inputs = <Rows*>PyMem_RawMalloc(count * sizeof(Rows))
    if inputs == NULL:
        return NO_MEMORY
    for i in range(count):
        inputs[i] = input_rows(x, sigma, first + i)
    drive[build()](
        x.shape[1], operators.shape[2], days, &constant[0], count,
        &operators[0, 0, 0] if count else NULL, inputs, out,
    )
    PyMem_RawFree(inputs)
    return 1


cdef inline Rows input_rows(const double[:, :, ::1] x, const double[:, ::1] sigma,
                            Py_ssize_t i) noexcept nogil:
    if i < x.shape[0]:
        return Rows(<double*>&x[i, 0, 0], x.shape[2])
    return rows(sigma, sigma.shape[1] - x.shape[2] - 1 - (i - x.shape[0]))


cpdef forward(const double[::1] omega, const double[:, :, ::1] coefficients,
              const double[:, :, ::1] x, double[:, ::1] sigma):
    """Fill sigma[:, q:] from the regressors x, which are (p, m, T)."""
    cdef Py_ssize_t p = x.shape[0], days = x.shape[2]
    cdef Rows out = rows(sigma, sigma.shape[1] - days)
    with nogil:
        status = drive_by(omega, coefficients, x, sigma, 0, p, out)
        if status != NO_MEMORY:
            status = feed_lags(coefficients, p, out, days, 1)
    succeeded(status)


def feed_back(const double[:, :, ::1] coefficients, Py_ssize_t p, double[:, ::1] sigma):
    """Add the terms in lagged `sigma` to `sigma`, in place."""
    cdef Py_ssize_t q = coefficients.shape[0] - p
    with nogil:
        status = feed_lags(coefficients, p, rows(sigma, q), sigma.shape[1] - q, 1)
    succeeded(status)


def tangent(const double[:, :, ::1] coefficients, const double[:, :, ::1] x,
            const double[:, ::1] sigma, const double[::1] d_omega,
            const double[:, :, ::1] changes, Py_ssize_t first, double[:, ::1] out):
    """Fill `out`, shaped like sigma, with sigma's derivative as omega moves by `d_omega` and the
    coefficients from `first` on by `changes`."""
    cdef Py_ssize_t days = x.shape[2], q = sigma.shape[1] - days, e, j
    with nogil:
        for e in range(out.shape[0]):
            for j in range(q):
                out[e, j] = 0
        status = drive_by(d_omega, changes, x, sigma, first, changes.shape[0], rows(out, q))
        if status != NO_MEMORY:
            status = feed_lags(coefficients, x.shape[0], rows(out, q), days, 1)
    succeeded(status)


cpdef backward(const double[:, :, ::1] coefficients, const double[:, :, ::1] x,
               const double[:, ::1] sigma, double[:, ::1] slope,
               double[::1] d_omega, double[:, :, ::1] d_coefficients):
    """Turn `slope` (m, T), the derivative of a sum in each day's sigma, into its gradient.

    `slope` is overwritten with the adjoint; `d_omega` and `d_coefficients` are outputs.
    """
    cdef Py_ssize_t m = x.shape[1], days = x.shape[2], w = coefficients.shape[2], i
    with nogil:
        status = feed_lags(coefficients, x.shape[0], rows(slope), days, -1)
        totals[build()](m, days, rows(slope), &d_omega[0])
        for i in range(coefficients.shape[0]):
            moments[build()](
                m, w, days, rows(slope), input_rows(x, sigma, i), &d_coefficients[i, 0, 0]
            )
    succeeded(status)


def propagate(const double[::1] omega, const double[:, :, ::1] coefficients,
              const ptrdiff_t[:, ::1] windows, Py_ssize_t start,
              const double[:, :, ::1] shocks, double[:, ::1] y, double[:, ::1] sigma):
    """Continue y and sigma, both (days, m), from row `start`.

    Regressor i is the mean of y over the lags windows[i, 0] to windows[i, 1]. Each new y is
    (L M)(L M)', with L the Cholesky factor of sigma and M the day's shock, or sigma itself if
    `shocks` is None. Return the first row whose sigma has no factor, or -1.
    """
    cdef Py_ssize_t m = y.shape[1], p = windows.shape[0], n = 0, r = 0
    cdef const double* drawn = NULL
    if shocks is not None:
        drawn, n, r = &shocks[0, 0, 0], shocks.shape[1], shocks.shape[2]
    cdef double[::1] scratch = np.empty(2 * m + n * r)
    cdef Path path = Path(
        m, coefficients.shape[2], p, coefficients.shape[0] - p, start, y.shape[0], &omega[0],
        &coefficients[0, 0, 0], &windows[0, 0], &y[0, 0], &sigma[0, 0],
    )
    with nogil:
        failed = continue_path[build()](path, drawn, n, r, &scratch[0])
    return failed


cdef void quadratic(const Py_ssize_t[:, ::1] triples, const double* x, double* out,
                    Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(size):
        out[k] = 0
    for k in range(triples.shape[1]):
        out[triples[0, k]] += x[triples[1, k]] * x[triples[2, k]]


cdef void quadratic_back(const Py_ssize_t[:, ::1] triples, const double* x, const double* slope,
                         double* out, Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(size):
        out[k] = 0
    for k in range(triples.shape[1]):
        out[triples[1, k]] += slope[triples[0, k]] * x[triples[2, k]]
        out[triples[2, k]] += slope[triples[0, k]] * x[triples[1, k]]


cdef class Sweep:
    """From parameters to `sigma`, and from `slope` back to their gradient, in its own arrays.

    An optimiser does this many times on one sample, so it is all compiled. The parameters are the
    `size` inputs of the quadratic map `operators`, and then those of the level, if there are any
    more; if not, the level is `start`. With `factor` they are that quadratic map's inputs. The
    level is omega, or with `shares` the target S in omega = S - sum_i shares[i] C[i] S.
    """

    cdef readonly object sigma, slope
    cdef const Py_ssize_t[:, ::1] operators, factor
    cdef const double[:, :, ::1] x
    cdef const double[::1] start, shares, parameters
    cdef double[:, :, ::1] coefficients, d_coefficients
    cdef double[:, ::1] _sigma, _slope
    cdef double[::1] level, omega, d_omega
    cdef Py_ssize_t size

    def __init__(self, operators, size, shape, x, start, shares, factor):
        self.operators, self.size, self.x, self.start = operators, size, x, start
        self.shares, self.factor, self.parameters = shares, factor, None
        self.coefficients, self.d_coefficients = np.empty(shape), np.empty(shape)
        m, q, days = len(start), shape[0] - len(x), x.shape[2]
        self.level, self.omega, self.d_omega = np.empty(m), np.empty(m), np.empty(m)
        self._sigma = self.sigma = np.empty((m, q + days))
        self._slope = self.slope = np.empty((m, days))
        self.sigma[:, :q] = start[:, None]

    def forward(self, const double[::1] parameters):
        cdef double[:, :, ::1] c = self.coefficients
        cdef Py_ssize_t m = c.shape[1], w = c.shape[2], i, e, f
        cdef const double* level = &parameters[0] + self.size
        if parameters.shape[0] != self.size + m and (
            parameters.shape[0] != self.size or self.factor is not None
        ):
            raise ValueError(f"{parameters.shape[0]} parameters do not fit the recursion")
        self.parameters = parameters
        quadratic(self.operators, &parameters[0], &c[0, 0, 0], c.shape[0] * m * w)
        if parameters.shape[0] == self.size:
            level = &self.start[0]
        elif self.factor is not None:
            quadratic(self.factor, level, &self.level[0], m)
            level = &self.level[0]
        for e in range(m):
            self.omega[e] = self.level[e] = level[e]
        if self.shares is not None:
            for i in range(c.shape[0]):
                for e in range(m):
                    for f in range(w):
                        self.omega[e] -= self.shares[i] * c[i, e, f] * level[e if w == 1 else f]
        forward(self.omega, c, self.x, self._sigma)

    def backward(self, double[::1] gradient):
        """Fill `gradient`, at the parameters of the last `forward`. It overwrites `slope`."""
        cdef const double[::1] parameters = self.parameters
        cdef double[:, :, ::1] c = self.coefficients, d_c = self.d_coefficients
        cdef Py_ssize_t m = c.shape[1], w = c.shape[2], i, e, f, source
        cdef double[::1] d_level = self.omega
        cdef double weight
        if gradient.shape[0] != parameters.shape[0]:
            raise ValueError("the gradient must be as long as the parameters")
        backward(c, self.x, self._sigma, self._slope, self.d_omega, d_c)
        for e in range(m):
            d_level[e] = self.d_omega[e]
        if self.shares is not None:
            for i in range(c.shape[0]):
                for e in range(m):
                    weight = self.shares[i] * self.d_omega[e]
                    for f in range(w):
                        source = e if w == 1 else f
                        d_c[i, e, f] -= weight * self.level[source]
                        d_level[source] -= weight * c[i, e, f]
        quadratic_back(self.operators, &parameters[0], &d_c[0, 0, 0], &gradient[0], self.size)
        if self.factor is not None:
            quadratic_back(self.factor, &parameters[self.size], &d_level[0], &gradient[self.size], m)
        elif parameters.shape[0] > self.size:
            for e in range(m):
                gradient[self.size + e] = d_level[e]
