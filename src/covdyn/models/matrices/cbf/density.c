#include "density.h"

#include "covdyn/models/numerics/kernels/blocks.h"

/* An entry off the diagonal counts both of its places in the matrix. */
INLINE void combine_slope(lanes *a, double weight_a, const lanes *b, double weight_b, ptrdiff_t n) {
    EACH(i, n) {
        for (ptrdiff_t e = PACKED(i); e < AT(i, i); e++)
            a[e] = 2 * weight_a * a[e] + 2 * weight_b * b[e];
        a[AT(i, i)] = weight_a * a[AT(i, i)] + weight_b * b[AT(i, i)];
    }
}

/* What the sums over days need: the determinants of Sigma and W, and a trace. */
typedef struct {
    Product sigma, w;
    lanes trace;
} Running;

INLINE int matrix_f_block(ptrdiff_t n, lanes *scratch, const Lapack *lapack, ptrdiff_t t,
                          ptrdiff_t left, MatrixSample sample, double nu2, double c, double half,
                          Running *running) {
    ptrdiff_t m = PACKED(n);
    lanes *y = scratch, *s = y + m, *w = s + m, *s_pivots = w + m, *w_pivots = s_pivots + n;
    load_block(sample.y, t, left, m, y);
    load_block(sample.sigma, t, left, m, s);
    EACH(e, m) w[e] = s[e] + c * y[e];
    int definite = invert(s, n, s_pivots, WORK(scratch, n), lapack);
    if (!(definite & invert(w, n, w_pivots, WORK(scratch, n), lapack))) return INDEFINITE;
    combine_slope(s, -nu2 / 2, w, half, n);
    store_block(sample.slope, t, left, m, s);
    lanes trace = trace_product(w, y, n);
    running->trace += masked(trace, left, 0);
    multiply_all(&running->sigma, s_pivots, n, left);
    multiply_all(&running->w, w_pivots, n, left);
    if (!sample.parts.at) return DONE;
    /* |W| / |Sigma| is formed before its log: the two logs would cancel when nu2 is large. */
    EACH(k, n) w_pivots[k] /= s_pivots[k];
    lanes parts[3] = {log_product(s_pivots, n), trace, log_product(w_pivots, n)};
    store_block(sample.parts, t, left, 3, parts);
    return DONE;
}

INLINE int matrix_f_blocks(ptrdiff_t n, const Lapack *lapack, ptrdiff_t days, MatrixSample sample,
                           double nu1, double nu2, Running *running) {
    double c = nu1 / (nu2 - n - 1), half = (nu1 + nu2) / 2;
    OVER_BLOCKS(matrix_f_block, n, lapack, days, sample, nu2, c, half, running);
}

int BUILT(matrix_f_density)(ptrdiff_t n, const Lapack *lapack, ptrdiff_t days, MatrixSample sample,
                            double nu1, double nu2, double *sums) {
    Running running = {empty_product(), empty_product(), {0}};
    int status = matrix_f_blocks(n, lapack, days, sample, nu1, nu2, &running);
    sums[0] = log_of(running.sigma), sums[1] = sum_lanes(running.trace);
    sums[2] = log_quotient(running.w, running.sigma);
    return status;
}

INLINE int wishart_block(ptrdiff_t n, lanes *scratch, const Lapack *lapack, ptrdiff_t t,
                         ptrdiff_t left, MatrixSample sample, double nu, Running *running) {
    ptrdiff_t m = PACKED(n);
    lanes *y = scratch, *s = y + m, *middle = s + m, *pivots = middle + m;
    load_block(sample.y, t, left, m, y);
    load_block(sample.sigma, t, left, m, s);
    if (!invert(s, n, pivots, WORK(scratch, n), lapack)) return INDEFINITE;
    lanes trace = trace_product(s, y, n);
    congruence(s, y, n, middle, pivots + n);
    combine_slope(s, nu / 2, middle, nu / 2, n);
    store_block(sample.slope, t, left, m, s);
    running->trace += masked(trace, left, 0);
    multiply_all(&running->sigma, pivots, n, left);
    if (sample.parts.at)
        store_block(sample.parts, t, left, 2, (lanes[2]){log_product(pivots, n), trace});
    return DONE;
}

INLINE int wishart_blocks(ptrdiff_t n, const Lapack *lapack, ptrdiff_t days, MatrixSample sample,
                          double nu, Running *running) {
    OVER_BLOCKS(wishart_block, n, lapack, days, sample, nu, running);
}

int BUILT(wishart_density)(ptrdiff_t n, const Lapack *lapack, ptrdiff_t days, MatrixSample sample,
                           double nu, double *sums) {
    Running running = {empty_product(), empty_product(), {0}};
    int status = wishart_blocks(n, lapack, days, sample, nu, &running);
    sums[0] = log_of(running.sigma), sums[1] = sum_lanes(running.trace);
    return status;
}
