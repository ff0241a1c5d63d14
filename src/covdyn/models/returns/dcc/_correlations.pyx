"""The recursion of Q over a span of days, and the derivatives that pass through it.

Only some entries of Q may be needed. Row e of an array is the entry (rows[e], columns[e]), with
time innermost, and own[i] is the row of (i, i). `z` is (n, days). The correlations `r` have one
unused column in front, as the density of the BEKK model expects. The callers check the shapes.
"""

from libc.math cimport fabs, sqrt

cdef extern from *:
    # No other argument points into such an array, which lets the compiler vectorise.
    ctypedef double* Output "double* __restrict"

cdef enum:
    GROUP = 4  # entries that move together, so that none waits for its own day before


cdef inline double negative_part(double z) noexcept nogil:
    return 0.5 * (z - fabs(z))


cdef void pair_density(Py_ssize_t days, const double* x, const double* y, const double* rho,
                       double nu, Output rest, Output distance, Output in_rho, Output in_xx,
                       Output in_yy) noexcept nogil:
    cdef Py_ssize_t t
    cdef double inverse, u, v, weight
    for t in range(days):
        rest[t] = 1 - rho[t] * rho[t]
        inverse = 1 / rest[t]
        u, v = (x[t] - rho[t] * y[t]) * inverse, (y[t] - rho[t] * x[t]) * inverse
        distance[t] = u * x[t] + v * y[t]
        weight = (nu + 2) / (nu - 2 + distance[t]) if nu != 0 else 1
        in_rho[t] = rho[t] * inverse + weight * u * v
        in_xx[t] += 0.5 * (weight * u * u - inverse)
        in_yy[t] += 0.5 * (weight * v * v - inverse)


cdef class Recursion:
    """Q[t + 1] - level = a (z z' - level) + g (n n' - loss_level) + b (Q[t] - level)."""

    cdef const Py_ssize_t[::1] rows, columns, own
    cdef const double[::1] level, loss_level
    cdef bint asymmetric

    def __init__(self, rows, columns, own, level, loss_level, asymmetric):
        self.rows, self.columns, self.own = rows, columns, own
        self.level, self.loss_level, self.asymmetric = level, loss_level, asymmetric

    def advance(self, const double[:, ::1] z, double a, double b, double g, double[::1] state,
                double[:, ::1] q):
        """Fill `q` from `state`, the first day's Q, and leave there that of the day after."""
        cdef Py_ssize_t m = q.shape[0], block, l, e, t
        cdef const double* x[GROUP]
        cdef const double* y[GROUP]
        cdef double* out[GROUP]
        cdef double now[GROUP]
        cdef double intercept[GROUP]
        cdef double news
        with nogil:
            for block in range((m + GROUP - 1) // GROUP):
                for l in range(GROUP):
                    e = min(block * GROUP + l, m - 1)
                    x[l], y[l], out[l] = &z[self.rows[e], 0], &z[self.columns[e], 0], &q[e, 0]
                    now[l] = state[e]
                    intercept[l] = (1 - a - b) * self.level[e] - g * self.loss_level[e]
                for t in range(z.shape[1]):
                    for l in range(GROUP):
                        news = intercept[l] + a * x[l][t] * y[l][t]
                        if g != 0:
                            news += g * negative_part(x[l][t]) * negative_part(y[l][t])
                        out[l][t] = now[l]
                        now[l] = news + b * now[l]
                for l in range(GROUP):
                    state[min(block * GROUP + l, m - 1)] = now[l]

    def normalise(self, const double[:, ::1] q, double[:, ::1] scales, double[:, ::1] r):
        """Fill `scales` (n, days) with the diagonal of Q to the power -1/2, and `r`."""
        cdef Py_ssize_t days = q.shape[1], e, i, j, t
        with nogil:
            for i in range(scales.shape[0]):
                e = self.own[i]
                for t in range(days):
                    scales[i, t] = 1 / sqrt(q[e, t])
            for e in range(q.shape[0]):
                i, j = self.rows[e], self.columns[e]
                for t in range(days):
                    r[e, t + 1] = q[e, t] * scales[i, t] * scales[j, t]

    def to_slope_in_q(self, const double[:, ::1] r, const double[:, ::1] scales,
                      double[:, ::1] slope, double[:, ::1] stretch):
        """Turn the density's slope in R into that in Q, in place.

        `stretch` (n, days) becomes the derivative in the log of each asset's standard deviation.
        """
        cdef Py_ssize_t days = slope.shape[1], e, i, j, t
        cdef double part
        with nogil:
            stretch[:, :] = 0
            for e in range(slope.shape[0]):
                i, j = self.rows[e], self.columns[e]
                if i != j:
                    for t in range(days):
                        part = slope[e, t] * r[e, t + 1]
                        stretch[i, t] += part
                        stretch[j, t] += part
                    for t in range(days):
                        slope[e, t] *= scales[i, t] * scales[j, t]
            for i in range(scales.shape[0]):
                e = self.own[i]
                for t in range(days):
                    part = stretch[i, t]
                    stretch[i, t] = part + 2 * slope[e, t]
                    slope[e, t] = -0.5 * part * scales[i, t] * scales[i, t]

    def add_scores(self, const double[:, ::1] z, const double[:, ::1] q, const double[:, ::1] slope,
                   double b, double[:, ::1] tangents, double[:, ::1] scores):
        """Add each day's derivatives in a, b and g to `scores` (3, days).

        `tangents` (3, m) holds those of the first day's Q, and is carried to the day after.
        """
        cdef Py_ssize_t days = z.shape[1], e, t
        cdef const double* x
        cdef const double* y
        cdef double in_a, in_b, in_g, level
        with nogil:
            for e in range(q.shape[0]):
                x, y, level = &z[self.rows[e], 0], &z[self.columns[e], 0], self.level[e]
                in_a, in_b = tangents[0, e], tangents[1, e]
                for t in range(days):
                    scores[0, t] += slope[e, t] * in_a
                    scores[1, t] += slope[e, t] * in_b
                    in_a = (x[t] * y[t] - level) + b * in_a
                    in_b = (q[e, t] - level) + b * in_b
                tangents[0, e], tangents[1, e] = in_a, in_b
                if self.asymmetric:
                    in_g, level = tangents[2, e], self.loss_level[e]
                    for t in range(days):
                        scores[2, t] += slope[e, t] * in_g
                        in_g = (negative_part(x[t]) * negative_part(y[t]) - level) + b * in_g
                    tangents[2, e] = in_g

    def pull_back(self, const double[:, ::1] z, const double[:, ::1] slope, double a, double b,
                  double g, double[::1] later, double[::1] intercept, double[:, ::1] in_log_z):
        """Add the derivatives in the intercept and in log |z|, going back through the days.

        `later` is the derivative in the Q of the day after, and becomes that of the first day.
        """
        cdef Py_ssize_t e, i, j, t
        cdef double adjoint, part
        with nogil:
            for e in range(slope.shape[0]):
                i, j, adjoint = self.rows[e], self.columns[e], later[e]
                for t in range(z.shape[1] - 1, -1, -1):
                    part = a * z[i, t] * z[j, t]
                    part = adjoint * (part + g * negative_part(z[i, t]) * negative_part(z[j, t]))
                    in_log_z[i, t] += part
                    in_log_z[j, t] += part
                    intercept[e] += adjoint
                    adjoint = slope[e, t] + b * adjoint
                later[e] = adjoint

    def pair_densities(self, const double[:, ::1] z, const double[:, ::1] r, double nu,
                       double[:, :, ::1] work, double[:, ::1] slope):
        """Each pair's 1 - rho^2 and z' R^-1 z, in `work` (2, pairs, days), and the slope in R of
        the sum of their log densities. These are Student's, or Gaussian if `nu` is 0."""
        cdef Py_ssize_t days = z.shape[1], pair = 0, e, i, j
        with nogil:
            for i in range(z.shape[0]):
                slope[self.own[i], :] = 0
            for e in range(r.shape[0]):
                i, j = self.rows[e], self.columns[e]
                if i == j:
                    continue
                pair_density(days, &z[i, 0], &z[j, 0], &r[e, 1], nu, &work[0, pair, 0],
                             &work[1, pair, 0], &slope[e, 0], &slope[self.own[i], 0],
                             &slope[self.own[j], 0])
                pair += 1
