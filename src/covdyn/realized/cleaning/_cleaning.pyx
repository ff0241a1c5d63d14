"""Loops that sort and clean ticks. Times are integer nanoseconds; the caller has checked shapes.

Group g is the rows bounds[g] to bounds[g + 1] - 1.
"""

from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport qsort

cdef enum:
    HALF_WINDOW = 25
    EDGE = 5
    WINDOW = 2 * HALF_WINDOW + 1
    BLOCK = 100


def find_days(const int64_t[::1] starts, const int64_t[::1] ends, const int64_t[::1] opens,
              const int64_t[::1] closes, const int32_t[::1] days, int32_t[::1] out):
    """Give each row the day of the stretch of trading that holds it wholly, or else -1."""
    cdef Py_ssize_t row, low, high, middle, k = 0, size = opens.shape[0]
    with nogil:
        for row in range(starts.shape[0]):
            if starts[row] < opens[k] or (k + 1 < size and starts[row] >= opens[k + 1]):
                low, high = 0, size
                while high - low > 1:
                    middle = (low + high) // 2
                    if opens[middle] <= starts[row]:
                        low = middle
                    else:
                        high = middle
                k = low
            out[row] = days[k] if opens[k] <= starts[row] and ends[row] <= closes[k] else -1


def count_groups(const int32_t[::1] keys, int64_t[::1] bounds):
    """Fill the zeroed `bounds`, passing over negative keys. Return whether no row has to move."""
    cdef Py_ssize_t row, g
    cdef int32_t before = 0
    cdef bint in_place = True
    with nogil:
        for row in range(keys.shape[0]):
            if keys[row] >= 0:
                bounds[keys[row] + 1] += 1
            in_place &= keys[row] >= before
            before = keys[row]
            if before < 0:
                before = 0
        for g in range(1, bounds.shape[0]):
            bounds[g] += bounds[g - 1]
    return in_place


ctypedef fused item:
    int32_t
    int64_t


def scatter(const int32_t[::1] keys, const item[::1] values, int64_t[::1] places, item[::1] out):
    """A stable counting sort. `places` starts as the groups' bounds, and is used up."""
    cdef Py_ssize_t row
    cdef int32_t key
    with nogil:
        for row in range(keys.shape[0]):
            key = keys[row]
            if key >= 0:
                out[places[key]] = values[row]
                places[key] += 1


def least_steps(const int64_t[::1] times, const int64_t[::1] bounds, int64_t[::1] out):
    """Lower out[g] to group g's least step in time: negative if out of order, zero with ties."""
    cdef Py_ssize_t g, row
    cdef int64_t least
    with nogil:
        for g in range(out.shape[0]):
            least = out[g]
            for row in range(bounds[g] + 1, bounds[g + 1]):
                least = min(least, times[row] - times[row - 1])
            out[g] = least


cdef int compare(const void* a, const void* b) noexcept nogil:
    return ((<double*>a)[0] > (<double*>b)[0]) - ((<double*>a)[0] < (<double*>b)[0])


cdef inline void sort(double* values, Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t k, gap
    cdef double value
    if size > 2 * WINDOW:
        qsort(values, size, sizeof(double), compare)
        return
    for k in range(1, size):
        value, gap = values[k], k
        while gap > 0 and values[gap - 1] > value:
            values[gap] = values[gap - 1]
            gap -= 1
        values[gap] = value


def merge_ties(const int64_t[::1] times, double[::1] prices, const int64_t[::1] bounds,
               uint8_t[::1] spare):
    """Put the median of each run of equal times in its last row, and mark the others as spare."""
    cdef Py_ssize_t g, row, first
    with nogil:
        for g in range(bounds.shape[0] - 1):
            first = bounds[g]
            for row in range(bounds[g], bounds[g + 1]):
                if row + 1 < bounds[g + 1] and times[row + 1] == times[row]:
                    spare[row] = True
                    continue
                if row > first:
                    sort(&prices[first], row + 1 - first)
                    prices[row] = (prices[(first + row) // 2] + prices[(first + row + 1) // 2]) / 2
                first = row + 1


cdef inline double extent(const double* x, Py_ssize_t size) noexcept nogil:
    """The range of x, in two interleaved halves that the processor can run side by side."""
    cdef double low = x[0], high = x[0], other_low = x[size - 1], other_high = x[size - 1]
    cdef Py_ssize_t k
    for k in range(size // 2):
        low, high = min(low, x[2 * k]), max(high, x[2 * k])
        other_low, other_high = min(other_low, x[2 * k + 1]), max(other_high, x[2 * k + 1])
    return max(high, other_high) - min(low, other_low)


cdef inline bint is_far(const double* window, double price, double deviations,
                        double floor) noexcept nogil:
    cdef double ordered[WINDOW]
    cdef double median, distance, spread
    cdef Py_ssize_t k, beyond = 0
    # The median is beyond the floor only if most of the window is, which is cheaper to learn.
    for k in range(WINDOW):
        beyond += fabs(window[k] - price) > floor
    if beyond <= HALF_WINDOW:
        return False
    for k in range(WINDOW):
        ordered[k] = window[k]
    sort(ordered, WINDOW)
    median = ordered[HALF_WINDOW]
    distance = fabs(price - median)
    spread = -distance
    for k in range(WINDOW):
        spread += fabs(ordered[k] - median)
    return distance > floor and distance > deviations * spread / (WINDOW - 1)


def flag_outliers(const double[::1] prices, const int64_t[::1] bounds, double deviations,
                  double floor, uint8_t[::1] out):
    """Mark prices far from the median of the 51 around them, within each group.

    Far is beyond both `floor` and `deviations` mean absolute deviations of the other 50. Groups
    shorter than the window are left alone, and so are the five prices at either end: there a true
    move has no later, or no earlier, prices to bear it out.
    """
    cdef Py_ssize_t g, start, stop, block, end, row, first, last
    with nogil:
        for g in range(bounds.shape[0] - 1):
            start, stop = bounds[g], bounds[g + 1]
            end = start + EDGE
            while stop - start >= WINDOW and end < stop - EDGE:
                block, end = end, min(end + BLOCK, stop - EDGE)
                first = min(max(block - HALF_WINDOW, start), stop - WINDOW)
                last = min(max(end - 1 - HALF_WINDOW, start), stop - WINDOW)
                if extent(&prices[first], last + WINDOW - first) <= floor:
                    continue
                for row in range(block, end):
                    first = min(max(row - HALF_WINDOW, start), stop - WINDOW)
                    out[row] = is_far(&prices[first], prices[row], deviations, floor)
