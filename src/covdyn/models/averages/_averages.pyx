"""Exponential averages of many series at once. The callers check the shapes."""


def smooth(const double[:, ::1] values, double decay, double[:, ::1] path):
    """Fill path[1:] from path[0]: row t + 1 has taken in day t."""
    cdef Py_ssize_t t, i
    with nogil:
        for t in range(values.shape[0]):
            for i in range(values.shape[1]):
                path[t + 1, i] = decay * path[t, i] + (1 - decay) * values[t, i]
