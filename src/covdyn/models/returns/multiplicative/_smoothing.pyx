"""Weighted sums over a sliding window. The caller has checked the shapes."""

from covdyn.models.numerics._blocks cimport Rows, rows, succeeded
from covdyn.models.numerics._build cimport build

cdef extern from "covdyn/models/returns/multiplicative/windows.h" nogil:
    ctypedef struct Window:
        ptrdiff_t first, width, terms
        const double* targets
        const double* sources

    int (*sum_windows[2])(Window, ptrdiff_t, ptrdiff_t, Rows, Rows)


def window_sums(const double[:, ::1] x, Py_ssize_t first, const double[:, ::1] targets,
                const double[:, ::1] sources, double[:, ::1] out):
    """out[:, t] = sum over lags first <= d < first + W of weight(d) x[:, t + d].

    The weight must separate: weight(first + j - i) = targets[i] . sources[j], with `targets`
    (W, K) and `sources` (2 W, K).
    """
    cdef Window window = Window(
        first, targets.shape[0], targets.shape[1], &targets[0, 0], &sources[0, 0]
    )
    with nogil:
        status = sum_windows[build()](window, x.shape[0], x.shape[1], rows(x), rows(out))
    succeeded(status)
