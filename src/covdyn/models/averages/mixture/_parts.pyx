"""The mixture's recursions. The callers check the shapes.

A packed matrix is its lower triangle, row by row, which LAPACK reads as an upper one.
"""

from libc.math cimport isnan, sqrt
from libc.string cimport memcpy
from scipy.linalg.cython_blas cimport dsyrk
from scipy.linalg.cython_lapack cimport dsyev, dsyevr

import numpy as np

# Up to this size, all eigenvectors cost less than a few.
cdef int SMALL = 12


def variance_parts(
    const double[:, ::1] squares,
    const unsigned char[:, ::1] core,
    const double[::1] decays,
    const long long[:, ::1] recipe,
    double floor,
    double[:, ::1] means,
    double[:, ::1] totals,
    double[:, ::1] floored,
    double[:, :, ::1] parts,
):
    """Take in the days, and fill `floored` (T, n) and `parts` (T, n, K).

    `means` and `totals` (n, averages) are updated in place. The last average is the plain mean. A
    row of `recipe` names an average and, for a market part, the average that scales it.
    """
    cdef Py_ssize_t t, i, k, members, n = squares.shape[1]
    cdef double ratio
    with nogil:
        for t in range(squares.shape[0]):
            for i in range(n):
                floored[t, i] = squares[t, i] + floor * means[i, decays.shape[0] - 1]
                if isnan(squares[t, i]):
                    for k in range(decays.shape[0]):
                        totals[i, k] *= decays[k]
                    continue
                for k in range(decays.shape[0]):
                    totals[i, k] = decays[k] * totals[i, k] + 1
                    means[i, k] = (means[i, k] * (totals[i, k] - 1) + floored[t, i]) / totals[i, k]
            for k in range(recipe.shape[0]):
                if recipe[k, 1] < 0:
                    for i in range(n):
                        parts[t, i, k] = means[i, recipe[k, 0]]
                    continue
                ratio, members = 0, 0
                for i in range(n):
                    if core[t, i]:
                        ratio += means[i, recipe[k, 0]] / means[i, recipe[k, 1]]
                        members += 1
                ratio = ratio / members if members else 1
                for i in range(n):
                    parts[t, i, k] = ratio * means[i, recipe[k, 1]]


def sums_of_matrices(
    const double[:, ::1] days,
    const long long[::1] ends,
    const double[::1] decays,
    double[:, ::1] sums,
    double[:, :, ::1] found,
):
    """Add packed days to the decaying `sums`, and copy those to `found` at each of `ends`."""
    cdef Py_ssize_t o, t, k, j, first = 0, p = sums.shape[1]
    with nogil:
        for o in range(ends.shape[0]):
            for t in range(first, ends[o]):
                for k in range(decays.shape[0]):
                    for j in range(p):
                        sums[k, j] = decays[k] * sums[k, j] + days[t, j]
            memcpy(&found[o, 0, 0], &sums[0, 0], decays.shape[0] * p * sizeof(double))
            first = ends[o]


def sums_of_products(
    const double[:, ::1] days,
    const long long[::1] ends,
    const double[::1] decays,
    double[:, ::1] sums,
    double[:, :, ::1] found,
):
    """As `sums_of_matrices`, for each row's outer product, which is never formed."""
    cdef int n = days.shape[1], count, block = 256
    cdef double[:, ::1] scaled = np.empty((block, n)), square = np.empty((n, n))
    cdef Py_ssize_t o, t, k, i, j, at, start, first = 0
    cdef double one = 1, zero = 0, root, weight
    with nogil:
        for o in range(ends.shape[0]):
            for k in range(decays.shape[0]):
                start, root = first, sqrt(decays[k])
                while start < ends[o]:
                    count, weight = min(block, ends[o] - start), 1
                    for t in range(count - 1, -1, -1):
                        for i in range(n):
                            scaled[t, i] = weight * days[start + t, i]
                        weight *= root
                    dsyrk("U", "N", &n, &count, &one, &scaled[0, 0], &n, &zero, &square[0, 0], &n)
                    weight, at = weight * weight, 0
                    for i in range(n):
                        for j in range(i + 1):
                            sums[k, at + j] = weight * sums[k, at + j] + square[i, j]
                        at += i + 1
                    start += count
            memcpy(&found[o, 0, 0], &sums[0, 0], decays.shape[0] * sums.shape[1] * sizeof(double))
            first = ends[o]


def correlation_parts(
    const double[:, :, ::1] sums,
    const unsigned char[:, ::1] core,
    const long long[::1] equal,
    const long long[:, ::1] factors,
    double[:, :, ::1] parts,
):
    """Fill the packed `parts`: the correlations of each sum, the equicorrelations of those that
    `equal` names, and a factor model for each row (sum, largest rank) of `factors`.

    Means and eigenvectors are those of the core assets. Returns LAPACK's fault, or zero.
    """
    cdef int n = core.shape[1], size, rank, fault = 0
    cdef Py_ssize_t o, k, i, own = sums.shape[1], most = max(np.max(factors[:, 1]), 1)
    cdef double[::1] scale = np.empty(n), work = np.empty(n * (2 * n + most + 65))
    cdef int[::1] members = np.empty(n, np.intc), whole = np.empty(12 * n, np.intc)
    with nogil:
        for o in range(sums.shape[0]):
            size = 0
            for i in range(n):
                members[size] = i
                size += core[o, i]
            for k in range(own):
                normalise(&sums[o, k, 0], n, &scale[0], &parts[o, k, 0])
            for k in range(equal.shape[0]):
                equalise(
                    &parts[o, equal[k], 0], &parts[o, own - 1, 0], n, &members[0], size, &scale[0],
                    &parts[o, own + k, 0],
                )
            for k in range(factors.shape[0]):
                rank = min(factors[k, 1], size // 3)
                fault |= factor_model(
                    &parts[o, factors[k, 0], 0], n, &members[0], size, rank, &work[0], &whole[0],
                    &parts[o, own + equal.shape[0] + k, 0],
                )
    return fault


cdef inline double entry(const double *packed, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    return packed[i * (i + 1) // 2 + j] if j <= i else packed[j * (j + 1) // 2 + i]


cdef void normalise(const double *sums, int n, double *scale, double *out) noexcept nogil:
    cdef Py_ssize_t i, j, at = 0
    for i in range(n):
        scale[i] = 1 / sqrt(sums[at + i]) if sums[at + i] > 0 else 0
        for j in range(i):
            out[at + j] = sums[at + j] * scale[i] * scale[j]
        out[at + i] = 1
        at += i + 1


cdef double mean_entry(const double *r, int *members, int size) noexcept nogil:
    """Of the core's block, diagonal included: the variance of the core's mean."""
    cdef Py_ssize_t i, j
    cdef double total = size
    for i in range(size):
        for j in range(i):
            total += 2 * entry(r, members[i], members[j])
    return total / size / size if size else 1


cdef void equalise(
    const double *r, const double *slow, int n, int *members, int size, double *links, double *out
) noexcept nogil:
    """An asset outside the core may be unlike it, so it keeps the correlation with the core's mean
    that it has in `slow`, and is independent given that mean."""
    cdef Py_ssize_t i, j, member = 0
    cdef double variance = mean_entry(r, members, size), spread
    cdef double mean = (size * variance - 1) / (size - 1) if size > 1 else 0
    if size < n:
        spread = size * sqrt(mean_entry(slow, members, size))
        for i in range(n):
            if member < size and members[member] == i:
                links[i], member = sqrt(variance), member + 1
            else:
                links[i] = 0
                for j in range(size):
                    links[i] += entry(slow, i, members[j]) / spread
            for j in range(i):
                out[i * (i + 1) // 2 + j] = links[i] * links[j]
    for i in range(size):
        for j in range(i):
            out[<Py_ssize_t>members[i] * (members[i] + 1) // 2 + members[j]] = mean
    for i in range(n):
        out[i * (i + 3) // 2] = 1


cdef int factor_model(
    const double *r, int n, int *members, int size, int rank, double *work, int *whole, double *out
) noexcept nogil:
    """An asset's loading is its correlation with a principal component of the core."""
    cdef double *square = work
    cdef double *vectors = square + <Py_ssize_t>n * n
    cdef double *values = vectors + <Py_ssize_t>n * n
    cdef double *spare = values + n
    cdef double *loadings = spare + 64 * n
    cdef int fault = 0, room = 64 * n, whole_room = 10 * n, lowest = size - rank + 1, count
    cdef Py_ssize_t i, j, f, member = 0, at = 0
    cdef double zero = 0, total
    for i in range(size):
        for j in range(i + 1):
            square[i * size + j] = entry(r, members[i], members[j])
    if rank and size <= SMALL:
        dsyev("V", "U", &size, square, &size, values, spare, &room, &fault)
        vectors, values = square + (size - rank) * size, values + size - rank
    elif rank:
        dsyevr(
            "V", "I", "U", &size, square, &size, &zero, &zero, &lowest, &size, &zero, &count,
            values, vectors, &size, whole + whole_room, spare, &room, whole, &whole_room, &fault,
        )
    for f in range(rank):
        values[f] = sqrt(values[f]) if values[f] > 1e-12 else 0
    for i in range(n):
        if member < size and members[member] == i:
            for f in range(rank):
                loadings[f * n + i] = values[f] * vectors[f * size + member]
            member += 1
        else:
            for f in range(rank):
                total = 0
                for j in range(size):
                    total += entry(r, i, members[j]) * vectors[f * size + j]
                loadings[f * n + i] = total / values[f] if values[f] else 0
        for j in range(i):
            out[at + j] = 0
        for f in range(rank):
            total = loadings[f * n + i]
            for j in range(i):
                out[at + j] += total * loadings[f * n + j]
        out[at + i] = 1
        at += i + 1
    return fault
