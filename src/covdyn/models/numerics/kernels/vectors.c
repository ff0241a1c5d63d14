#include "vectors.h"

#include "blocks.h"

INLINE void transform(ptrdiff_t n, const double *matrix, const lanes *v, lanes *restrict out) {
    EACH(i, n) {
        out[i] = matrix[i * n] * v[0];
        for (ptrdiff_t k = 1; k < n; k++) out[i] += matrix[i * n + k] * v[k];
    }
}

INLINE int drive_block(ptrdiff_t n, lanes *scratch, const Lapack *unused, ptrdiff_t t,
                       ptrdiff_t left, ptrdiff_t p, const double *matrices, const double *omega,
                       Rows v, Rows out) {
    lanes *sum = scratch, *day = sum + PACKED(n), *moved = day + n;
    EACH(e, PACKED(n)) sum[e] = spread(omega[e]);
    EACH(lag, p) {
        load_block(from_row(v, lag * n), t, left, n, day);
        transform(n, matrices + lag * n * n, day, moved);
        EACH(i, n) EACH(j, i + 1) sum[PACKED(i) + j] += moved[i] * moved[j];
    }
    store_block(out, t, left, PACKED(n), sum);
    return DONE;
}

int BUILT(drive_vectors)(ptrdiff_t n, ptrdiff_t p, ptrdiff_t days, const double *matrices,
                         const double *omega, Rows v, Rows out) {
    OVER_BLOCKS(drive_block, n, NULL, days, p, matrices, omega, v, out);
}

/* With the day's adjoint as a symmetric matrix L, the gradient is 2 L M v v'. */
INLINE int retrace_block(ptrdiff_t n, lanes *scratch, const Lapack *unused, ptrdiff_t t,
                         ptrdiff_t left, const double *matrix, Rows v, Rows adjoint,
                         lanes *restrict sums) {
    lanes *twice = scratch, *day = twice + PACKED(n), *moved = day + n, *pulled = moved + n;
    load_block(adjoint, t, left, PACKED(n), twice);
    load_block(v, t, left, n, day);
    EACH(i, n) twice[AT(i, i)] *= 2, day[i] = masked(day[i], left, 0);
    transform(n, matrix, day, moved);
    times(twice, moved, n, n, pulled);
    EACH(i, n) EACH(k, n) sums[i * n + k] += pulled[i] * day[k];
    return DONE;
}

static int retrace_one(ptrdiff_t n, ptrdiff_t days, const double *matrix, Rows v, Rows adjoint,
                       lanes *sums) {
    EACH(k, n * n) sums[k] = spread(0);
    OVER_BLOCKS(retrace_block, n, NULL, days, matrix, v, adjoint, sums);
}

int BUILT(retrace_vectors)(ptrdiff_t n, ptrdiff_t p, ptrdiff_t days, const double *matrices, Rows v,
                           Rows adjoint, double *d_matrices) {
    void *sums;
    if (posix_memalign(&sums, 64, n * n * sizeof(lanes))) return NO_MEMORY;
    int status = DONE;
    for (ptrdiff_t lag = 0; lag < p && status == DONE; lag++) {
        status = retrace_one(n, days, matrices + lag * n * n, from_row(v, lag * n), adjoint, sums);
        EACH(k, n * n) d_matrices[lag * n * n + k] = sum_lanes(((lanes *)sums)[k]);
    }
    free(sums);
    return status;
}
