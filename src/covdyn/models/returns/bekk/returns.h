/* The loops over days of the models of returns. */
#pragma once

#include "covdyn/models/numerics/kernels/builds.h"

/* Each day's log-density of u (n, days) without its constant, u' G^-1 u, and the density's slope
   in the packed G. The law is Student's with covariance G, or Gaussian if nu is 0. */
KERNEL(int, returns_density, ptrdiff_t n, const Lapack *, ptrdiff_t days, Rows g, Rows u, double nu,
       double *terms, double *distances, Rows slope);
