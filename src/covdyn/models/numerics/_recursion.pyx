"""The BEKK-type recursion, on packed lower triangles with time innermost.

    sigma[:, t] = omega + sum_i C[i] x[i, :, t] + sum_j C[p + j] sigma[:, t - 1 - j]

`coefficients` is (p + q, m, w). With w = m each C is a dense operator; with w = 1 it is diagonal.
`sigma` is (m, q + T) and holds the q start-up values first. The caller has checked the shapes.
"""

import numpy as np

from covdyn.models.numerics._blocks cimport rows, succeeded
from covdyn.models.numerics._build cimport build
from covdyn.models.numerics._lags cimport Lags, advance, feed_forward, lags_of

cdef extern from "covdyn/models/numerics/kernels/paths.h" nogil:
    ctypedef struct Path:
        ptrdiff_t m, w, p, q, start, days
        const double* omega
        const double* coefficients
        const ptrdiff_t* windows
        double* y
        double* sigma

    ptrdiff_t (*continue_path[2])(Path, const double*, ptrdiff_t, ptrdiff_t, double*)


def forward(const double[::1] omega, const double[:, :, ::1] coefficients,
            const double[:, :, ::1] x, double[:, ::1] sigma):
    """Fill sigma[:, q:] from the regressors x, which are (p, m, T)."""
    cdef Lags lags = lags_of(coefficients, x, sigma)
    with nogil:
        status = advance[build()](&lags, &omega[0], 0, lags.p, lags.coefficients, lags.sigma)
    succeeded(status)


def feed_back(const double[:, :, ::1] coefficients, Py_ssize_t p, double[:, ::1] sigma):
    """Add the terms in lagged `sigma` to `sigma`, in place."""
    cdef Lags lags
    lags.m, lags.w, lags.p = coefficients.shape[1], coefficients.shape[2], p
    lags.q, lags.coefficients = coefficients.shape[0] - p, &coefficients[0, 0, 0]
    lags.days = sigma.shape[1] - lags.q
    with nogil:
        status = feed_forward[build()](&lags, rows(sigma, lags.q))
    succeeded(status)


def propagate(const double[::1] omega, const double[:, :, ::1] coefficients,
              const ptrdiff_t[:, ::1] windows, Py_ssize_t start,
              const double[:, :, ::1] shocks, double[:, ::1] y, double[:, ::1] sigma):
    """Continue y and sigma, both (days, m), from row `start`.

    Regressor i is the mean of y over the lags windows[i, 0] to windows[i, 1]. Each new y is
    (L M)(L M)', with L the Cholesky factor of sigma and M the day's shock, or sigma itself if
    `shocks` is None. Return the first row whose sigma has no factor, or -1.
    """
    cdef Py_ssize_t m = y.shape[1], p = windows.shape[0], n = 0, r = 0
    cdef const double* drawn = NULL
    if shocks is not None:
        drawn, n, r = &shocks[0, 0, 0], shocks.shape[1], shocks.shape[2]
    cdef double[::1] scratch = np.empty(2 * m + n * r)
    cdef Path path = Path(
        m, coefficients.shape[2], p, coefficients.shape[0] - p, start, y.shape[0], &omega[0],
        &coefficients[0, 0, 0], &windows[0, 0], &y[0, 0], &sigma[0, 0],
    )
    with nogil:
        failed = continue_path[build()](path, drawn, n, r, &scratch[0])
    return failed
