#include "moments.h"

#include "lanes.h"

/* A tile of so many rows of each factor fills the registers. One that would pass the last row
   repeats it. A span of days of all the rows stays in the cache. */
enum { SIDE = 3, SPAN = 1024 };

INLINE void add_tile(ptrdiff_t top, ptrdiff_t side, ptrdiff_t rows, ptrdiff_t columns,
                     ptrdiff_t days, Rows left, Rows right, double *out) {
    const double *a[SIDE], *b[SIDE];
    EACH(r, SIDE) {
        a[r] = row(left, LEAST(top + r, rows - 1));
        b[r] = row(right, LEAST(side + r, columns - 1));
    }
    lanes sums[SIDE][SIDE] = {0};
    ptrdiff_t t = 0;
    for (; t + LANES <= days; t += LANES)
        EACH(r, SIDE) EACH(c, SIDE) sums[r][c] += load(a[r] + t) * load(b[c] + t);
    EACH(r, SIDE) EACH(c, SIDE) {
        double sum = sum_lanes(sums[r][c]);
        for (ptrdiff_t rest = t; rest < days; rest++) sum += a[r][rest] * b[c][rest];
        if (top + r < rows && side + c < columns) out[(top + r) * columns + side + c] += sum;
    }
}

void BUILT(row_products)(ptrdiff_t rows, ptrdiff_t columns, ptrdiff_t days, Rows left, Rows right,
                         double *out) {
    int symmetric = left.at == right.at && left.stride == right.stride && rows == columns;
    EACH(k, rows * columns) out[k] = 0;
    for (ptrdiff_t t = 0; t < days; t += SPAN)
        for (ptrdiff_t top = 0; top < rows; top += SIDE)
            for (ptrdiff_t side = 0; side < (symmetric ? top + 1 : columns); side += SIDE)
                add_tile(top, side, rows, columns, LEAST(SPAN, days - t), from_day(left, t),
                         from_day(right, t), out);
    if (symmetric) EACH(i, rows) EACH(j, i) out[j * columns + i] = out[i * columns + j];
}

void BUILT(daily_dot)(ptrdiff_t m, ptrdiff_t days, Rows left, Rows right, double *restrict out) {
    EACH(t, days) out[t] = 0;
    ptrdiff_t e = 0;
    for (; e + SIDE <= m; e += SIDE)
        EACH(t, days) EACH(r, SIDE) out[t] += row(left, e + r)[t] * row(right, e + r)[t];
    for (; e < m; e++) EACH(t, days) out[t] += row(left, e)[t] * row(right, e)[t];
}
