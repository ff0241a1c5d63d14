/* The terms of a recursion whose p regressors are outer products v v'. M v v' M' is then the outer
   product of M v, which takes n^2 operations a day. `v` has p n rows; `matrices` is (p, n, n). */
#pragma once

#include "builds.h"

/* out[:, t] = omega + sum_i packed (M_i v_i)(M_i v_i)' */
KERNEL(int, drive_vectors, ptrdiff_t n, ptrdiff_t p, ptrdiff_t days, const double *matrices,
       const double *omega, Rows v, Rows out);

/* The gradient in `matrices` of the sum over days of adjoint[:, t] . out[:, t]. */
KERNEL(int, retrace_vectors, ptrdiff_t n, ptrdiff_t p, ptrdiff_t days, const double *matrices,
       Rows v, Rows adjoint, double *d_matrices);
