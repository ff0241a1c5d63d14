"""Functions of each day's symmetric matrix, packed as (m, T). The caller has checked the shapes.

Those that return a truth value return False, with their outputs unfinished, if a matrix is not
positive definite.
"""

from covdyn.models.numerics._blocks cimport Lapack, Rows, rows, spaced_rows, succeeded
from covdyn.models.numerics._build cimport build, lapack_for

cdef extern from "covdyn/models/numerics/kernels/symmetric.h" nogil:
    int (*daily_log_det[2])(ptrdiff_t, const Lapack*, ptrdiff_t, Rows, Rows)
    int (*daily_sandwich[2])(ptrdiff_t, ptrdiff_t, Rows, Rows, double, double, Rows)
    int (*daily_inverse[2])(ptrdiff_t, const Lapack*, ptrdiff_t, Rows, Rows)
    int (*daily_roots[2])(ptrdiff_t, const Lapack*, ptrdiff_t, Rows, Rows, Rows)

cdef extern from "covdyn/models/numerics/kernels/moments.h" nogil:
    void (*row_products[2])(ptrdiff_t, ptrdiff_t, ptrdiff_t, Rows, Rows, double*)


def log_determinants(const double[:, ::1] y, Py_ssize_t n, double[:, ::1] out):
    """Fill `out` (2, T) with the log-determinants and the determinants of the correlations."""
    cdef const Lapack* lapack = lapack_for(n)
    with nogil:
        status = daily_log_det[build()](n, lapack, y.shape[1], rows(y), rows(out))
    return succeeded(status)


def sandwich(const double[:, :] outer, const double[:, :] inner, Py_ssize_t n, double on,
             double off, double[:, :] out):
    """Fill `out`, which may be `inner`, with each day's outer inner outer, weighted by `on` on the
    diagonal and by `off` elsewhere."""
    with nogil:
        status = daily_sandwich[build()](
            n, out.shape[1], spaced_rows(outer), spaced_rows(inner), on, off, spaced_rows(out)
        )
    succeeded(status)


def products_of_rows(const double[:, :] left, const double[:, :] right, double[:, ::1] out):
    with nogil:
        row_products[build()](
            left.shape[0], right.shape[0], left.shape[1], spaced_rows(left), spaced_rows(right),
            &out[0, 0],
        )


def inverses(const double[:, ::1] a, Py_ssize_t n, double[:, ::1] out):
    cdef const Lapack* lapack = lapack_for(n)
    with nogil:
        status = daily_inverse[build()](n, lapack, a.shape[1], rows(a), rows(out))
    return succeeded(status)


def square_roots(const double[:, ::1] a, Py_ssize_t n, double[:, ::1] roots,
                 double[:, ::1] inverse_roots):
    """Fill both with the symmetric roots."""
    cdef const Lapack* lapack = lapack_for(n)
    with nogil:
        status = daily_roots[build()](
            n, lapack, a.shape[1], rows(a), rows(roots), rows(inverse_roots)
        )
    return succeeded(status)
