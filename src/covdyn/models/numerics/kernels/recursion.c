#include "recursion.h"

#include <stdlib.h>
#include <string.h>

#include "lanes.h"

/* Products work on tiles of so many rows and vectors of days, which fill the registers. A tile
   that would pass the last row repeats it. */
enum { HEIGHT = 3, WIDTH = 4 };

INLINE void drive_rows(ptrdiff_t height, ptrdiff_t first, ptrdiff_t m, ptrdiff_t w, ptrdiff_t start,
                       ptrdiff_t stop, const double *constant, ptrdiff_t count,
                       const double *operators, const Rows *inputs, Rows out) {
    ptrdiff_t t = start, e[HEIGHT];
    EACH(r, height) e[r] = LEAST(first + r, m - 1);
    for (; t + WIDTH * LANES <= stop; t += WIDTH * LANES) {
        lanes sums[HEIGHT][WIDTH];
        EACH(r, height) EACH(v, WIDTH) sums[r][v] = spread(constant[e[r]]);
        EACH(i, count) EACH(f, w) {
            const double *input = row(inputs[i], w == 1 ? first : f) + t;
            EACH(r, height) EACH(v, WIDTH)
                sums[r][v] += operators[(i * m + e[r]) * w + f] * load(input + v * LANES);
        }
        EACH(r, height) EACH(v, WIDTH) store(row(out, e[r]) + t + v * LANES, sums[r][v]);
    }
    for (; t < stop; t++) EACH(r, height) {
        double sum = constant[e[r]];
        EACH(i, count) EACH(f, w)
            sum += operators[(i * m + e[r]) * w + f] * row(inputs[i], w == 1 ? first : f)[t];
        row(out, e[r])[t] = sum;
    }
}

void BUILT(drive)(ptrdiff_t m, ptrdiff_t w, ptrdiff_t days, const double *constant, ptrdiff_t count,
                  const double *operators, const Rows *inputs, Rows out) {
    enum { CACHED_DAYS = 256 };
    if (w == 1) EACH(e, m) drive_rows(1, e, m, 1, 0, days, constant, count, operators, inputs, out);
    else for (ptrdiff_t t = 0; t < days; t += CACHED_DAYS)
        for (ptrdiff_t e = 0; e < m; e += HEIGHT)
            drive_rows(HEIGHT, e, m, w, t, LEAST(t + CACHED_DAYS, days), constant, count, operators,
                       inputs, out);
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

/* One lag of one row, across days: z[t] = (x[t] + b x[t-1] + ...) + b^LANES z[t - LANES], so that
   no day waits for another of its own vector. A store is held back while its x are still needed. */
INLINE void feed_one_lag(ptrdiff_t days, double b, double *values, int step) {
    double *first = step == 1 ? values : values + days - 1, past = step == 1 ? values[-1] : 0;
    double powers[LANES + 1] = {1};
    EACH(k, LANES) powers[k + 1] = powers[k] * b;
    ptrdiff_t done = 0;
    if (days >= LANES) {
        lanes held;
        EACH(k, LANES) held[step == 1 ? k : LANES - 1 - k] = past = first[step * k] + b * past;
        double *at = step == 1 ? first : first - (LANES - 1);
        for (done = LANES; done + LANES <= days; done += LANES, at += step * LANES) {
            lanes sum = load(at + step * LANES);
            for (int k = 1; k < LANES; k++) sum += powers[k] * load(at + step * (LANES - k));
            store(at, held);
            held = sum + powers[LANES] * held;
        }
        store(at, held);
        past = first[step * (done - 1)];
    }
    for (; done < days; done++) past = first[step * done] += b * past;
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

/* values[:, t] += b values[:, t - lag] for the `count` days from `first`, in the given order. */
INLINE void add_lagged(ptrdiff_t m, const double *b, ptrdiff_t lag, Rows values, ptrdiff_t first,
                       ptrdiff_t count, int order) {
    ptrdiff_t done = 0;
    for (; done + LANES <= count; done += LANES) {
        ptrdiff_t t = first + (order == 1 ? done : count - done - LANES);
        lanes sums[6] = {0};
        EACH(f, m) {
            lanes past = load(row(values, f) + t - lag);
            EACH(e, m) sums[e] += b[e * m + f] * past;
        }
        EACH(e, m) store(row(values, e) + t, load(row(values, e) + t) + sums[e]);
    }
    for (; done < count; done++) {
        ptrdiff_t t = first + (order == 1 ? done : count - done - 1);
        EACH(e, m) {
            double sum = 0;
            EACH(f, m) sum += b[e * m + f] * row(values, f)[t - lag];
            row(values, e)[t] += sum;
        }
    }
}

/* One lag of a small dense operator, across days. With L the lag operator,
   1 / (1 - b L) = (1 + b L) (1 + b^2 L^2) / (1 - b^4 L^4), and in no factor does a day wait for
   another of its own vector. `span` is the power in the denominator. */
INLINE void feed_by_doubling(ptrdiff_t m, ptrdiff_t span, ptrdiff_t days, const double *b,
                             Rows values, int step) {
    double power[36], squared[36];
    EACH(e, m) EACH(f, m) power[e * m + f] = step == 1 ? b[e * m + f] : b[f * m + e];
    if (step == 1) values = from_day(values, -1), days++;
    for (ptrdiff_t lag = 1; lag <= span; lag *= 2) {
        int order = lag == span ? step : -step;
        add_lagged(m, power, step * lag, values, step == 1 ? lag : 0, days - lag, order);
        memset(squared, 0, sizeof squared);
        EACH(e, m) EACH(k, m) EACH(f, m) squared[e * m + f] += power[e * m + k] * power[k * m + f];
        memcpy(power, squared, m * m * sizeof(double));
    }
}

/* A day at a time, with vectors across the rows. */
static int feed_dense(ptrdiff_t q, ptrdiff_t m, ptrdiff_t days, const double *b, Rows values,
                      int step) {
    enum { TALL = WIDTH * LANES };
    ptrdiff_t tiles = (m + TALL - 1) / TALL, size = tiles * q * m * TALL * sizeof(double);
    void *memory;
    if (posix_memalign(&memory, 64, size)) return NO_MEMORY;
    double *columns = memset(memory, 0, size);
    EACH(j, q) EACH(e, m) EACH(f, m)
        columns[((e / TALL * q + j) * m + f) * TALL + e % TALL] =
            b[j * m * m + (step == 1 ? e * m + f : f * m + e)];
    for (ptrdiff_t t = step == 1 ? 0 : days - 1, done = 0; done < days; done++, t += step)
        EACH(tile, tiles) {
            lanes even[WIDTH] = {0}, odd[WIDTH] = {0};
            EACH(j, step == 1 ? q : LEAST(q, done)) {
                const double *column = columns + (tile * q + j) * m * TALL;
                Rows past = from_day(values, t - step * (j + 1));
                ptrdiff_t f = 0;
                for (; f + 2 <= m; f += 2) EACH(v, WIDTH) {
                    even[v] += load(column + f * TALL + v * LANES) * *row(past, f);
                    odd[v] += load(column + (f + 1) * TALL + v * LANES) * *row(past, f + 1);
                }
                if (f < m) EACH(v, WIDTH) even[v] += load(column + f * TALL + v * LANES) * *row(past, f);
            }
            double sums[TALL];
            EACH(v, WIDTH) store(sums + v * LANES, even[v] + odd[v]);
            EACH(e, LEAST(TALL, m - tile * TALL)) row(values, tile * TALL + e)[t] += sums[e];
        }
    free(memory);
    return DONE;
}

int BUILT(feed)(ptrdiff_t m, ptrdiff_t w, ptrdiff_t days, ptrdiff_t q, const double *b, Rows values,
                int step) {
    if (q == 0) return DONE;
    if (w == 1 && q == 1 && step == 1) EACH(e, m) feed_one_lag(days, b[e], row(values, e), 1);
    else if (w == 1 && q == 1) EACH(e, m) feed_one_lag(days, b[e], row(values, e), -1);
    else if (w == 1 && q == 2) feed_diagonal(2, m, days, b, values, step);
    else if (w == 1 && q == 3) feed_diagonal(3, m, days, b, values, step);
    else if (w == 1) feed_many_lags(q, m, days, b, values, step);
    else if (m == 3 && q == 1) feed_by_doubling(3, 2 * LANES, days, b, values, step);
    else if (m == 6 && q == 1) feed_by_doubling(6, LANES, days, b, values, step);
    else return feed_dense(q, m, days, b, values, step);
    return DONE;
}

/* Of a and b, or of a alone if b is NULL. */
INLINE double sum_products(const double *a, const double *b, ptrdiff_t days) {
    lanes sums[WIDTH] = {0};
    ptrdiff_t t = 0;
    for (; t + WIDTH * LANES <= days; t += WIDTH * LANES) EACH(v, WIDTH)
        sums[v] += load(a + t + v * LANES) * (b ? load(b + t + v * LANES) : spread(1));
    double sum = sum_lanes((sums[0] + sums[1]) + (sums[2] + sums[3]));
    for (; t < days; t++) sum += a[t] * (b ? b[t] : 1);
    return sum;
}

void BUILT(totals)(ptrdiff_t m, ptrdiff_t days, Rows values, double *out) {
    EACH(e, m) out[e] = sum_products(row(values, e), NULL, days);
}

void BUILT(moments)(ptrdiff_t m, ptrdiff_t w, ptrdiff_t days, Rows left, Rows right, double *out) {
    if (w == 1) {
        EACH(e, m) out[e] = sum_products(row(left, e), row(right, e), days);
        return;
    }
    for (ptrdiff_t top = 0; top < m; top += HEIGHT) for (ptrdiff_t side = 0; side < m; side += HEIGHT) {
        const double *a[HEIGHT], *b[HEIGHT];
        EACH(r, HEIGHT) {
            a[r] = row(left, LEAST(top + r, m - 1));
            b[r] = row(right, LEAST(side + r, m - 1));
        }
        lanes sums[HEIGHT][HEIGHT] = {0};
        ptrdiff_t whole = days - days % LANES;
        for (ptrdiff_t t = 0; t < whole; t += LANES)
            EACH(r, HEIGHT) EACH(c, HEIGHT) sums[r][c] += load(a[r] + t) * load(b[c] + t);
        EACH(r, HEIGHT) EACH(c, HEIGHT) {
            double sum = sum_lanes(sums[r][c]);
            for (ptrdiff_t t = whole; t < days; t++) sum += a[r][t] * b[c][t];
            out[LEAST(top + r, m - 1) * m + LEAST(side + c, m - 1)] = sum;
        }
    }
}
