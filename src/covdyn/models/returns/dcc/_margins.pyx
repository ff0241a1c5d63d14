"""GARCH recursions, several assets at a time. The callers check the shapes."""

from libc.math cimport fabs, log
from libc.string cimport memset

cdef enum:
    LANES = 32  # the most assets that move together; the compiler vectorises across them
    RUN = 16  # days that share one logarithm
    # The parameters: the weights of a squared gain and loss are apart only in a GJR model.
    OMEGA = 0
    BETA = 1
    GAIN = 2
    LOSS = 3
    NU = 4

cdef struct Lanes:
    double p[5][LANES]
    double h[LANES]
    double d[4][LANES]  # of h in each parameter
    double dd[4][LANES]  # of d in beta
    double value[LANES]
    double gradient[5][LANES]
    double hessian[5][5][LANES]  # the lower triangle
    double curved[4][LANES]  # the Hessian's terms in dd


cdef inline void start(Lanes* s, Py_ssize_t width, bint asymmetric) noexcept nogil:
    """The day before the first has the variance one, and a squared return of one."""
    cdef Py_ssize_t l
    for l in range(width):
        s.d[OMEGA][l] = s.d[BETA][l] = 1
        s.d[GAIN][l] = s.d[LOSS][l] = 0.5 if asymmetric else 1
        s.h[l] = s.p[OMEGA][l] + s.p[BETA][l] + (s.p[GAIN][l] + s.p[LOSS][l]) / 2


cdef inline void run(Lanes* s, Py_ssize_t width, const double** series, Py_ssize_t first,
                     Py_ssize_t end, bint asymmetric, bint student) noexcept nogil:
    cdef double days[RUN][LANES]
    cdef double* r
    cdef double slope[LANES]
    cdef double bend[LANES]
    cdef double variances[LANES]
    cdef double tails[LANES]
    cdef double inverse, y, k, share, weight, cross, square, loss, beta
    cdef Py_ssize_t t, l, i, j
    for l in range(width):
        variances[l] = tails[l] = 1
        for t in range(end - first):
            days[t][l] = series[l][first + t]
    for t in range(end - first):
        r = days[t]
        # The day's log density has this slope and second derivative in h.
        if student:
            for l in range(width):
                inverse, k = 1 / s.h[l], s.p[NU][l] - 2
                y = r[l] * r[l] * inverse
                share = 1 / (k + y)
                weight = (k + 3) * share
                slope[l] = 0.5 * (weight * y - 1) * inverse
                bend[l] = 0.5 * (1 - weight * y * (1 + k * share)) * inverse * inverse
                cross = 0.5 * y * inverse * share * (1 - weight)
                for j in range(4):
                    s.hessian[NU][j][l] += cross * s.d[j][l]
                inverse = 1 / k
                tails[l] *= 1 + y * inverse
                s.gradient[NU][l] += 0.5 * weight * y * inverse
                s.hessian[NU][NU][l] += y * share * inverse * (1 - weight * (1 + 0.5 * y * inverse))
        else:
            for l in range(width):
                inverse = 1 / s.h[l]
                y = r[l] * r[l] * inverse
                s.value[l] -= 0.5 * y
                slope[l] = 0.5 * (y - 1) * inverse
                bend[l] = (0.5 - y) * inverse * inverse
        if asymmetric:
            for l in range(width):
                s.gradient[LOSS][l] += slope[l] * s.d[LOSS][l]
                s.curved[LOSS][l] += slope[l] * s.dd[LOSS][l]
                for j in range(4):
                    s.hessian[LOSS][j][l] += bend[l] * s.d[LOSS][l] * s.d[j][l]
        for l in range(width):
            variances[l] *= s.h[l]
            beta, square = s.p[BETA][l], r[l] * r[l]
            for i in range(3):
                s.gradient[i][l] += slope[l] * s.d[i][l]
                s.curved[i][l] += slope[l] * s.dd[i][l]
                s.dd[i][l] = s.d[i][l] + beta * s.dd[i][l]
                s.hessian[GAIN][i][l] += bend[l] * s.d[GAIN][l] * s.d[i][l]
            # Written out, as a triangular loop would keep the compiler from vectorising.
            s.hessian[BETA][BETA][l] += bend[l] * s.d[BETA][l] * s.d[BETA][l]
            s.hessian[BETA][OMEGA][l] += bend[l] * s.d[BETA][l] * s.d[OMEGA][l]
            s.hessian[OMEGA][OMEGA][l] += bend[l] * s.d[OMEGA][l] * s.d[OMEGA][l]
            s.d[OMEGA][l] = 1 + beta * s.d[OMEGA][l]
            s.d[BETA][l] = s.h[l] + beta * s.d[BETA][l]
            s.d[GAIN][l] = square + beta * s.d[GAIN][l]
            s.h[l] = s.p[OMEGA][l] + s.p[GAIN][l] * square + beta * s.h[l]
        if asymmetric:
            for l in range(width):
                loss = 0.5 * r[l] * (r[l] - fabs(r[l]))
                s.dd[LOSS][l] = s.d[LOSS][l] + s.p[BETA][l] * s.dd[LOSS][l]
                s.d[LOSS][l] = loss + s.p[BETA][l] * s.d[LOSS][l]
                s.d[GAIN][l] -= loss
                s.h[l] += (s.p[LOSS][l] - s.p[GAIN][l]) * loss
    for l in range(width):
        s.value[l] -= 0.5 * log(variances[l])
        if student:
            y = 0.5 * log(tails[l])
            s.value[l] -= (s.p[NU][l] + 1) * y
            s.gradient[NU][l] -= y


def likelihoods(const double[:, ::1] returns, const Py_ssize_t[::1] assets,
                const double[:, ::1] parameters, bint asymmetric, bint student, double[::1] values,
                double[:, ::1] gradients, double[:, :, ::1] hessians):
    """Log-likelihoods without their constants, of the rows `assets` of `returns` (n, T).

    The returns have a mean square of one. A row of `parameters` is omega, beta, the weight of a
    squared gain, that of a loss if `asymmetric`, and nu if `student`.
    """
    cdef Py_ssize_t count = assets.shape[0], size = parameters.shape[1], days = returns.shape[1]
    cdef Py_ssize_t block, first, width, row, l, i, j, t
    cdef Py_ssize_t place[5]
    cdef const double* series[LANES]
    cdef Lanes s
    place[:] = [OMEGA, BETA, GAIN, LOSS if asymmetric else NU, NU]
    with nogil:
        for block in range((count + LANES - 1) // LANES):
            first = block * LANES
            width = min(<Py_ssize_t>LANES, (count - first + 3) // 4 * 4)  # whole vectors
            memset(&s, 0, sizeof(s))
            for l in range(width):
                row = min(first + l, count - 1)
                series[l] = &returns[assets[row], 0]
                s.p[LOSS][l] = parameters[row, GAIN]
                for i in range(size):
                    s.p[place[i]][l] = parameters[row, i]
            start(&s, width, asymmetric)
            for t in range((days + RUN - 1) // RUN):
                run(&s, width, series, t * RUN, min((t + 1) * RUN, days), asymmetric, student)
            for l in range(min(width, count - first)):
                s.hessian[BETA][OMEGA][l] += s.curved[OMEGA][l]
                s.hessian[BETA][BETA][l] += 2 * s.curved[BETA][l]
                s.hessian[GAIN][BETA][l] += s.curved[GAIN][l]
                s.hessian[LOSS][BETA][l] += s.curved[LOSS][l]
                row = first + l
                values[row] = s.value[l]
                for i in range(size):
                    gradients[row, i] = s.gradient[place[i]][l]
                    for j in range(i + 1):
                        hessians[row, i, j] = hessians[row, j, i] = s.hessian[place[i]][place[j]][l]


def accumulate(const double[:, ::1] news, const double[::1] beta, double[:, ::1] path):
    """Fill path[1:] from path[0], with path[t + 1] = news[t] + beta path[t]; assets go across."""
    cdef Py_ssize_t t, i
    with nogil:
        for t in range(news.shape[0]):
            for i in range(news.shape[1]):
                path[t + 1, i] = news[t, i] + beta[i] * path[t, i]
