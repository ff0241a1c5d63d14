from libc.math cimport log


cdef inline double digamma(double x) noexcept nogil:
    """For x > 0, by the recurrence and the asymptotic series. SciPy's is slow to import."""
    cdef double shift = 0, s
    while x < 12:
        shift += 1 / x
        x += 1
    s = 1 / (x * x)
    return log(x) - 0.5 / x - shift - s * (
        1.0 / 12 - s * (1.0 / 120 - s * (1.0 / 252 - s * (1.0 / 240 - s / 132)))
    )
