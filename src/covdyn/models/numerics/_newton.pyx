"""One step of Newton's method within bounds, for each of many small problems."""

from libc.math cimport fabs

cdef enum:
    MOST = 8  # parameters


cdef void solve(Py_ssize_t size, const double* gradient, const double* hessian, const bint* free,
                double* direction) noexcept nogil:
    """By elimination on the free parameters. Pivots count as positive, so the direction ascends."""
    cdef double a[MOST][MOST]
    cdef double factor
    cdef Py_ssize_t i, j, k
    for i in range(size):
        direction[i] = gradient[i] if free[i] else 0
        for j in range(size):
            a[i][j] = -hessian[i * size + j] if free[i] and free[j] else 0
    for k in range(size):
        a[k][k] = max(fabs(a[k][k]), 1e-12 * fabs(hessian[k * size + k]) + 1e-12)
        for i in range(k + 1, size):
            factor = a[i][k] / a[k][k]
            direction[i] -= factor * direction[k]
            for j in range(k + 1, size):
                a[i][j] -= factor * a[k][j]
    for k in range(size - 1, -1, -1):
        for j in range(k + 1, size):
            direction[k] -= a[k][j] * direction[j]
        direction[k] /= a[k][k]


cdef class Search:
    """The state of the searches. Row p of `x` is problem p's best point, and of `trial` its next."""

    cdef double[:, ::1] x, trial, direction
    cdef double[::1] value, promise, length
    cdef const double[::1] lower, upper
    cdef double tolerance

    def __init__(self, x, trial, direction, value, promise, length, lower, upper, tolerance):
        if x.shape[1] > MOST:
            raise ValueError("too many parameters")
        self.x, self.trial, self.direction = x, trial, direction
        self.value, self.promise, self.length = value, promise, length
        self.lower, self.upper, self.tolerance = lower, upper, tolerance

    def advance(self, Py_ssize_t[::1] problems, const double[::1] values,
                const double[:, ::1] gradients, const double[:, :, ::1] hessians):
        """Take in the trials' results. Move the unfinished `problems` to the front; count them."""
        cdef Py_ssize_t row, p, left = 0
        cdef double needed
        for row in range(problems.shape[0]):
            p = problems[row]
            needed = 1e-4 * self.length[p] * self.promise[p] - 1e-13 * fabs(values[row])
            if values[row] - self.value[p] >= needed:
                self.value[p] = values[row]
                self.aim(p, &gradients[row, 0], &hessians[row, 0, 0])
            else:
                self.length[p] *= 0.3
            if self.promise[p] >= 2 * self.tolerance and self.length[p] > 0:
                self.propose(p)
                problems[left] = p
                left += 1
        return left

    cdef void aim(self, Py_ssize_t p, const double* gradient, const double* hessian) noexcept:
        """Move to the trial, and find the direction and the longest step inside the bounds."""
        cdef Py_ssize_t size = self.x.shape[1], i
        cdef double* x = &self.x[p, 0]
        cdef double* direction = &self.direction[p, 0]
        cdef bint free[MOST]
        cdef bint changed = True
        for i in range(size):
            x[i] = self.trial[p, i]
            free[i] = not self.leaves(i, x[i], gradient[i])
        while changed:
            solve(size, gradient, hessian, free, direction)
            changed = False
            for i in range(size):
                if free[i] and self.leaves(i, x[i], direction[i]):
                    free[i], changed = False, True
        self.promise[p], self.length[p] = 0, 1
        for i in range(size):
            self.promise[p] += gradient[i] * direction[i]
            if direction[i] > 0:
                self.length[p] = min(self.length[p], (self.upper[i] - x[i]) / direction[i])
            elif direction[i] < 0:
                self.length[p] = min(self.length[p], (self.lower[i] - x[i]) / direction[i])

    cdef bint leaves(self, Py_ssize_t i, double x, double move) noexcept:
        return (x <= self.lower[i] and move < 0) or (x >= self.upper[i] and move > 0)

    cdef void propose(self, Py_ssize_t p) noexcept:
        """A point within rounding of a bound is put on it."""
        cdef Py_ssize_t i
        cdef double x
        for i in range(self.x.shape[1]):
            x = self.x[p, i] + self.length[p] * self.direction[p, i]
            if x < self.lower[i] + 1e-14:
                x = self.lower[i]
            elif x > self.upper[i] - 1e-14:
                x = self.upper[i]
            self.trial[p, i] = x
