"""Weighted sums over a sliding window, in a time that does not depend on the window's width."""

import numpy as np


def window_sums(const double[:, ::1] x, Py_ssize_t first, const double[:, ::1] targets,
                const double[:, ::1] sources, double[:, ::1] out):
    """out[:, t] = sum over lags first <= d < first + W of weight(d) x[:, t + d].

    The weight must separate: weight(first + j - i) = targets[i] . sources[j], with `targets`
    (W, K) and `sources` (2 W, K). Days are cut into blocks of W, so that each window is the tail
    of one block and the head of the next. Nothing is ever subtracted: a value outside a window
    leaves no trace in it, not even by rounding. The caller has checked the shapes.
    """
    cdef Py_ssize_t days = x.shape[1], width = targets.shape[0], terms = targets.shape[1]
    cdef double[::1] moments = np.empty(terms)
    cdef Py_ssize_t row, block, origin, i, k, day
    cdef double value, total
    with nogil:
        for row in range(x.shape[0]):
            for block in range((days + width - 1) // width):
                origin = block * width
                moments[:] = 0
                for i in range(width - 1, -1, -1):
                    day = origin + first + i
                    value = x[row, day] if 0 <= day < days else 0
                    total = 0
                    for k in range(terms):
                        moments[k] += value * sources[i, k]
                        total += moments[k] * targets[i, k]
                    if origin + i < days:
                        out[row, origin + i] = total
                moments[:] = 0
                for i in range(1, min(width, days - origin)):
                    day = origin + first + width + i - 1
                    value = x[row, day] if 0 <= day < days else 0
                    total = 0
                    for k in range(terms):
                        moments[k] += value * sources[width + i - 1, k]
                        total += moments[k] * targets[i, k]
                    out[row, origin + i] += total
