"""Loops over ticks. Times are integer nanoseconds; the caller has checked shapes and order."""

from libc.math cimport fabs
from libc.stdint cimport int64_t, uint8_t

cdef enum:
    HALF_WINDOW = 25
    EDGE = 5
    WINDOW = 2 * HALF_WINDOW + 1


def previous_tick(const int64_t[::1] times, const double[::1] prices, const int64_t[::1] starts,
                  const int64_t[::1] stops, const int64_t[::1] grid, double[:, ::1] out):
    """Fill out[a, g] with asset a's last price at or before grid[g], or else its first.

    Asset a's ticks are the rows starts[a] to stops[a] - 1, at least one, in time order.
    """
    cdef Py_ssize_t a, g, row
    with nogil:
        for a in range(starts.shape[0]):
            row = starts[a]
            for g in range(grid.shape[0]):
                while row + 1 < stops[a] and times[row + 1] <= grid[g]:
                    row += 1
                out[a, g] = prices[row]


def sum_outer_products(const double[:, ::1] returns, double[:, ::1] out):
    """Fill `out` with the sum of r r' over the columns r of `returns`."""
    cdef Py_ssize_t i, j, t, size = returns.shape[1]
    cdef double even, odd
    with nogil:
        for i in range(returns.shape[0]):
            for j in range(i + 1):
                even = returns[i, size - 1] * returns[j, size - 1] if size % 2 else 0
                odd = 0
                for t in range(size // 2):
                    even += returns[i, 2 * t] * returns[j, 2 * t]
                    odd += returns[i, 2 * t + 1] * returns[j, 2 * t + 1]
                out[i, j] = even + odd
                out[j, i] = even + odd


def sum_squared_changes(const double[::1] prices, const int64_t[::1] starts,
                        const int64_t[::1] stops, double[::1] out):
    """Fill out[a] with the sum of asset a's squared tick-by-tick changes."""
    cdef Py_ssize_t a, row
    cdef double total, change
    with nogil:
        for a in range(starts.shape[0]):
            total = 0
            for row in range(starts[a] + 1, stops[a]):
                change = prices[row] - prices[row - 1]
                total += change * change
            out[a] = total


cdef inline void settle(double* ordered, Py_ssize_t size, Py_ssize_t gap, double value) noexcept nogil:
    """Put `value` into a sorted array whose place `gap` is free."""
    while gap > 0 and ordered[gap - 1] > value:
        ordered[gap] = ordered[gap - 1]
        gap -= 1
    while gap + 1 < size and ordered[gap + 1] < value:
        ordered[gap] = ordered[gap + 1]
        gap += 1
    ordered[gap] = value


def flag_outliers(const double[::1] prices, const int64_t[::1] bounds, double deviations,
                  double floor, uint8_t[::1] out):
    """Mark prices far from the median of the 51 around them, within each run of `bounds`.

    Far is beyond both `floor` and `deviations` mean absolute deviations of the other 50. Runs
    shorter than the window are left alone, and so are the five prices at either end: there a true
    move has no later, or no earlier, prices to bear it out.
    """
    cdef double ordered[WINDOW]
    cdef Py_ssize_t run, start, stop, row, k
    cdef double median, distance, spread
    with nogil:
        for run in range(bounds.shape[0] - 1):
            start, stop = bounds[run], bounds[run + 1]
            if stop - start < WINDOW:
                continue
            for k in range(WINDOW):
                settle(ordered, k + 1, k, prices[start + k])
            for row in range(start, stop):
                if start + HALF_WINDOW < row < stop - HALF_WINDOW:
                    k = 0
                    while k < WINDOW - 1 and ordered[k] != prices[row - HALF_WINDOW - 1]:
                        k += 1
                    settle(ordered, WINDOW, k, prices[row + HALF_WINDOW])
                median = ordered[HALF_WINDOW]
                distance = fabs(prices[row] - median)
                if distance > floor and start + EDGE <= row < stop - EDGE:
                    spread = -distance
                    for k in range(WINDOW):
                        spread += fabs(ordered[k] - median)
                    out[row] = distance > deviations * spread / (WINDOW - 1)
