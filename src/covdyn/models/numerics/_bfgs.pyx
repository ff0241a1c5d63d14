"""The small algebra of an iteration, which in NumPy takes as long as a small likelihood does."""

from libc.math cimport fabs


def update(double[:, ::1] inverse, const double[::1] step, const double[::1] change,
           double[::1] work):
    """Update the inverse curvature in place, after `step` made the gradient fall by `change`.

    `work` is overwritten.
    """
    cdef Py_ssize_t size = step.shape[0], i, j
    cdef double curvature = 0, stretch = 0, total
    for i in range(size):
        curvature += step[i] * change[i]
    if not curvature > 0:
        return
    for i in range(size):
        total = 0
        for j in range(size):
            total += inverse[i, j] * change[j]
        work[i] = total
        stretch += change[i] * total
    for i in range(size):
        work[i] = ((0.5 + 0.5 * stretch / curvature) * step[i] - work[i]) / curvature
    for i in range(size):
        for j in range(size):
            inverse[i, j] += work[i] * step[j] + step[i] * work[j]


def largest(const double[::1] values):
    """The greatest absolute value."""
    cdef double most = 0
    cdef Py_ssize_t i
    for i in range(values.shape[0]):
        most = max(most, fabs(values[i]))
    return most
