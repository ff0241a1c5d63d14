#include "returns.h"

#include "covdyn/models/numerics/kernels/blocks.h"

typedef struct {
    Product determinants, tails;
    lanes distances;
} Running;

INLINE int density_block(ptrdiff_t n, lanes *scratch, const Lapack *lapack, ptrdiff_t t,
                         ptrdiff_t left, Rows g, Rows u, double nu, Rows daily, Rows slope,
                         Running *running) {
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
    if (daily.at) {
        lanes penalty = nu ? (nu + n) * log_lanes(1 + distance / (nu - 2)) : distance;
        lanes term = -(log_product(pivots, n) + penalty) / 2;
        store_block(daily, t, left, 2, (lanes[2]){term, distance});
    }
    running->distances += masked(weight * distance, left, 0);
    multiply_all(&running->determinants, pivots, n, left);
    if (nu) multiply(&running->tails, 1 + distance / (nu - 2), left);
    return DONE;
}

INLINE int density_blocks(ptrdiff_t n, const Lapack *lapack, ptrdiff_t days, Rows g, Rows u,
                          double nu, Rows daily, Rows slope, Running *running) {
    OVER_BLOCKS(density_block, n, lapack, days, g, u, nu, daily, slope, running);
}

int BUILT(returns_density)(ptrdiff_t n, const Lapack *lapack, ptrdiff_t days, Rows g, Rows u,
                           double nu, Rows daily, Rows slope, double *sums) {
    Running running = {empty_product(), empty_product(), {0}};
    /* The bootstraps and simulations fit two Gaussian series, which get code of their own. */
    int status = n == 2 && !nu ? density_blocks(2, lapack, days, g, u, 0, daily, slope, &running)
                               : density_blocks(n, lapack, days, g, u, nu, daily, slope, &running);
    sums[0] = log_of(running.determinants), sums[1] = sum_lanes(running.distances);
    sums[2] = log_of(running.tails);
    return status;
}
