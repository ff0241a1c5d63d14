/* The recursion of recursion.h as products M X M' of n x n matrices: n^3 operations a day, where
   an operator on the packed triangle takes n^4. `matrices` is (p + q, terms, n, n), and stands in
   for the coefficients of `lags`. */
#pragma once

#include "recursion.h"

KERNEL(int, advance_products, const Lags *lags, ptrdiff_t n, ptrdiff_t terms,
       const double *matrices, const double *omega);

/* From `slope`, a sum's derivative in each day's sigma, to its gradient. */
KERNEL(int, retrace_products, const Lags *lags, ptrdiff_t n, ptrdiff_t terms,
       const double *matrices, Rows slope, double *d_omega, double *d_matrices);
