#include "symmetric.h"

#include "blocks.h"

INLINE int log_det_block(ptrdiff_t n, lanes *scratch, const Lapack *lapack, ptrdiff_t t,
                         ptrdiff_t left, Rows a, Rows out) {
    lanes *pivots = scratch + PACKED(n), *variances = pivots + n, share = spread(1);
    load_block(a, t, left, PACKED(n), scratch);
    EACH(i, n) variances[i] = scratch[AT(i, i)];
    if (!invert(scratch, n, pivots, WORK(scratch, n), lapack)) return INDEFINITE;
    EACH(i, n) share *= pivots[i] / variances[i];
    store_block(out, t, left, 2, (lanes[2]){log_product(pivots, n), share});
    return DONE;
}

int BUILT(daily_log_det)(ptrdiff_t n, const Lapack *lapack, ptrdiff_t days, Rows a, Rows out) {
    OVER_BLOCKS(log_det_block, n, lapack, days, a, out);
}

INLINE int sandwich_block(ptrdiff_t n, lanes *scratch, const Lapack *unused, ptrdiff_t t,
                          ptrdiff_t left, Rows outer, Rows inner, double on, double off, Rows out) {
    ptrdiff_t m = PACKED(n);
    load_block(outer, t, left, m, scratch);
    load_block(inner, t, left, m, scratch + m);
    congruence(scratch, scratch + m, n, scratch + 2 * m, scratch + 3 * m);
    EACH(i, n) EACH(j, i + 1) scratch[2 * m + PACKED(i) + j] *= i == j ? on : off;
    store_block(out, t, left, m, scratch + 2 * m);
    return DONE;
}

int BUILT(daily_sandwich)(ptrdiff_t n, ptrdiff_t days, Rows outer, Rows inner, double on,
                          double off, Rows out) {
    OVER_BLOCKS(sandwich_block, n, NULL, days, outer, inner, on, off, out);
}

INLINE int inverse_block(ptrdiff_t n, lanes *scratch, const Lapack *lapack, ptrdiff_t t,
                         ptrdiff_t left, Rows a, Rows out) {
    ptrdiff_t m = PACKED(n);
    load_block(a, t, left, m, scratch);
    if (!invert(scratch, n, scratch + m, WORK(scratch, n), lapack)) return INDEFINITE;
    EACH(e, m) scratch[e] = -scratch[e];
    store_block(out, t, left, m, scratch);
    return DONE;
}

int BUILT(daily_inverse)(ptrdiff_t n, const Lapack *lapack, ptrdiff_t days, Rows a, Rows out) {
    OVER_BLOCKS(inverse_block, n, lapack, days, a, out);
}

/* By Cayley and Hamilton, the root of a 2 x 2 matrix A is a multiple of A + sqrt(det A) I. */
INLINE int roots_of_two(lanes *a, lanes *inverse) {
    lanes pivot = a[2] - a[1] * (a[1] / a[0]);
    if (!all((truths)((a[0] > 0) & (pivot > 0) & (a[0] + a[2] < INFINITY)))) return INDEFINITE;
    lanes det = sqrt_lanes(a[0]) * sqrt_lanes(pivot), per_det = 1 / det;
    lanes scale = 1 / sqrt_lanes(a[0] + a[2] + 2 * det);
    a[0] = (a[0] + det) * scale, a[1] *= scale, a[2] = (a[2] + det) * scale;
    inverse[0] = a[2] * per_det, inverse[1] = -a[1] * per_det, inverse[2] = a[0] * per_det;
    return DONE;
}

/* Denman and Beavers: from (A, I), average each matrix with the other's inverse. */
INLINE int roots_by_iteration(ptrdiff_t n, lanes *pair, const Lapack *lapack) {
    ptrdiff_t m = PACKED(n);
    lanes *other = pair + 2 * m, *pivots = pair + 4 * m, size = {0};
    /* The iteration is shortest when the eigenvalues are near one. */
    EACH(i, n) size += pair[AT(i, i)] * (1. / n);
    if (!all((truths)(size > 0))) return INDEFINITE;
    EACH(e, m) pair[e] /= size, pair[m + e] = spread(0);
    EACH(i, n) pair[m + AT(i, i)] = spread(1);
    for (int step = 0; step < 200; step++) {
        EACH(e, m) other[e] = pair[m + e], other[m + e] = pair[e];
        int definite = invert(other, n, pivots, WORK(pair, n), lapack);
        if (!(definite & invert(other + m, n, pivots, WORK(pair, n), lapack))) return INDEFINITE;
        /* Convergence is quadratic: a step that moves no variance by 1e-8 leaves only rounding. */
        truths settled = ~(truths){0};
        EACH(half, 2) EACH(i, n) {
            lanes now = pair[half * m + AT(i, i)], move = now + other[half * m + AT(i, i)];
            settled &= (truths)((move <= 1e-8 * now) & (-move <= 1e-8 * now));
        }
        EACH(e, 2 * m) pair[e] = (pair[e] - other[e]) / 2;
        if (all(settled)) break;
    }
    lanes root = sqrt_lanes(size), per_root = 1 / root;
    EACH(e, m) pair[e] *= root, pair[m + e] *= per_root;
    return DONE;
}

INLINE int roots_block(ptrdiff_t n, lanes *scratch, const Lapack *lapack, ptrdiff_t t,
                       ptrdiff_t left, Rows a, Rows roots, Rows inverse_roots) {
    ptrdiff_t m = PACKED(n);
    load_block(a, t, left, m, scratch);
    if (!(n == 2 ? roots_of_two(scratch, scratch + m) : roots_by_iteration(n, scratch, lapack)))
        return INDEFINITE;
    store_block(roots, t, left, m, scratch);
    store_block(inverse_roots, t, left, m, scratch + m);
    return DONE;
}

int BUILT(daily_roots)(ptrdiff_t n, const Lapack *lapack, ptrdiff_t days, Rows a, Rows roots,
                       Rows inverse_roots) {
    OVER_BLOCKS(roots_block, n, lapack, days, a, roots, inverse_roots);
}
