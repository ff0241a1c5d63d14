#include "products.h"

#include <string.h>

#include "blocks.h"

/* A dense matrix has rows of `wide` whole vectors, and an even number of rows, `tall`. */
typedef struct {
    ptrdiff_t n, tall, wide, size;
    ptrdiff_t *in_x, *in_sigma;
    lanes *matrices, *transposes, *spare;
} Layout;

/* Entry (i, k) of a left factor is at[i * down + k * across] or, so that a packed day is read where
   it lies, at[places[k * tall + i]]. */
typedef struct {
    const double *at;
    int packed;
    const ptrdiff_t *places;
    ptrdiff_t down, across;
} Factor;

enum { WIDEST = 3, ADD = 1, LOWER = 2 };

INLINE double *entry(const Layout *layout, const lanes *matrix, ptrdiff_t i, ptrdiff_t j) {
    return (double *)(matrix + i * layout->wide) + j;
}

INLINE Factor as_it_is(const Layout *layout, const lanes *matrix) {
    return (Factor){(const double *)matrix, 0, NULL, layout->wide * LANES, 1};
}

INLINE Factor transposed(const Layout *layout, const lanes *matrix) {
    return (Factor){(const double *)matrix, 0, NULL, 1, layout->wide * LANES};
}

INLINE Factor input_on(const Layout *layout, const Lags *lags, ptrdiff_t lag, ptrdiff_t t) {
    return (Factor){input_of(lags, lag).at + t, 1, lag < lags->p ? layout->in_x : layout->in_sigma};
}

INLINE void tile(ptrdiff_t height, ptrdiff_t width, const Layout *layout, Factor left,
                 const lanes *right, lanes *out, int add) {
    ptrdiff_t n = layout->n, wide = layout->wide, tall = layout->tall;
    lanes sums[4][WIDEST];
    EACH(r, height) EACH(v, width) sums[r][v] = add ? out[r * wide + v] : spread(0);
    for (ptrdiff_t k = 0; k < n; k++, right += wide) EACH(r, height) {
        double factor = left.at[left.packed ? left.places[k * tall + r]
                                            : r * left.down + k * left.across];
        EACH(v, width) sums[r][v] += factor * right[v];
    }
    EACH(r, height) EACH(v, width) out[r * wide + v] = sums[r][v];
}

INLINE void strip(ptrdiff_t height, ptrdiff_t top, const Layout *layout, Factor left,
                  const lanes *right, lanes *out, int how) {
    ptrdiff_t stop = how & LOWER ? (top + height + LANES - 1) / LANES : layout->wide, v = 0;
    if (left.packed) left.places += top;
    else left.at += top * left.down;
    out += top * layout->wide;
    /* The last four vectors go as two pairs: a tile of one waits on its own sums. */
    for (; stop - v >= WIDEST && stop - v != 4; v += WIDEST)
        tile(height, WIDEST, layout, left, right + v, out + v, how & ADD);
    for (; stop - v >= 2; v += 2) tile(height, 2, layout, left, right + v, out + v, how & ADD);
    if (v < stop) tile(height, 1, layout, left, right + v, out + v, how & ADD);
}

/* out = left right. With ADD it is added to `out`; with LOWER only that triangle is made. */
INLINE void product(const Layout *layout, Factor left, const lanes *right, lanes *out, int how) {
    ptrdiff_t top = 0;
    for (; top + 4 <= layout->tall; top += 4) strip(4, top, layout, left, right, out, how);
    if (top < layout->tall) strip(2, top, layout, left, right, out, how);
}

/* With `spare` further matrices of zeros. Free layout->matrices afterwards. */
static int lay_out(Layout *layout, const Lags *lags, ptrdiff_t n, ptrdiff_t terms,
                   const double *matrices, ptrdiff_t spare) {
    ptrdiff_t count = (lags->p + lags->q) * terms, tall = n + n % 2, wide = (n + LANES - 1) / LANES;
    ptrdiff_t size = tall * wide;
    size_t bytes = (2 * count + spare) * size * sizeof(lanes) + 2 * n * tall * sizeof(ptrdiff_t);
    void *memory;
    if (posix_memalign(&memory, 64, bytes)) return NO_MEMORY;
    lanes *first = memset(memory, 0, bytes);
    ptrdiff_t *places = (ptrdiff_t *)(first + (2 * count + spare) * size);
    *layout = (Layout){n,     tall, wide, size, places, places + n * tall,
                       first, first + count * size, first + 2 * count * size};
    EACH(i, n) EACH(k, n) {
        layout->in_x[k * tall + i] = AT(i, k) * lags->x.stride;
        layout->in_sigma[k * tall + i] = AT(i, k) * lags->sigma.stride;
        EACH(c, count) {
            double value = matrices[(c * n + i) * n + k];
            *entry(layout, layout->matrices + c * size, i, k) = value;
            *entry(layout, layout->transposes + c * size, k, i) = value;
        }
    }
    return DONE;
}

/* The processor does not follow so many rows by itself. Each day asks for an eighth of them. */
INLINE void fetch_ahead(Rows rows, ptrdiff_t count, ptrdiff_t t, int step) {
    for (ptrdiff_t e = t % 8; e < count; e += 8) __builtin_prefetch(row(rows, e) + t + 16 * step);
}

int BUILT(advance_products)(const Lags *lags, ptrdiff_t n, ptrdiff_t terms, const double *matrices,
                            const double *omega) {
    Layout layout;
    if (lay_out(&layout, lags, n, terms, matrices, 2) != DONE) return NO_MEMORY;
    lanes *half = layout.spare, *sum = half + layout.size;
    EACH(t, lags->days) {
        fetch_ahead(lags->x, lags->p * lags->m, t, 1);
        fetch_ahead(lags->sigma, lags->m, t, 1);
        EACH(lag, lags->p + lags->q) EACH(term, terms) {
            ptrdiff_t at = (lag * terms + term) * layout.size;
            product(&layout, input_on(&layout, lags, lag, t), layout.transposes + at, half, 0);
            product(&layout, transposed(&layout, layout.transposes + at), half, sum,
                    LOWER | (at ? ADD : 0));
        }
        EACH(i, n) EACH(j, i + 1)
            row(lags->sigma, PACKED(i) + j)[t] = omega[PACKED(i) + j] + *entry(&layout, sum, i, j);
    }
    free(layout.matrices);
    return DONE;
}

/* With the day's adjoint as a symmetric matrix L, a term M X M' adds 2 X M' L to the gradient in
   M', and, if X is an earlier sigma, M' L M to that day's adjoint. The matrices here hold 2 L. */
int BUILT(retrace_products)(const Lags *lags, ptrdiff_t n, ptrdiff_t terms, const double *matrices,
                            Rows slope, double *d_omega, double *d_matrices) {
    ptrdiff_t p = lags->p, q = lags->q, count = (p + q) * terms;
    Layout layout;
    if (lay_out(&layout, lags, n, terms, matrices, 3 + q + count) != DONE) return NO_MEMORY;
    ptrdiff_t size = layout.size;
    lanes *half = layout.spare, *total = half + size, *gradients = total + size;
    lanes *adjoints = gradients + count * size; /* of this day and the q before it, in a ring */
    for (ptrdiff_t t = lags->days - 1, now = 0; t >= 0; t--, now = now == q ? 0 : now + 1) {
        fetch_ahead(lags->x, p * lags->m, t, -1);
        fetch_ahead(lags->sigma, lags->m, t, -1);
        fetch_ahead(slope, lags->m, t, -1);
        lanes *adjoint = adjoints + now * size;
        EACH(i, n) {
            EACH(j, i) {
                double value = *entry(&layout, adjoint, i, j) + row(slope, PACKED(i) + j)[t];
                *entry(&layout, adjoint, i, j) = *entry(&layout, adjoint, j, i) = value;
            }
            *entry(&layout, adjoint, i, i) += 2 * row(slope, AT(i, i))[t];
        }
        for (ptrdiff_t lag = p + q - 1; lag >= 0; lag--) EACH(term, terms) {
            ptrdiff_t at = (lag * terms + term) * size, earlier = now + 1 + lag - p;
            product(&layout, transposed(&layout, layout.matrices + at), adjoint, half, 0);
            product(&layout, input_on(&layout, lags, lag, t), half, gradients + at, ADD);
            if (lag < p) continue;
            lanes *target = adjoints + (earlier > q ? earlier - q - 1 : earlier) * size;
            product(&layout, as_it_is(&layout, half), layout.matrices + at, target, ADD | LOWER);
        }
        EACH(k, size) total[k] += adjoint[k], adjoint[k] = spread(0);
    }
    EACH(i, n) EACH(j, i + 1)
        d_omega[PACKED(i) + j] = *entry(&layout, total, i, j) / (1 + (i == j));
    EACH(c, count) EACH(i, n) EACH(j, n)
        d_matrices[(c * n + i) * n + j] = *entry(&layout, gradients + c * size, j, i);
    free(layout.matrices);
    return DONE;
}
