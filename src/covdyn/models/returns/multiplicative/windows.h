/* Weighted sums over a sliding window, in a time that does not depend on the window's width. */
#pragma once

#include "covdyn/models/numerics/kernels/builds.h"

/* The weight of lag first + j - i is targets[i] . sources[j], with `targets` (width, terms) and
   `sources` (2 width, terms). */
typedef struct {
    ptrdiff_t first, width, terms;
    const double *targets, *sources;
} Window;

/* out[:, t] = sum over the window's lags d of weight(d) x[:, t + d], for m rows. */
KERNEL(int, sum_windows, Window, ptrdiff_t m, ptrdiff_t days, Rows x, Rows out);
