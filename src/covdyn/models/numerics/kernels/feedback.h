/* The part of a recursion in which each day waits for the days before.

   With step 1, values[:, t] += sum_j b[j] values[:, t - 1 - j] for t = 0, 1, ...; the q columns
   before the first are read. With step -1, the adjoint: from the last day back, with b transposed
   and zeros after the last day. */
#pragma once

#include <stdlib.h>
#include <string.h>

#include "lanes.h"

/* One lag of at most six rows, across days. With L the lag operator and four lanes,
   1 / (1 - b L) = (1 + b L) (1 + b^2 L^2) / (1 - b^4 L^4), and in no factor does a day wait for
   another of its own vector. Each factor has its power of b, and remembers one vector of days. */
enum { FACTORS = LANES / 2 + 1, FEW = 6 };
typedef struct {
    lanes powers[FACTORS][FEW * FEW], past[FACTORS][FEW];
} Scan;

INLINE void start_scan(Scan *scan, ptrdiff_t m, const double *b, Rows values, int step) {
    EACH(e, m) EACH(f, m) scan->powers[0][e * m + f] = spread(b[step == 1 ? e * m + f : f * m + e]);
    EACH(k, FACTORS - 1) EACH(e, m) EACH(f, m) {
        lanes sum = {0};
        EACH(g, m) sum += scan->powers[k][e * m + g] * scan->powers[k][g * m + f];
        scan->powers[k + 1][e * m + f] = sum;
    }
    EACH(k, FACTORS) EACH(e, m) {
        lanes start = {0};
        if (step == 1) start[LANES - 1] = row(values, e)[-1];
        scan->past[k][e] = start;
    }
}

INLINE void scan_days(Scan *scan, ptrdiff_t m, lanes *now, int step) {
    EACH(k, FACTORS) {
        lanes before[FEW], *past = scan->past[k];
        int last = k == FACTORS - 1;
        EACH(e, m) before[e] = last ? past[e] : lagged(past[e], now[e], 1 << k, step);
        if (!last) EACH(e, m) past[e] = now[e];
        EACH(e, m) EACH(f, m) now[e] += scan->powers[k][e * m + f] * before[f];
        if (last) EACH(e, m) past[e] = now[e];
    }
}

INLINE void feed_block(Scan *scan, ptrdiff_t m, Rows values, ptrdiff_t t, ptrdiff_t left,
                       int step) {
    lanes now[FEW];
    EACH(e, m) now[e] = masked(load_days(row(values, e) + t, left), left, 0);
    scan_days(scan, m, now, step);
    EACH(e, m) store_days(row(values, e) + t, left, now[e]);
}

INLINE void feed_one_lag(ptrdiff_t m, ptrdiff_t days, const double *b, Rows values, int step) {
    Scan scan;
    ptrdiff_t left = days % LANES, whole = days - left;
    start_scan(&scan, m, b, values, step);
    if (left && step == -1) feed_block(&scan, m, values, whole, left, step);
    for (ptrdiff_t done = 0; done < whole; done += LANES)
        feed_block(&scan, m, values, step == 1 ? done : whole - LANES - done, LANES, step);
    if (left && step == 1) feed_block(&scan, m, values, whole, left, step);
}

/* Each day waits for the day before, so several rows run abreast with their lags in registers. */
INLINE void feed_abreast(ptrdiff_t height, ptrdiff_t q, ptrdiff_t first, ptrdiff_t m,
                         ptrdiff_t days, const double *b, Rows values, int step) {
    double weights[3][3], past[3][3], *rows[3];
    EACH(r, height) {
        rows[r] = row(values, first + r);
        EACH(j, q) {
            weights[r][j] = b[j * m + first + r];
            past[r][j] = step == 1 ? rows[r][-1 - j] : 0;
        }
    }
    for (ptrdiff_t t = step == 1 ? 0 : days - 1, done = 0; done < days; done++, t += step)
        EACH(r, height) {
            double value = rows[r][t];
            for (ptrdiff_t j = q - 1; j >= 0; j--) {
                value += weights[r][j] * past[r][j];
                past[r][j] = j ? past[r][j - 1] : value;
            }
            rows[r][t] = value;
        }
}

INLINE void feed_diagonal(ptrdiff_t q, ptrdiff_t m, ptrdiff_t days, const double *b, Rows values,
                          int step) {
    ptrdiff_t e = 0;
    for (; e + 3 <= m; e += 3) feed_abreast(3, q, e, m, days, b, values, step);
    for (; e < m; e++) feed_abreast(1, q, e, m, days, b, values, step);
}

static void feed_many_lags(ptrdiff_t q, ptrdiff_t m, ptrdiff_t days, const double *b, Rows values,
                           int step) {
    for (ptrdiff_t t = step == 1 ? 0 : days - 1, done = 0; done < days; done++, t += step)
        EACH(e, m) {
            double *now = row(values, e) + t, value = *now;
            for (ptrdiff_t j = step == 1 ? q : LEAST(q, done); j > 0; j--)
                value += b[(j - 1) * m + e] * now[-step * j];
            *now = value;
        }
}

/* Copy `count` days from time innermost to rows innermost, `pitch` numbers a day, or back. */
INLINE void turn(ptrdiff_t m, ptrdiff_t count, Rows values, double *turned, ptrdiff_t pitch,
                 int back) {
    ptrdiff_t whole = count - count % LANES;
    for (ptrdiff_t e = 0; e < m; e += LANES) {
        double *rows[LANES];
        EACH(r, LANES) rows[r] = row(values, LEAST(e + r, m - 1));
        for (ptrdiff_t t = 0; t < whole; t += LANES) {
            lanes square[LANES];
            EACH(r, LANES) square[r] = load(back ? turned + (t + r) * pitch + e : rows[r] + t);
            transpose(square);
            /* Downwards, so that the true last row is written after its repeats. */
            for (int r = LANES - 1; r >= 0; r--)
                store(back ? rows[r] + t : turned + (t + r) * pitch + e, square[r]);
        }
    }
    for (ptrdiff_t t = whole; t < count; t++) EACH(e, m) {
        if (back) row(values, e)[t] = turned[t * pitch + e];
        else turned[t * pitch + e] = row(values, e)[t];
    }
}

/* A day at a time, with vectors across the rows. */
INLINE int feed_dense(ptrdiff_t q, ptrdiff_t m, ptrdiff_t days, const double *b, Rows values,
                      int step) {
    enum { VECTORS = 4, TALL = VECTORS * LANES, BATCH = 32 };
    ptrdiff_t tiles = (m + TALL - 1) / TALL, pitch = tiles * TALL;
    size_t size = (q * m + BATCH + 2 * q) * pitch * sizeof(double);
    void *memory;
    if (posix_memalign(&memory, 64, size)) return NO_MEMORY;
    /* A batch of days has room on either side for the q days that come before it. */
    double *columns = memset(memory, 0, size), *batch = columns + (q * m + q) * pitch;
    EACH(j, q) EACH(e, m) EACH(f, m)
        columns[((e / TALL * q + j) * m + f) * TALL + e % TALL] =
            b[j * m * m + (step == 1 ? e * m + f : f * m + e)];
    for (ptrdiff_t done = 0; done < days; done += BATCH) {
        ptrdiff_t count = LEAST(BATCH, days - done), first = step == 1 ? done : days - done - count;
        ptrdiff_t known = step == 1 ? q : LEAST(q, done), early = step == 1 ? q : 0;
        turn(m, count + known, from_day(values, first - early), batch - early * pitch, pitch, 0);
        EACH(day, count) EACH(tile, tiles) {
            double *now = batch + (step == 1 ? day : count - 1 - day) * pitch;
            lanes even[VECTORS] = {0}, odd[VECTORS];
            EACH(v, VECTORS) odd[v] = load(now + tile * TALL + v * LANES);
            EACH(j, q) {
                if (j == known + day) break;
                const double *column = columns + (tile * q + j) * m * TALL;
                const double *past = now - step * (j + 1) * pitch;
                ptrdiff_t f = 0;
                for (; f + 2 <= m; f += 2) EACH(v, VECTORS) {
                    even[v] += load(column + f * TALL + v * LANES) * past[f];
                    odd[v] += load(column + (f + 1) * TALL + v * LANES) * past[f + 1];
                }
                if (f < m)
                    EACH(v, VECTORS) even[v] += load(column + f * TALL + v * LANES) * past[f];
            }
            EACH(v, VECTORS) store(now + tile * TALL + v * LANES, even[v] + odd[v]);
        }
        turn(m, count, from_day(values, first), batch, pitch, 1);
    }
    free(memory);
    return DONE;
}

INLINE int feed(ptrdiff_t m, ptrdiff_t w, ptrdiff_t days, ptrdiff_t q, const double *b, Rows values,
                int step) {
    if (q == 0) return DONE;
    if (w == 1 && q == 1) EACH(e, m) feed_one_lag(1, days, b + e, from_row(values, e), step);
    else if (w == 1 && q == 2) feed_diagonal(2, m, days, b, values, step);
    else if (w == 1 && q == 3) feed_diagonal(3, m, days, b, values, step);
    else if (w == 1) feed_many_lags(q, m, days, b, values, step);
    else if (m == 3 && q == 1) feed_one_lag(3, days, b, values, step);
    else if (m == 6 && q == 1) feed_one_lag(6, days, b, values, step);
    else if (m == 10 && q == 1) return feed_dense(1, 10, days, b, values, step);
    else if (m == 15 && q == 1) return feed_dense(1, 15, days, b, values, step);
    else return feed_dense(q, m, days, b, values, step);
    return DONE;
}
