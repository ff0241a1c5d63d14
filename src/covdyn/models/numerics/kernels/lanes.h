/* A vector of consecutive days, as wide as the build's registers. Needs gcc or clang. */
#pragma once

#include <math.h>
#include <stdint.h>

#include "builds.h"

#ifdef __AVX2__
#define LANES 4
#else
#define LANES 2
#endif

typedef double lanes __attribute__((vector_size(8 * LANES)));
typedef double unaligned __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
typedef int64_t truths __attribute__((vector_size(8 * LANES)));
typedef uint64_t bits __attribute__((vector_size(8 * LANES)));

/* Inlining lets a constant size at the call unroll the loops and keep the arrays in registers. */
#define INLINE static inline __attribute__((always_inline))
#define SELDOM static __attribute__((noinline, cold, unused))
#define EACH(i, stop) for (ptrdiff_t i = 0; i < (stop); i++)
#define LEAST(a, b) ((a) < (b) ? (a) : (b))

INLINE lanes spread(double value) { return value - (lanes){0}; }
INLINE lanes load(const double *from) { return *(const unaligned *)from; }
INLINE void store(double *to, lanes value) { *(unaligned *)to = value; }
INLINE double *row(Rows rows, ptrdiff_t e) { return rows.at + e * rows.stride; }
INLINE Rows from_row(Rows rows, ptrdiff_t e) { return (Rows){row(rows, e), rows.stride}; }
INLINE Rows from_day(Rows rows, ptrdiff_t t) { return (Rows){rows.at + t, rows.stride}; }

/* With fewer than LANES days `left`, the spare lanes repeat the last day. */
INLINE lanes load_days(const double *from, ptrdiff_t left) {
    if (left >= LANES) return load(from);
    lanes value = {0};
    EACH(lane, LANES) value[lane] = from[LEAST(lane, left - 1)];
    return value;
}

INLINE void store_days(double *to, ptrdiff_t left, lanes value) {
    if (left >= LANES) store(to, value);
    else EACH(lane, left) to[lane] = value[lane];
}

/* The first `left` lanes of `value`, and `spare` in the others. */
INLINE lanes masked(lanes value, ptrdiff_t left, double spare) {
    if (left < LANES) EACH(lane, LANES) value[lane] = lane < left ? value[lane] : spare;
    return value;
}

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (truths){__VA_ARGS__})
#endif

/* The values `lag` days (fewer than LANES) before those of `now`, where `past` is the vector
   before it. With step -1 time runs backwards. */
INLINE lanes lagged(lanes past, lanes now, int lag, int step) {
#if LANES == 4
    lanes half = step == 1 ? SHUFFLE(past, now, 2, 3, 4, 5) : SHUFFLE(now, past, 2, 3, 4, 5);
    if (lag == 2) return half;
    return step == 1 ? SHUFFLE(half, now, 1, 4, 3, 6) : SHUFFLE(now, half, 1, 4, 3, 6);
#else
    return step == 1 ? SHUFFLE(past, now, 1, 2) : SHUFFLE(now, past, 1, 2);
#endif
}

INLINE void transpose(lanes *a) {
#if LANES == 4
    lanes b[4] = {SHUFFLE(a[0], a[1], 0, 4, 2, 6), SHUFFLE(a[0], a[1], 1, 5, 3, 7),
                  SHUFFLE(a[2], a[3], 0, 4, 2, 6), SHUFFLE(a[2], a[3], 1, 5, 3, 7)};
    EACH(k, 2) {
        a[k] = SHUFFLE(b[k], b[k + 2], 0, 1, 4, 5);
        a[k + 2] = SHUFFLE(b[k], b[k + 2], 2, 3, 6, 7);
    }
#else
    lanes first = SHUFFLE(a[0], a[1], 0, 2);
    a[1] = SHUFFLE(a[0], a[1], 1, 3), a[0] = first;
#endif
}

INLINE int all(truths holds) {
#ifdef __AVX2__
    return __builtin_ia32_movmskpd256((lanes)holds) == 15;
#else
    return (holds[0] & holds[1]) != 0;
#endif
}

INLINE double sum_lanes(lanes value) {
    double sum = value[0];
    for (int lane = 1; lane < LANES; lane++) sum += value[lane];
    return sum;
}

INLINE lanes sqrt_lanes(lanes value) {
    EACH(lane, LANES) value[lane] = sqrt(value[lane]);
    return value;
}

SELDOM lanes log_one_by_one(lanes value) {
    EACH(lane, LANES) value[lane] = log(value[lane]);
    return value;
}

/* With x = 2^k f and f within a factor sqrt(2) of one, log x = k log 2 + 2 atanh((f-1) / (f+1)).
   The series of atanh is cut where the rest is below rounding. */
INLINE lanes log_lanes(lanes x) {
    if (__builtin_expect(!all((truths)((x > 1e-300) & (x < 1e300))), 0)) return log_one_by_one(x);
    const uint64_t one = 0x3ff0000000000000, root_half = 0x3fe6a09e667f3bcd;
    bits exponent = ((bits)x + (one - root_half)) >> 52;
    lanes f = (lanes)((bits)x - (exponent << 52) + one);
    lanes k = (lanes)(exponent | (bits)spread(0x1p52)) - (0x1p52 + 1023);
    lanes s = (f - 1) / (f + 1), z = s * s, z2 = z * z, z4 = z2 * z2;
    lanes low = (2. / 3 + z * (2. / 5)) + z2 * (2. / 7 + z * (2. / 9));
    lanes high = (2. / 11 + z * (2. / 13)) + z2 * (2. / 15 + z * (2. / 17));
    lanes series = low + z4 * (high + z4 * (2. / 19));
    return k * 0.6931471805599453 + (2 * s + s * z * series);
}

/* A product over many days, as fraction 2^exponent exp(rest), so that one log serves them all. */
typedef struct {
    lanes fraction, rest;
    truths exponent;
} Product;

INLINE Product empty_product(void) { return (Product){spread(1), spread(0), {0}}; }

INLINE void multiply(Product *product, lanes factor, ptrdiff_t left) {
    factor = masked(factor, left, 1);
    if (__builtin_expect(!all((truths)((factor > 1e-300) & (factor < 1e300))), 0)) {
        product->rest += log_one_by_one(factor);
        return;
    }
    bits whole = (bits)(product->fraction * factor);
    product->exponent += (truths)(whole >> 52) - 1023;
    product->fraction = (lanes)((whole & 0x000fffffffffffff) | 0x3ff0000000000000);
}

/* The quotient is formed before its log, since two large logs would cancel. */
INLINE double log_quotient(Product above, Product below) {
    lanes logs = log_lanes(above.fraction / below.fraction) + (above.rest - below.rest);
    EACH(lane, LANES) logs[lane] += 0.6931471805599453 * (above.exponent - below.exponent)[lane];
    return sum_lanes(logs);
}

INLINE double log_of(Product product) { return log_quotient(product, empty_product()); }
