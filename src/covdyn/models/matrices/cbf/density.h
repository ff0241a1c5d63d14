/* The matrix-F and Wishart log-densities of each day, and their derivatives. */
#pragma once

#include "covdyn/models/numerics/kernels/builds.h"

/* Matrices are packed, (m, days). `daily` receives the log-density and then its derivative in each
   degree of freedom, and `slope` its derivative in sigma. */
typedef struct {
    Rows y, sigma, daily, slope;
    const double *log_det_y;
} MatrixSample;

/* `levels` holds the terms of each row of `daily` that are the same on all days. */
KERNEL(int, matrix_f_density, ptrdiff_t n, const Lapack *, ptrdiff_t days, MatrixSample, double nu1,
       double nu2, const double *levels);
KERNEL(int, wishart_density, ptrdiff_t n, const Lapack *, ptrdiff_t days, MatrixSample, double nu,
       const double *levels);
