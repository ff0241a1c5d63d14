/* Sums over days of the products of rows, for so few rows that BLAS would mostly pack them. */
#pragma once

#include "builds.h"

/* out[i * columns + j] = sum_t left[i, t] right[j, t] */
KERNEL(void, row_products, ptrdiff_t rows, ptrdiff_t columns, ptrdiff_t days, Rows left, Rows right,
       double *out);

/* out[t] = sum_e left[e, t] right[e, t] */
KERNEL(void, daily_dot, ptrdiff_t m, ptrdiff_t days, Rows left, Rows right, double *out);
