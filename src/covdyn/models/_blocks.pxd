# Arithmetic on a block of days' symmetric matrices, packed with time innermost. Every step is a
# loop over the days of the block, which the compiler vectorises.

from libc.math cimport log
from libc.string cimport memcpy

cdef enum:
    BLOCK = 32


cdef inline double* entry(double* block, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    return block + (i * (i + 1) // 2 + j) * BLOCK


cdef inline double* symmetric(double* block, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    return entry(block, i, j) if i >= j else entry(block, j, i)


cdef inline void add_product(double* out, const double* a, const double* b) noexcept nogil:
    cdef Py_ssize_t t
    for t in range(BLOCK):
        out[t] += a[t] * b[t]


cdef inline void subtract_product(double* out, const double* a, const double* b) noexcept nogil:
    cdef Py_ssize_t t
    for t in range(BLOCK):
        out[t] -= a[t] * b[t]


cdef inline void set_product(double* out, const double* a, const double* b) noexcept nogil:
    cdef Py_ssize_t t
    for t in range(BLOCK):
        out[t] = a[t] * b[t]


cdef inline void fill(double* out, double value) noexcept nogil:
    cdef Py_ssize_t t
    for t in range(BLOCK):
        out[t] = value


cdef inline void load(const double[:, ::1] source, Py_ssize_t first, Py_ssize_t days,
                      double* block) noexcept nogil:
    """Copy a block of days; a short last block repeats its last day."""
    cdef Py_ssize_t e, t
    for e in range(source.shape[0]):
        if days == BLOCK:
            memcpy(block + e * BLOCK, &source[e, first], BLOCK * sizeof(double))
        else:
            for t in range(BLOCK):
                block[e * BLOCK + t] = source[e, first + min(t, days - 1)]


cdef inline bint invert(double* a, Py_ssize_t n, double* pivots, double* work) noexcept nogil:
    """Replace each matrix by minus its inverse, by symmetric sweeps.

    The pivots are those of L D L'. Return False if a matrix is not positive definite.
    """
    cdef Py_ssize_t i, j, k, t
    cdef double* diagonal
    cdef double* pivot
    cdef double* reciprocal = work + n * BLOCK
    cdef int bad = 0
    for k in range(n):
        diagonal = entry(a, k, k)
        pivot = pivots + k * BLOCK
        for t in range(BLOCK):
            pivot[t] = diagonal[t]
            reciprocal[t] = 1 / diagonal[t]
        for t in range(BLOCK):
            bad |= not (pivot[t] > 0)
        if bad:
            return False
        for i in range(n):
            if i == k:
                continue
            set_product(work + i * BLOCK, symmetric(a, i, k), reciprocal)
            for j in range(i + 1):
                if j != k:
                    subtract_product(entry(a, i, j), work + i * BLOCK, symmetric(a, j, k))
        for i in range(n):
            if i != k:
                memcpy(symmetric(a, i, k), work + i * BLOCK, BLOCK * sizeof(double))
        for t in range(BLOCK):
            diagonal[t] = -reciprocal[t]
    return True


cdef inline void log_product(const double* factors, Py_ssize_t n, double* out, double* work) noexcept nogil:
    """Sum the logs of n rows. One log serves four rows: more could overflow in odd units."""
    cdef Py_ssize_t k, t
    fill(out, 0)
    fill(work, 1)
    for k in range(n):
        for t in range(BLOCK):
            work[t] *= factors[k * BLOCK + t]
        if k % 4 == 3 or k == n - 1:
            for t in range(BLOCK):
                out[t] += log(work[t])
                work[t] = 1


cdef inline void trace_product(double* a, double* b, Py_ssize_t n, double* out) noexcept nogil:
    cdef Py_ssize_t i, j, t
    fill(out, 0)
    for i in range(n):
        for j in range(i):
            add_product(out, entry(a, i, j), entry(b, i, j))
    for t in range(BLOCK):
        out[t] *= 2
    for i in range(n):
        add_product(out, entry(a, i, i), entry(b, i, i))


cdef inline void congruence(double* a, double* b, Py_ssize_t n, double* out, double* work) noexcept nogil:
    """out = a b a."""
    cdef Py_ssize_t i, j, k
    for i in range(n):
        for j in range(n):
            set_product(work + j * BLOCK, symmetric(a, i, 0), symmetric(b, 0, j))
            for k in range(1, n):
                add_product(work + j * BLOCK, symmetric(a, i, k), symmetric(b, k, j))
        for j in range(i + 1):
            set_product(entry(out, i, j), work, symmetric(a, 0, j))
            for k in range(1, n):
                add_product(entry(out, i, j), work + k * BLOCK, symmetric(a, k, j))


cdef inline void store(const double* block, Py_ssize_t first, Py_ssize_t days,
                       double[:, ::1] target) noexcept nogil:
    cdef Py_ssize_t e
    for e in range(target.shape[0]):
        memcpy(&target[e, first], block + e * BLOCK, days * sizeof(double))
