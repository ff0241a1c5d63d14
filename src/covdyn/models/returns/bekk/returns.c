#include "returns.h"

#include "covdyn/models/numerics/kernels/blocks.h"

INLINE int density_block(ptrdiff_t n, lanes *scratch, const Lapack *lapack, ptrdiff_t t,
                         ptrdiff_t left, Rows g, Rows u, double nu, double *terms,
                         double *distances, Rows slope) {
    lanes *a = scratch, *returns = a + PACKED(n), *solved = returns + n, *pivots = solved + n;
    load_block(g, t, left, PACKED(n), a);
    load_block(u, t, left, n, returns);
    if (!invert(a, n, pivots, WORK(scratch, n), lapack)) return INDEFINITE; /* a is now -G^-1 */
    times(a, returns, n, n, solved);
    lanes distance = {0};
    EACH(i, n) distance -= solved[i] * returns[i];
    lanes weight = nu ? (nu + n) / (nu - 2 + distance) : spread(1);
    EACH(i, n) {
        EACH(j, i + 1) a[AT(i, j)] += weight * solved[i] * solved[j];
        a[AT(i, i)] /= 2;
    }
    store_block(slope, t, left, PACKED(n), a);
    store_days(distances + t, left, distance);
    lanes penalty = nu ? (nu + n) * log_lanes(1 + distance / (nu - 2)) : distance;
    store_days(terms + t, left, -(log_product(pivots, n) + penalty) / 2);
    return DONE;
}

int BUILT(returns_density)(ptrdiff_t n, const Lapack *lapack, ptrdiff_t days, Rows g, Rows u,
                           double nu, double *terms, double *distances, Rows slope) {
    OVER_BLOCKS(density_block, n, lapack, days, g, u, nu, terms, distances, slope);
}
