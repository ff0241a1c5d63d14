#include "paths.h"

#include "blocks.h"

INLINE void next_mean(Path path, ptrdiff_t m, ptrdiff_t w, ptrdiff_t t, double *restrict x,
                      double *restrict sigma) {
    EACH(e, m) sigma[e] = path.omega[e];
    EACH(i, path.p + path.q) {
        if (i < path.p) {
            ptrdiff_t first = path.windows[2 * i], last = path.windows[2 * i + 1];
            EACH(e, m) x[e] = path.y[(t - first) * m + e];
            for (ptrdiff_t lag = first + 1; lag <= last; lag++)
                EACH(e, m) x[e] += path.y[(t - lag) * m + e];
            if (last > first) EACH(e, m) x[e] /= last - first + 1;
        } else EACH(e, m) x[e] = path.sigma[(t - 1 - (i - path.p)) * m + e];
        const double *c = path.coefficients + i * m * w;
        if (w == 1) EACH(e, m) sigma[e] += c[e] * x[e];
        else EACH(e, m) EACH(f, m) sigma[e] += c[e * m + f] * x[f];
    }
}

INLINE int cholesky(const double *a, ptrdiff_t n, double *root) {
    EACH(i, n) EACH(j, i + 1) {
        double value = a[AT(i, j)];
        EACH(k, j) value -= root[AT(i, k)] * root[AT(j, k)];
        if (j < i) root[AT(i, j)] = value / root[AT(j, j)];
        else if (0 < value && value < 1e300) root[AT(i, i)] = sqrt(value);
        else return INDEFINITE;
    }
    return DONE;
}

INLINE ptrdiff_t simulate(Path path, const double *shocks, ptrdiff_t n, ptrdiff_t r,
                          double *restrict scratch) {
    ptrdiff_t m = PACKED(n);
    double *root = scratch + m, *mixed = root + m;
    for (ptrdiff_t t = path.start; t < path.days; t++, shocks += n * r) {
        next_mean(path, m, path.w, t, scratch, path.sigma + t * m);
        if (!cholesky(path.sigma + t * m, n, root)) return t;
        EACH(i, n) {
            EACH(j, r) mixed[i * r + j] = 0;
            EACH(k, i + 1) EACH(j, r) mixed[i * r + j] += root[AT(i, k)] * shocks[k * r + j];
            EACH(j, i + 1) {
                double sum = 0;
                EACH(k, r) sum += mixed[i * r + k] * mixed[j * r + k];
                path.y[t * m + AT(i, j)] = sum;
            }
        }
    }
    return -1;
}

ptrdiff_t BUILT(continue_path)(Path path, const double *shocks, ptrdiff_t n, ptrdiff_t r,
                               double *scratch) {
    double small[2 * PACKED(3) + 3 * 3];
    if (shocks && n == 3 && r == 3) return simulate(path, shocks, 3, 3, small);
    if (shocks) return simulate(path, shocks, n, r, scratch);
    for (ptrdiff_t t = path.start, m = path.m; t < path.days; t++) {
        next_mean(path, m, path.w, t, scratch, path.sigma + t * m);
        EACH(e, m) path.y[t * m + e] = path.sigma[t * m + e];
    }
    return -1;
}
