/* The parts of the matrix-F and Wishart log-densities that depend on Sigma, and the slope in it.

   For the matrix-F distribution, with W = Sigma + c Y, the parts are log |Sigma|, -tr(W^-1 Y) and
   log (|W| / |Sigma|). For the Wishart they are log |Sigma| and -tr(Sigma^-1 Y). `sums` gets their
   sums over days, and `parts` each day's, unless it is NULL. */
#pragma once

#include "covdyn/models/numerics/kernels/builds.h"

typedef struct {
    Rows y, sigma, parts, slope;
} MatrixSample;

KERNEL(int, matrix_f_density, ptrdiff_t n, const Lapack *lapack, ptrdiff_t days,
       MatrixSample sample, double nu1, double nu2, double *sums);

KERNEL(int, wishart_density, ptrdiff_t n, const Lapack *lapack, ptrdiff_t days, MatrixSample sample,
       double nu, double *sums);
