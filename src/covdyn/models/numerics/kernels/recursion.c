#include "recursion.h"

#include "feedback.h"
#include "moments.h"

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

/* out[:, t] = constant + sum_i operators[i] inputs[i][:, t] */
static void drive(ptrdiff_t m, ptrdiff_t w, ptrdiff_t days, const double *constant, ptrdiff_t count,
                  const double *operators, const Rows *inputs, Rows out) {
    enum { CACHED_DAYS = 256 };
    if (w == 1) EACH(e, m) drive_rows(1, e, m, 1, 0, days, constant, count, operators, inputs, out);
    else for (ptrdiff_t t = 0; t < days; t += CACHED_DAYS)
        for (ptrdiff_t e = 0; e < m; e += HEIGHT)
            drive_rows(HEIGHT, e, m, w, t, LEAST(t + CACHED_DAYS, days), constant, count, operators,
                       inputs, out);
}

int BUILT(feed_forward)(const Lags *lags, Rows values) {
    const double *b = lags->coefficients + lags->p * lags->m * lags->w;
    return feed(lags->m, lags->w, lags->days, lags->q, b, values, 1);
}

/* With one lag of sigma and few inputs, the drive and the feedback share one pass over the days. */
enum { FEW_INPUTS = 2 };

INLINE void advance_block(Scan *scan, ptrdiff_t m, const lanes *constant, ptrdiff_t count,
                          const lanes *operators, const Rows *inputs, Rows out, ptrdiff_t t,
                          ptrdiff_t left) {
    lanes now[FEW];
    EACH(e, m) now[e] = constant[e];
    EACH(i, count) EACH(f, m) {
        lanes input = load_days(row(inputs[i], f) + t, left);
        EACH(e, m) now[e] += operators[(i * m + e) * m + f] * input;
    }
    scan_days(scan, m, now, 1);
    EACH(e, m) store_days(row(out, e) + t, left, now[e]);
}

/* The m rows from `top`: one of a diagonal recursion, or all three of a dense one. */
INLINE void advance_rows(ptrdiff_t m, ptrdiff_t top, const Lags *lags, const double *constant,
                         ptrdiff_t first, ptrdiff_t count, const double *operators, Rows out) {
    ptrdiff_t size = lags->m * lags->w, days = lags->days, t = 0;
    lanes constants[3], weights[FEW_INPUTS * 3 * 3];
    Rows inputs[FEW_INPUTS];
    Scan scan;
    out = from_row(out, top);
    start_scan(&scan, m, lags->coefficients + lags->p * size + top, out, 1);
    EACH(e, m) constants[e] = spread(constant[top + e]);
    EACH(i, count) {
        inputs[i] = from_row(input_of(lags, first + i), top);
        EACH(k, m * m) weights[i * m * m + k] = spread(operators[i * size + top + k]);
    }
    for (; t + LANES <= days; t += LANES)
        advance_block(&scan, m, constants, count, weights, inputs, out, t, LANES);
    if (t < days) advance_block(&scan, m, constants, count, weights, inputs, out, t, days - t);
}

INLINE void advance_one_lag(const Lags *lags, const double *constant, ptrdiff_t first,
                            ptrdiff_t count, const double *operators, Rows out) {
    if (lags->w == 3) advance_rows(3, 0, lags, constant, first, count, operators, out);
    else EACH(e, lags->m) advance_rows(1, e, lags, constant, first, count, operators, out);
}

int BUILT(advance)(const Lags *lags, const double *constant, ptrdiff_t first, ptrdiff_t count,
                   const double *operators, Rows out) {
    if (lags->q == 1 && count <= FEW_INPUTS && (lags->w == 1 || lags->w == 3)) {
        if (count == 0) advance_one_lag(lags, constant, first, 0, operators, out);
        if (count == 1) advance_one_lag(lags, constant, first, 1, operators, out);
        if (count == 2) advance_one_lag(lags, constant, first, 2, operators, out);
        return DONE;
    }
    Rows *inputs = malloc((count + 1) * sizeof(Rows));
    if (!inputs) return NO_MEMORY;
    EACH(i, count) inputs[i] = input_of(lags, first + i);
    drive(lags->m, lags->w, lags->days, constant, count, operators, inputs, out);
    free(inputs);
    return BUILT(feed_forward)(lags, out);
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

/* The operator out = sum_t left[:, t] right[:, t]', or its diagonal. */
static void moments(ptrdiff_t m, ptrdiff_t w, ptrdiff_t days, Rows left, Rows right, double *out) {
    if (w == 1) EACH(e, m) out[e] = sum_products(row(left, e), row(right, e), days);
    else BUILT(row_products)(m, m, days, left, right, out);
}

INLINE void retrace_block(Scan *scan, ptrdiff_t count, const double *slope,
                          const double *const *inputs, lanes *sums, ptrdiff_t t, ptrdiff_t left) {
    lanes adjoint = masked(load_days(slope + t, left), left, 0);
    scan_days(scan, 1, &adjoint, -1);
    sums[count] += adjoint;
    EACH(i, count) sums[i] += adjoint * load_days(inputs[i] + t, left);
}

/* A diagonal recursion with one lag of sigma and `count` inputs in all: one pass for each row. */
INLINE void retrace_rows(const Lags *lags, ptrdiff_t count, Rows slope, double *d_omega,
                         double *d_coefficients) {
    ptrdiff_t m = lags->m, left = lags->days % LANES, whole = lags->days - left;
    EACH(e, m) {
        const double *inputs[FEW_INPUTS + 1];
        lanes sums[FEW_INPUTS + 2] = {0};
        Scan scan;
        start_scan(&scan, 1, lags->coefficients + lags->p * m + e, slope, -1);
        EACH(i, count) inputs[i] = row(input_of(lags, i), e);
        if (left) retrace_block(&scan, count, row(slope, e), inputs, sums, whole, left);
        for (ptrdiff_t t = whole - LANES; t >= 0; t -= LANES)
            retrace_block(&scan, count, row(slope, e), inputs, sums, t, LANES);
        EACH(i, count) d_coefficients[i * m + e] = sum_lanes(sums[i]);
        d_omega[e] = sum_lanes(sums[count]);
    }
}

int BUILT(retrace)(const Lags *lags, Rows slope, double *d_omega, double *d_coefficients) {
    ptrdiff_t m = lags->m, w = lags->w, p = lags->p, q = lags->q, days = lags->days;
    if (w == 1 && q == 1 && p == 1) retrace_rows(lags, 2, slope, d_omega, d_coefficients);
    else if (w == 1 && q == 1 && p == 2) retrace_rows(lags, 3, slope, d_omega, d_coefficients);
    else {
        if (feed(m, w, days, q, lags->coefficients + p * m * w, slope, -1) != DONE)
            return NO_MEMORY;
        EACH(e, m) d_omega[e] = sum_products(row(slope, e), NULL, days);
        EACH(i, p + q) moments(m, w, days, slope, input_of(lags, i), d_coefficients + i * m * w);
    }
    return DONE;
}
