"""Loops that synchronise ticks and sum their returns. The caller has checked shapes and order.

Times are integer nanoseconds. Asset a's ticks are the rows starts[a] to stops[a] - 1, at least
one, in time order. Synchronised prices and returns have one row for each asset.
"""

from libc.math cimport M_PI, fabs
from libc.stdint cimport int64_t, uint8_t

cdef enum:
    BLOCK = 1024  # doubles that stay in the first cache while every lag passes over them


def previous_tick(const int64_t[::1] times, const double[::1] prices, const int64_t[::1] starts,
                  const int64_t[::1] stops, const int64_t[::1] grid, double[:, ::1] out,
                  uint8_t[::1] fresh):
    """Fill out[a, g] with asset a's last price at or before grid[g], or else its first.

    Set fresh[g] where some asset has moved on to a later tick.
    """
    cdef Py_ssize_t a, g, row, before
    with nogil:
        for a in range(starts.shape[0]):
            row = starts[a]
            for g in range(grid.shape[0]):
                before = row
                while row + 16 < stops[a] and times[row + 16] <= grid[g]:
                    row += 16
                while row + 1 < stops[a] and times[row + 1] <= grid[g]:
                    row += 1
                out[a, g] = prices[row]
                fresh[g] |= row > before


def refresh_time(const int64_t[::1] times, const double[::1] prices, int64_t[::1] rows,
                 const int64_t[::1] stops, double[:, ::1] out):
    """Take the last prices each time that every asset has traded anew, and return how often.

    `rows` starts as the assets' first rows, and is used up.
    """
    cdef Py_ssize_t a, row, count = 0
    cdef int64_t now
    cdef bint more = True
    with nogil:
        while more:
            now = times[rows[0]]
            for a in range(1, rows.shape[0]):
                now = max(now, times[rows[a]])
            for a in range(rows.shape[0]):
                row = rows[a] + 1
                while row < stops[a] and times[row] <= now:
                    row += 1
                out[a, count] = prices[row - 1]
                rows[a] = row
                more &= row < stops[a]
            count += 1
    return count


cdef inline double dot(const double* x, const double* y, Py_ssize_t size) noexcept nogil:
    cdef double a = 0, b = 0, c = 0, d = 0
    cdef Py_ssize_t t
    for t in range(size // 4):
        a += x[4 * t] * y[4 * t]
        b += x[4 * t + 1] * y[4 * t + 1]
        c += x[4 * t + 2] * y[4 * t + 2]
        d += x[4 * t + 3] * y[4 * t + 3]
    for t in range(size - size % 4, size):
        a += x[t] * y[t]
    return (a + b) + (c + d)


def sum_outer_products(const double[:, ::1] x, const double[:, ::1] y, double[:, ::1] out):
    """Fill `out` with the sum of x y' over the columns, which the caller knows to be symmetric."""
    cdef Py_ssize_t i, j
    with nogil:
        for i in range(x.shape[0]):
            for j in range(i + 1):
                out[i, j] = out[j, i] = dot(&x[i, 0], &y[j, 0], x.shape[1])


def sum_squared_changes(const double[::1] prices, const int64_t[::1] starts,
                        const int64_t[::1] stops, const int64_t[::1] steps, double[::1] out,
                        int64_t[::1] moves):
    """Sum asset a's squared changes over steps[a] ticks, and count those that are not zero."""
    cdef Py_ssize_t a, row, moved
    cdef double total, change
    with nogil:
        for a in range(starts.shape[0]):
            total, moved = 0, 0
            for row in range(starts[a] + steps[a], stops[a]):
                change = prices[row] - prices[row - steps[a]]
                total += change * change
                moved += change != 0
            out[a], moves[a] = total, moved


def moving_sums(const double[:, ::1] x, const double[::1] weights, double[:, ::1] out):
    """Add weights[h] x[a, t + h], over all h, to out[a, t]."""
    cdef Py_ssize_t a, block, size, h, t, lags = weights.shape[0]
    cdef const double* source
    cdef double* target
    cdef double w0, w1, w2, w3
    with nogil:
        for a in range(out.shape[0]):
            for block in range((out.shape[1] + BLOCK - 1) // BLOCK):
                size = min(BLOCK, out.shape[1] - block * BLOCK)
                target = &out[a, block * BLOCK]
                for h in range(lags // 4):
                    source = &x[a, block * BLOCK + 4 * h]
                    w0, w1 = weights[4 * h], weights[4 * h + 1]
                    w2, w3 = weights[4 * h + 2], weights[4 * h + 3]
                    for t in range(size):
                        target[t] += ((w0 * source[t] + w1 * source[t + 1])
                                      + (w2 * source[t + 2] + w3 * source[t + 3]))
                for h in range(lags - lags % 4, lags):
                    source, w0 = &x[a, block * BLOCK + h], weights[h]
                    for t in range(size):
                        target[t] += w0 * source[t]


def bipower(const double[:, ::1] r, double[:, ::1] out):
    """Entry ij is a quarter of the bipower variation of r_i + r_j, less that of r_i - r_j."""
    cdef Py_ssize_t i, j, t
    cdef double total
    with nogil:
        for i in range(r.shape[0]):
            for j in range(i + 1):
                total = 0
                for t in range(1, r.shape[1]):
                    total += (fabs((r[i, t] + r[j, t]) * (r[i, t - 1] + r[j, t - 1]))
                              - fabs((r[i, t] - r[j, t]) * (r[i, t - 1] - r[j, t - 1])))
                out[i, j] = out[j, i] = M_PI / 8 * total


def truncate(double[:, ::1] r, double share):
    """Zero each return whose square is above `share` times its asset's bipower variation."""
    cdef Py_ssize_t a, t
    cdef double total
    with nogil:
        for a in range(r.shape[0]):
            total = 0
            for t in range(1, r.shape[1]):
                total += fabs(r[a, t] * r[a, t - 1])
            for t in range(r.shape[1]):
                if r[a, t] * r[a, t] > share * M_PI / 2 * total:
                    r[a, t] = 0


def hayashi_yoshida(const int64_t[::1] times, const double[::1] prices, const int64_t[::1] starts,
                    const int64_t[::1] stops, double[:, ::1] out):
    """Sum r_i r_j over the tick intervals that overlap. No asset has two ticks at one time."""
    cdef Py_ssize_t i, j, s, t
    cdef int64_t mine, theirs
    cdef double total
    with nogil:
        for i in range(starts.shape[0]):
            for j in range(i + 1):
                s, t, total = starts[i] + 1, starts[j] + 1, 0
                while s < stops[i] and t < stops[j]:
                    mine, theirs = times[s], times[t]
                    if times[s - 1] < theirs and times[t - 1] < mine:
                        total += (prices[s] - prices[s - 1]) * (prices[t] - prices[t - 1])
                    s += mine <= theirs
                    t += theirs <= mine
                out[i, j] = out[j, i] = total
