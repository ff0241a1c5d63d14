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

INLINE int matrix_f_block(ptrdiff_t n, lanes *scratch, const Lapack *lapack, ptrdiff_t t,
                          ptrdiff_t left, MatrixSample sample, double nu1, double nu2,
                          const double *levels) {
    ptrdiff_t m = PACKED(n);
    lanes *y = scratch, *s = y + m, *w = s + m, *s_pivots = w + m, *w_pivots = s_pivots + n;
    double per_nu1 = 1 / nu1, per_nu2 = 1 / (nu2 - n - 1), c = nu1 / (nu2 - n - 1);
    double half = (nu1 + nu2) / 2;
    load_block(sample.y, t, left, m, y);
    load_block(sample.sigma, t, left, m, s);
    EACH(e, m) w[e] = s[e] + c * y[e];
    int definite = invert(s, n, s_pivots, WORK(scratch, n), lapack);
    if (!(definite & invert(w, n, w_pivots, WORK(scratch, n), lapack))) return INDEFINITE;
    combine_slope(s, -nu2 / 2, w, half, n);
    store_block(sample.slope, t, left, m, s);
    lanes q = n * nu1 / 2 + half * c * trace_product(w, y, n);

    /* |W| / |Sigma| is formed before its log: the two logs would cancel when nu2 is large. */
    EACH(k, n) w_pivots[k] *= 1 / s_pivots[k];
    lanes log_det = log_product(s_pivots, n), log_ratio = log_product(w_pivots, n);
    lanes log_det_y = load_days(sample.log_det_y + t, left);
    lanes daily[3] = {
        levels[0] + (nu1 - n - 1) / 2 * log_det_y - nu1 / 2 * log_det - half * log_ratio,
        (levels[1] + log_det_y - log_det - log_ratio) / 2 + q * per_nu1,
        (levels[2] - log_ratio) / 2 - q * per_nu2,
    };
    store_block(sample.daily, t, left, 3, daily);
    return DONE;
}

int BUILT(matrix_f_density)(ptrdiff_t n, const Lapack *lapack, ptrdiff_t days, MatrixSample sample,
                            double nu1, double nu2, const double *levels) {
    OVER_BLOCKS(matrix_f_block, n, lapack, days, sample, nu1, nu2, levels);
}

INLINE int wishart_block(ptrdiff_t n, lanes *scratch, const Lapack *lapack, ptrdiff_t t,
                         ptrdiff_t left, MatrixSample sample, double nu, const double *levels) {
    ptrdiff_t m = PACKED(n);
    lanes *y = scratch, *s = y + m, *middle = s + m, *pivots = middle + m;
    load_block(sample.y, t, left, m, y);
    load_block(sample.sigma, t, left, m, s);
    if (!invert(s, n, pivots, WORK(scratch, n), lapack)) return INDEFINITE;
    lanes trace = trace_product(s, y, n);
    congruence(s, y, n, middle, pivots + n);
    combine_slope(s, nu / 2, middle, nu / 2, n);
    store_block(sample.slope, t, left, m, s);

    lanes loss = log_product(pivots, n) - trace, log_det_y = load_days(sample.log_det_y + t, left);
    lanes daily[2] = {
        levels[0] + (nu - n - 1) / 2 * log_det_y - nu / 2 * loss,
        (levels[1] + log_det_y - loss) / 2,
    };
    store_block(sample.daily, t, left, 2, daily);
    return DONE;
}

int BUILT(wishart_density)(ptrdiff_t n, const Lapack *lapack, ptrdiff_t days, MatrixSample sample,
                           double nu, const double *levels) {
    OVER_BLOCKS(wishart_block, n, lapack, days, sample, nu, levels);
}
