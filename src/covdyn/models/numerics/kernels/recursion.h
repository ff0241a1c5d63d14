/* A linear recursion on m rows. An operator is (m, w): dense if w = m, and diagonal if w = 1.

       sigma[:, t] = omega + sum_i C[i] x[i, :, t] + sum_j C[p + j] sigma[:, t - 1 - j] */
#pragma once

#include "builds.h"

/* `x` has p m rows. `sigma` is at its first day, with q start-up values before it. The inputs of
   the recursion are the p regressors and then the q lags of sigma. */
typedef struct {
    ptrdiff_t m, w, p, q, days;
    const double *coefficients;
    Rows x, sigma;
} Lags;

static inline Rows input_of(const Lags *lags, ptrdiff_t i) {
    if (i < lags->p) return (Rows){lags->x.at + i * lags->m * lags->x.stride, lags->x.stride};
    return (Rows){lags->sigma.at - 1 - (i - lags->p), lags->sigma.stride};
}

/* out[:, t] = constant + sum_i operators[i] input[first + i][:, t] + sum_j C[p + j] out[:, t-1-j],
   for `count` operators. The q columns before the first of `out` are read. */
KERNEL(int, advance, const Lags *lags, const double *constant, ptrdiff_t first, ptrdiff_t count,
       const double *operators, Rows out);

/* values[:, t] += sum_j C[p + j] values[:, t - 1 - j], which needs neither x nor sigma. */
KERNEL(int, feed_forward, const Lags *lags, Rows values);

/* From `slope`, a sum's derivative in each day's sigma, to its gradient. It overwrites `slope`. */
KERNEL(int, retrace, const Lags *lags, Rows slope, double *d_omega, double *d_coefficients);
