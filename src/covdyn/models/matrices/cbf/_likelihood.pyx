"""The matrix-F and Wishart log-likelihoods, and their derivatives.

Matrices are packed lower triangles with time innermost, (m, T); `sigma` may carry start-up columns
before its T days. A derivative in a packed off-diagonal entry counts both of its places in the
matrix. The caller has checked the shapes.
"""

import numpy as np

from libc.math cimport exp, isfinite, lgamma, log, pi

from covdyn.models.numerics._bfgs cimport Objective
from covdyn.models.numerics._blocks cimport Lapack, Rows, rows, succeeded
from covdyn.models.numerics._build cimport build, lapack_for
from covdyn.models.numerics._digamma cimport digamma
from covdyn.models.numerics._sweep cimport Sweep

cdef extern from "covdyn/models/matrices/cbf/density.h" nogil:
    ctypedef struct MatrixSample:
        Rows y, sigma, parts, slope

    int (*matrix_f_density[2])(
        ptrdiff_t, const Lapack*, ptrdiff_t, MatrixSample, double, double, double*
    )
    int (*wishart_density[2])(ptrdiff_t, const Lapack*, ptrdiff_t, MatrixSample, double, double*)


cdef double multi_lgamma(double x, Py_ssize_t n) noexcept nogil:
    cdef double value = n * (n - 1) / 4.0 * log(pi)
    cdef Py_ssize_t i
    for i in range(n):
        value += lgamma(x - i / 2.0)
    return value


cdef double multi_digamma(double x, Py_ssize_t n) noexcept nogil:
    cdef double value = 0
    cdef Py_ssize_t i
    for i in range(n):
        value += digamma(x - i / 2.0)
    return value


cdef struct Weights:
    # The log-density and its derivatives in nu are linear in 1, log |Y| and the parts of density.h.
    double of[3][5]


cdef Weights weigh(Py_ssize_t n, const double* nu, Py_ssize_t degrees) noexcept nogil:
    """Equation (3.1) of Zhou et al. (2022), with the sign of a log-likelihood."""
    cdef Weights weights
    cdef double first = nu[0] / 2, second, half, c, both
    if degrees == 1:
        weights.of[0] = [
            n * first * log(first) - multi_lgamma(first, n), first - (n + 1) / 2.0, -first, first, 0
        ]
        weights.of[1] = [(n * log(first) + n - multi_digamma(first, n)) / 2, 0.5, -0.5, 0.5, 0]
        weights.of[2] = [0, 0, 0, 0, 0]
        return weights
    second, c = nu[1] / 2, nu[0] / (nu[1] - n - 1)
    half, both = first + second, multi_digamma(first + second, n)
    weights.of[0] = [
        multi_lgamma(half, n) - multi_lgamma(second, n) - multi_lgamma(first, n)
        + n * first * log(c),
        first - (n + 1) / 2.0, -first, 0, -half,
    ]
    weights.of[1] = [
        (both - multi_digamma(first, n) + n * log(c) + n) / 2, 0.5, -0.5, half * c / nu[0], -0.5
    ]
    weights.of[2] = [
        (both - multi_digamma(second, n) - n * c) / 2, 0, 0, -half * c * c / nu[0], -0.5
    ]
    return weights


cdef inline double combine(const double* weights, double days, double log_det_y, double first,
                           double second, double third) noexcept nogil:
    return (
        weights[0] * days + weights[1] * log_det_y + weights[2] * first + weights[3] * second
        + weights[4] * third
    )


cdef bint run_kernel(Py_ssize_t n, Py_ssize_t days, MatrixSample sample, const double* nu,
                     Py_ssize_t degrees, double* parts) except -1:
    cdef const Lapack* lapack = lapack_for(n)
    parts[2] = 0
    with nogil:
        if degrees == 2:
            status = matrix_f_density[build()](n, lapack, days, sample, nu[0], nu[1], parts)
        else:
            status = wishart_density[build()](n, lapack, days, sample, nu[0], parts)
    return succeeded(status)


def log_density(const double[:, ::1] y, const double[::1] log_det_y, const double[:, ::1] sigma,
                Py_ssize_t n, const double[::1] nu, double[:, ::1] daily, double[:, ::1] slope):
    """Fill `daily` (3, T) with the log-density and its derivatives in nu1 and nu2, and `slope` with
    its derivative in sigma. A `daily` of two rows asks for the Wishart limit, with nu[0] alone.
    Return whether every sigma is positive definite.
    """
    cdef Py_ssize_t days = y.shape[1], degrees = daily.shape[0] - 1, t, k
    cdef double sums[3]
    cdef double[:, ::1] parts = np.zeros((3, days))
    cdef Rows means = rows(sigma, sigma.shape[1] - days)
    if not run_kernel(n, days, MatrixSample(rows(y), means, rows(parts), rows(slope)), &nu[0],
                      degrees, sums):
        return False
    cdef Weights weights = weigh(n, &nu[0], degrees)
    for k in range(1 + degrees):
        for t in range(days):
            daily[k, t] = combine(
                weights.of[k], 1, log_det_y[t], parts[0, t], parts[1, t], parts[2, t]
            )
    return True


cdef class Evaluator(Objective):
    """The log-likelihood in the degrees of freedom, followed by the parameters of `sweep`."""

    cdef readonly Sweep sweep
    cdef const double[:, ::1] y
    cdef Py_ssize_t n, degrees
    cdef double log_det_y
    cdef double in_nu[2]

    def __init__(self, Sweep sweep, y, log_det_y, n, degrees):
        self.sweep, self.y, self.log_det_y, self.n, self.degrees = sweep, y, log_det_y, n, degrees

    cdef bint evaluate(self, const double* theta, Py_ssize_t size, double* value,
                       double* gradient) except -1:
        cdef Py_ssize_t days = self.y.shape[1], degrees = self.degrees, k
        cdef double parts[3]
        self.sweep.run_forward(theta + degrees, size - degrees)
        cdef MatrixSample sample = MatrixSample(
            rows(self.y), self.sweep.lags.sigma, Rows(NULL, 0), self.sweep.slope_rows
        )
        if not run_kernel(self.n, days, sample, theta, degrees, parts):
            return False
        cdef Weights weights = weigh(self.n, theta, degrees)
        value[0] = combine(weights.of[0], days, self.log_det_y, parts[0], parts[1], parts[2])
        if not isfinite(value[0]):
            return False
        for k in range(degrees):
            self.in_nu[k] = combine(
                weights.of[1 + k], days, self.log_det_y, parts[0], parts[1], parts[2]
            )
        if gradient != NULL:
            for k in range(degrees):
                gradient[k] = self.in_nu[k]
            self.sweep.run_backward(gradient + degrees)
        return True

    def slope_in_nu1(self, theta):
        """None where there is no likelihood."""
        return None if self.value(theta) is None else self.in_nu[0]


cdef class Rescaled(Objective):
    """An evaluator in free coordinates x: a degree of freedom is its `floor` plus exp(x), and any
    other parameter is x times its unit. `hold_nu1` reports no slope in nu1."""

    cdef Evaluator evaluator
    cdef const double[::1] floor, units
    cdef double[::1] _values, _stretch
    cdef bint hold_nu1

    def __init__(self, Evaluator evaluator, floor, units, hold_nu1):
        self.evaluator, self.floor, self.units, self.hold_nu1 = evaluator, floor, units, hold_nu1
        self._values, self._stretch = np.empty(len(units)), np.empty(len(units))

    cdef int rescale(self, const double* x, Py_ssize_t size) except -1:
        cdef Py_ssize_t k
        if size != self.units.shape[0]:
            raise ValueError(f"{size} parameters do not fit the model")
        for k in range(size):
            if k < self.floor.shape[0]:
                self._stretch[k] = exp(min(x[k], 700))
                self._values[k] = self.floor[k] + self._stretch[k]
            else:
                self._stretch[k], self._values[k] = self.units[k], x[k] * self.units[k]
        if self.hold_nu1:
            self._stretch[0] = 0
        return 0

    def parameters(self, const double[::1] x):
        """The evaluator's parameters, and the derivative of each in its x."""
        self.rescale(&x[0], x.shape[0])
        return self._values.base.copy(), self._stretch.base.copy()

    cdef bint evaluate(self, const double* x, Py_ssize_t size, double* value,
                       double* gradient) except -1:
        cdef Py_ssize_t k
        self.rescale(x, size)
        if not self.evaluator.evaluate(&self._values[0], size, value, gradient):
            return False
        for k in range(0 if gradient == NULL else size):
            gradient[k] *= self._stretch[k]
        return True
