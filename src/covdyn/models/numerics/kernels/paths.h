#pragma once

#include "builds.h"

/* A recursion to run a day at a time. Regressor i is the mean of y over the lags windows[2 i] to
   windows[2 i + 1]. y and sigma are (days, m). */
typedef struct {
    ptrdiff_t m, w, p, q, start, days;
    const double *omega, *coefficients;
    const ptrdiff_t *windows;
    double *y, *sigma;
} Path;

/* Continue from row `start`. Each new y is (L M)(L M)', with L the Cholesky factor of sigma and M
   the day's shock (n, r), or sigma itself if `shocks` is NULL. `scratch` holds 2 m + n r numbers.
   Return the first row whose sigma has no factor, or -1. */
KERNEL(ptrdiff_t, continue_path, Path path, const double *shocks, ptrdiff_t n, ptrdiff_t r,
       double *scratch);
