"""The iterations of `optimize.maximize`, which in Python take as long as a small likelihood."""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport NAN, fabs
from libc.string cimport memcpy
from libc.time cimport time, time_t

# Converged when a Newton step promises less than this much log-likelihood, which puts every
# parameter within about 1e-4 standard errors of the maximum.
cdef double TOLERANCE = 1e-9
# After a distant start, the curvature is taken afresh once a step promises less than this.
cdef double NEAR = 1.0
# Relative rounding error of a log-likelihood, below which values cannot be told apart.
cdef double ROUNDING = 1e-10


cdef class Objective:
    """A compiled log-likelihood, which the iterations call without going through Python."""

    cdef bint evaluate(self, const double* x, Py_ssize_t size, double* value,
                       double* gradient) except -1:
        """False outside the parameter space. A NULL `gradient` asks for the value alone."""
        raise NotImplementedError

    def __call__(self, x):
        """The value and the gradient, or None outside the parameter space."""
        cdef const double[::1] at = np.ascontiguousarray(x, np.float64)
        cdef double value
        gradient = np.empty(at.shape[0])
        cdef double[::1] out = gradient
        return (value, gradient) if self.evaluate(&at[0], at.shape[0], &value, &out[0]) else None

    def gradients(self, const double[:, ::1] points):
        """The gradient at each row, or NaN where that lies outside the parameter space."""
        cdef double[:, ::1] out = np.empty_like(points)
        cdef double value
        cdef Py_ssize_t k
        for k in range(points.shape[0]):
            PyErr_CheckSignals()
            if not self.evaluate(&points[k, 0], points.shape[1], &value, &out[k, 0]):
                out[k, :] = NAN
        return out.base

    def value(self, x):
        cdef const double[::1] at = np.ascontiguousarray(x, np.float64)
        cdef double value
        return value if self.evaluate(&at[0], at.shape[0], &value, NULL) else None


cdef class _InPython(Objective):
    cdef object function

    def __init__(self, function):
        self.function = function

    cdef bint evaluate(self, const double* x, Py_ssize_t size, double* value,
                       double* gradient) except -1:
        found = self.function(copied(x, size))
        if found is None:
            return False
        cdef const double[::1] slope = np.ascontiguousarray(found[1], np.float64)
        if slope.shape[0] != size:
            raise ValueError("the gradient must be as long as the parameters")
        value[0] = found[0]
        memcpy(gradient, &slope[0], size * sizeof(double))
        return True


cdef copied(const double* x, Py_ssize_t size):
    array = np.empty(size)
    cdef double[::1] out = array
    memcpy(&out[0], x, size * sizeof(double))
    return array


cdef inline double dot(const double* a, const double* b, Py_ssize_t size) noexcept:
    cdef double total = 0
    cdef Py_ssize_t i
    for i in range(size):
        total += a[i] * b[i]
    return total


cdef class _Search:
    """The current point, and the best step from it that the line search has found."""

    cdef Objective objective
    cdef object inverse_information
    cdef Py_ssize_t size
    cdef double[:, ::1] vectors, inverse
    cdef double value, next_value, length
    cdef double* x
    cdef double* gradient
    cdef double* direction
    cdef double* next_gradient
    cdef double* trial
    cdef double* trial_gradient

    def __init__(self, objective, inverse_information, start):
        self.objective = objective if isinstance(objective, Objective) else _InPython(objective)
        self.inverse_information, self.size = inverse_information, len(start)
        vectors = np.empty((6, self.size))
        vectors[0] = start
        self.vectors = vectors
        self.x, self.gradient = &self.vectors[0, 0], &self.vectors[1, 0]
        self.direction, self.next_gradient = &self.vectors[2, 0], &self.vectors[3, 0]
        self.trial, self.trial_gradient = &self.vectors[4, 0], &self.vectors[5, 0]
        if not self.objective.evaluate(self.x, self.size, &self.value, self.gradient):
            raise ValueError("the optimiser's starting point is not feasible")
        self.refresh()

    cdef refresh(self):
        inverse = self.inverse_information(copied(self.x, self.size))
        if inverse.shape != (self.size, self.size):
            raise ValueError("there must be a row of scores for each parameter")
        self.inverse = np.ascontiguousarray(inverse.T)

    cdef void times_inverse(self, const double* vector, double* out) noexcept:
        """`inverse` holds the transpose, so that the inner loop has no running sum."""
        cdef Py_ssize_t size = self.size, i, j
        cdef const double* column
        cdef double weight
        for i in range(size):
            out[i] = 0
        for j in range(size):
            column, weight = &self.inverse[j, 0], vector[j]
            for i in range(size):
                out[i] += column[i] * weight

    cdef double aim(self) noexcept:
        """Set the Newton direction, and return the slope along it: twice the gain it promises."""
        self.times_inverse(self.gradient, self.direction)
        return dot(self.gradient, self.direction, self.size)

    cdef bint search_line(self, double slope) except -1:
        """Shorten the step until it gains, or lengthen it while the slope has not eased."""
        cdef Py_ssize_t size = self.size, i
        cdef double largest = 0, length, value, gain, new_slope, vertex
        cdef bint found = False, shortened = False, level
        for i in range(size):
            largest = max(largest, fabs(self.direction[i]))
        length = 1 / max(1.0, largest)
        for _ in range(40):
            for i in range(size):
                self.trial[i] = self.x[i] + length * self.direction[i]
            vertex = 0
            if self.objective.evaluate(self.trial, size, &value, self.trial_gradient):
                gain, new_slope = value - self.value, dot(self.trial_gradient, self.direction, size)
                level = fabs(gain) < ROUNDING * (1 + fabs(self.value)) and fabs(new_slope) < slope
                if (gain >= 1e-4 * length * slope or level) and (
                    not found or value >= self.next_value
                ):
                    found, self.length, self.next_value = True, length, value
                    memcpy(self.next_gradient, self.trial_gradient, size * sizeof(double))
                    if shortened or new_slope < 0.9 * slope or length * largest > 0.5:
                        return True
                    length *= 3
                    continue
                # Of the parabola through the value and slope here and the value there.
                vertex = 0.5 * slope * length / max(slope * length - gain, 1e-300)
            if found:
                return True
            length *= min(0.5, vertex) if vertex > 0.2 else 0.2
            shortened = True
        return found

    cdef void take_step(self) noexcept:
        """Move to the point found, and update the inverse curvature by the BFGS formula."""
        cdef Py_ssize_t size = self.size, i, j
        cdef double* step = self.direction
        cdef double* change = self.trial_gradient
        cdef double* work = self.trial
        cdef double* line
        cdef double curvature, stretch, work_i, step_i
        for i in range(size):
            self.x[i] += self.length * step[i]
            step[i] *= self.length
            change[i] = self.gradient[i] - self.next_gradient[i]
            self.gradient[i] = self.next_gradient[i]
        self.value, curvature = self.next_value, dot(step, change, size)
        if not curvature > 0:
            return
        self.times_inverse(change, work)
        stretch = dot(change, work, size)
        for i in range(size):
            work[i] = ((0.5 + 0.5 * stretch / curvature) * step[i] - work[i]) / curvature
        for i in range(size):
            line, work_i, step_i = &self.inverse[i, 0], work[i], step[i]
            for j in range(size):
                line[j] += work_i * step[j] + step_i * work[j]


def iterate(objective, inverse_information, start, max_iterations, give_up, report):
    """Return the last point, its value, whether it is a maximum, and the number of iterations.

    Unless None, `give_up(x)` is called before each iteration, and `report(iteration, gain)` once a
    second.
    """
    cdef _Search search = _Search(objective, inverse_information, start)
    cdef double first = search.value, promise = search.aim()
    cdef bint fresh = True, far = promise > 10 * NEAR
    cdef Py_ssize_t iteration = 0, most = min(max_iterations, 2**62)
    cdef time_t reported = 0
    x = search.vectors.base[0]
    while not 0 <= promise < 2 * TOLERANCE:
        if iteration >= most or (give_up is not None and give_up(x)):
            break
        PyErr_CheckSignals()
        if iteration and report is not None and time(NULL) != reported:
            reported = time(NULL)
            report(iteration, search.value - first)
        if far and promise < NEAR and not fresh:
            search.refresh()
            fresh, far = True, False
        elif promise > 0 and search.search_line(promise):
            search.take_step()
            fresh = False
        elif fresh:
            break
        else:
            search.refresh()
            fresh = True
        iteration, promise = iteration + 1, search.aim()
    return x.copy(), search.value, 0 <= promise < 2 * TOLERANCE, iteration
