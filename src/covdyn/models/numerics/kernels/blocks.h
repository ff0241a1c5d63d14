/* Algebra on a block of LANES days' symmetric matrices, each a packed lower triangle. */
#pragma once

#include <stdlib.h>

#include "lanes.h"

#define PACKED(n) ((ptrdiff_t)((size_t)((n) * ((n) + 1)) / 2))
#define AT(i, j) ((i) >= (j) ? PACKED(i) + (j) : PACKED(j) + (i))

/* A kernel may take four matrices and four vectors. The rest is the work space of `invert`. */
#define SCRATCH(n) (4 * PACKED(n) + 6 * (n) + (n) * (n) / LANES + 1)
#define WORK(scratch, n) ((scratch) + 4 * PACKED(n) + 4 * (n))

/* Return the status of block(n, scratch, lapack, t, left, ...) over all the blocks. The last block
   may be short, and takes the code for any n; whole blocks of small matrices get unrolled code. */
#define OVER_BLOCKS(block, n, lapack, days, ...)                                \
    do {                                                                        \
        ptrdiff_t t = 0;                                                        \
        if (n == 1) WHOLE_BLOCKS(block, 1, days, __VA_ARGS__)                   \
        if (n == 2) WHOLE_BLOCKS(block, 2, days, __VA_ARGS__)                   \
        if (n == 3) WHOLE_BLOCKS(block, 3, days, __VA_ARGS__)                   \
        if (n == 4) WHOLE_BLOCKS(block, 4, days, __VA_ARGS__)                   \
        if (n == 5) WHOLE_BLOCKS(block, 5, days, __VA_ARGS__)                   \
        if (t == days) return DONE;                                             \
        void *memory;                                                           \
        if (posix_memalign(&memory, 64, SCRATCH(n) * sizeof(lanes))) return NO_MEMORY; \
        int status = DONE;                                                      \
        for (; t < days && status == DONE; t += LANES)                          \
            status = block(n, memory, lapack, t, days - t, __VA_ARGS__);        \
        free(memory);                                                           \
        return status;                                                          \
    } while (0)

#define WHOLE_BLOCKS(block, n, days, ...)                                       \
    for (; t + LANES <= days; t += LANES) {                                     \
        lanes scratch[SCRATCH(n)];                                              \
        if (!block(n, scratch, NULL, t, LANES, __VA_ARGS__)) return INDEFINITE; \
    }

/* The processor follows only a few rows by itself. Each block asks ahead for its share of them. */
INLINE void fetch_rows(Rows rows, ptrdiff_t count, ptrdiff_t t) {
    enum { LINE = 8, SHARES = LINE / LANES };
    if (count > 15)
        for (ptrdiff_t e = t / LANES % SHARES; e < count; e += SHARES)
            __builtin_prefetch(row(rows, e) + t + 2 * LINE, 0, 2);
}

INLINE void load_block(Rows from, ptrdiff_t t, ptrdiff_t left, ptrdiff_t rows, lanes *block) {
    fetch_rows(from, rows, t);
    if (left >= LANES) EACH(e, rows) block[e] = load(row(from, e) + t);
    else EACH(e, rows) block[e] = load_days(row(from, e) + t, left);
}

INLINE void store_block(Rows to, ptrdiff_t t, ptrdiff_t left, ptrdiff_t rows, const lanes *block) {
    fetch_rows(to, rows, t);
    if (left >= LANES) EACH(e, rows) store(row(to, e) + t, block[e]);
    else EACH(e, rows) store_days(row(to, e) + t, left, block[e]);
}

static __attribute__((noinline, unused)) int invert_by_lapack(
    lanes *a, int n, lanes *pivots, double *dense, const Lapack *lapack) {
    char upper = 'U'; /* our lower triangle, in Fortran's order */
    int info;
    EACH(lane, LANES) {
        EACH(i, n) EACH(j, i + 1) dense[i * n + j] = a[PACKED(i) + j][lane];
        lapack->factor(&upper, &n, dense, &n, &info);
        EACH(i, n) {
            pivots[i][lane] = dense[i * n + i] * dense[i * n + i];
            if (info || !(pivots[i][lane] > 0)) return INDEFINITE;
        }
        lapack->invert(&upper, &n, dense, &n, &info);
        EACH(i, n) EACH(j, i + 1) a[PACKED(i) + j][lane] = -dense[i * n + j];
    }
    return DONE;
}

/* The sweeps on pivots k and k + 1, in one pass over the matrix. `work` holds two vectors. */
INLINE void sweep_twice(lanes *restrict a, ptrdiff_t n, ptrdiff_t k, lanes *restrict pivots,
                        lanes *restrict work) {
    lanes *first = work, *second = work + n, *upper = a + PACKED(k), *lower = a + PACKED(k + 1);
    lanes per_first = 1 / upper[k], ratio = lower[k] * per_first;
    pivots[k] = upper[k], pivots[k + 1] = lower[k + 1] - ratio * lower[k];
    lanes per_second = 1 / pivots[k + 1];
    EACH(i, k) first[i] = upper[i], second[i] = lower[i] - ratio * upper[i];
    first[k] = first[k + 1] = second[k] = second[k + 1] = spread(0);
    EACH(i, k) {
        lanes *line = a + PACKED(i), one = first[i] * per_first, two = second[i] * per_second;
        EACH(j, i + 1) line[j] = line[j] - one * first[j] - two * second[j];
        upper[i] = one - two * ratio, lower[i] = two;
    }
    for (ptrdiff_t i = k + 2; i < n; i++) {
        lanes *line = a + PACKED(i);
        first[i] = line[k], second[i] = line[k + 1] - ratio * line[k];
        lanes one = first[i] * per_first, two = second[i] * per_second;
        EACH(j, i + 1) line[j] = line[j] - one * first[j] - two * second[j];
        line[k] = one - two * ratio, line[k + 1] = two;
    }
    lower[k] = ratio * per_second, lower[k + 1] = -per_second;
    upper[k] = -per_first - ratio * lower[k];
}

/* Replace each matrix by minus its inverse, by symmetric sweeps. The pivots are those of L D L'. */
INLINE int invert(lanes *restrict a, ptrdiff_t n, lanes *restrict pivots, lanes *restrict work,
                  const Lapack *lapack) {
    if (lapack) return invert_by_lapack(a, n, pivots, (double *)work, lapack);
    EACH(pair, n / 2) sweep_twice(a, n, 2 * pair, pivots, work);
    if (n % 2) {
        lanes *last = a + PACKED(n - 1), reciprocal = 1 / last[n - 1];
        pivots[n - 1] = last[n - 1];
        for (ptrdiff_t i = n - 2; i >= 0; i--) {
            lanes factor = last[i] * reciprocal;
            EACH(j, i + 1) a[PACKED(i) + j] -= factor * last[j];
            last[i] = factor;
        }
        last[n - 1] = -reciprocal;
    }
    truths definite = ~(truths){0};
    EACH(k, n) definite &= (truths)(pivots[k] > 0);
    return all(definite);
}

/* One log serves four factors: more could overflow in odd units. */
INLINE lanes log_product(const lanes *factors, ptrdiff_t n) {
    lanes sum = {0}, product = spread(1);
    EACH(k, n) {
        product *= factors[k];
        if (k % 4 == 3 || k == n - 1) sum += log_lanes(product), product = spread(1);
    }
    return sum;
}

INLINE void multiply_all(Product *total, const lanes *factors, ptrdiff_t n, ptrdiff_t left) {
    lanes product = spread(1);
    EACH(k, n) {
        product *= factors[k];
        if (k % 4 == 3 || k == n - 1) multiply(total, product, left), product = spread(1);
    }
}

INLINE lanes trace_product(const lanes *a, const lanes *b, ptrdiff_t n) {
    lanes off = {0}, on = {0};
    EACH(i, n) {
        EACH(j, i) off += a[PACKED(i) + j] * b[PACKED(i) + j];
        on += a[AT(i, i)] * b[AT(i, i)];
    }
    return on + 2 * off;
}

/* The first `stop` entries of a x, reading the packed rows in their order. */
INLINE void times(const lanes *restrict a, const lanes *restrict x, ptrdiff_t n, ptrdiff_t stop,
                  lanes *restrict out) {
    EACH(i, stop) {
        lanes sum = a[AT(i, i)] * x[i];
        EACH(j, i) sum += a[PACKED(i) + j] * x[j], out[j] += a[PACKED(i) + j] * x[i];
        out[i] = sum;
    }
    for (ptrdiff_t i = stop; i < n; i++) EACH(j, stop) out[j] += a[PACKED(i) + j] * x[i];
}

/* out = a b a. `work` holds two vectors. */
INLINE void congruence(const lanes *a, const lanes *b, ptrdiff_t n, lanes *out, lanes *work) {
    EACH(i, n) {
        EACH(k, n) work[k] = a[AT(i, k)];
        times(b, work, n, n, work + n);
        times(a, work + n, n, i + 1, out + PACKED(i));
    }
}
