/* The slope in G of each day's log density: Student's, or Gaussian if nu is 0.

   With q = u' G^-1 u, `sums` gets the sums over days of log |G|, of q or for Student's
   (nu + n) q / (nu - 2 + q), and of log (1 + q / (nu - 2)). Unless it is NULL, `daily` gets
   two rows: each day's log density without its constant, and its q. */
#pragma once

#include "covdyn/models/numerics/kernels/builds.h"

KERNEL(int, returns_density, ptrdiff_t n, const Lapack *lapack, ptrdiff_t days, Rows g, Rows u,
       double nu, Rows daily, Rows slope, double *sums);
