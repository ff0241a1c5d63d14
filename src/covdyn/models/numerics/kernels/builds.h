/* Every C source is compiled twice: portably, and for x86-64 processors with AVX2 and FMA. */
#pragma once

#include <stddef.h>

/* A kernel is defined as BUILT(name), and called as name[0](...) if portable or name[1](...). */
#ifdef BUILD_AVX2
#define BUILT(name) name##_avx2
#else
#define BUILT(name) name##_portable
#endif

#ifdef HAVE_AVX2_BUILD
#define TUNED(name) name##_avx2
#define CAN_RUN_TUNED() (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
#else
#define TUNED(name) name##_portable
#define CAN_RUN_TUNED() 0
#endif

#define KERNEL(result, name, ...)                                        \
    result name##_portable(__VA_ARGS__);                                 \
    result name##_avx2(__VA_ARGS__);                                     \
    static result (*const name[2])(__VA_ARGS__) __attribute__((unused)) = { \
        name##_portable, TUNED(name)}

/* What a kernel returns if it can fail. */
enum { NO_MEMORY = -1, INDEFINITE = 0, DONE = 1 };

/* An array with time innermost: row e starts at at + e * stride. */
typedef struct {
    double *at;
    ptrdiff_t stride;
} Rows;

/* dpotrf and dpotri. Kernels get NULL in place of these where their own code is faster. */
typedef void (*LapackRoutine)(char *triangle, int *n, double *a, int *stride, int *info);
typedef struct {
    LapackRoutine factor, invert;
} Lapack;
