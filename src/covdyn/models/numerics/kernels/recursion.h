/* The parts of a linear recursion on m rows. An operator is (m, w): dense if w = m, and diagonal
   if w = 1. */
#pragma once

#include "builds.h"

/* out[:, t] = constant + sum_i operators[i] inputs[i][:, t] */
KERNEL(void, drive, ptrdiff_t m, ptrdiff_t w, ptrdiff_t days, const double *constant,
       ptrdiff_t count, const double *operators, const Rows *inputs, Rows out);

/* With step 1, values[:, t] += sum_j b[j] values[:, t - 1 - j] for t = 0, 1, ...; the q columns
   before the first are read. With step -1, the adjoint: from the last day back, with b transposed
   and zeros after the last day. */
KERNEL(int, feed, ptrdiff_t m, ptrdiff_t w, ptrdiff_t days, ptrdiff_t q, const double *b,
       Rows values, int step);

/* The operator out = sum_t left[:, t] right[:, t]', or its diagonal. */
KERNEL(void, moments, ptrdiff_t m, ptrdiff_t w, ptrdiff_t days, Rows left, Rows right, double *out);

KERNEL(void, totals, ptrdiff_t m, ptrdiff_t days, Rows values, double *out);
