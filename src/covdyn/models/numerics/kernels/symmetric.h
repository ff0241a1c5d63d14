/* Functions of each day's symmetric matrix. Matrices are packed, (m, days). */
#pragma once

#include "builds.h"

/* Two rows: the log of the determinant, and the determinant of the correlations. */
KERNEL(int, daily_log_det, ptrdiff_t n, const Lapack *, ptrdiff_t days, Rows a, Rows out);
/* outer inner outer, with its entries on and off the diagonal multiplied by `on` and `off`. */
KERNEL(int, daily_sandwich, ptrdiff_t n, ptrdiff_t days, Rows outer, Rows inner, double on,
       double off, Rows out);
KERNEL(int, daily_inverse, ptrdiff_t n, const Lapack *, ptrdiff_t days, Rows a, Rows out);
KERNEL(int, daily_roots, ptrdiff_t n, const Lapack *, ptrdiff_t days, Rows a, Rows roots,
       Rows inverse_roots);
