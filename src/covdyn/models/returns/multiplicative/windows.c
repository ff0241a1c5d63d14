#include "windows.h"

#include <stdlib.h>

#include "covdyn/models/numerics/kernels/lanes.h"

/* Days are cut into blocks of the window's width, so that each window is the tail of one block and
   the head of the next. Nothing is ever subtracted: a value outside a window leaves no trace in it,
   not even by rounding. Each lane works on a block of its own. */
INLINE void sum_block(Window window, ptrdiff_t terms, const lanes *restrict x,
                      lanes *restrict moments, lanes *restrict out) {
    ptrdiff_t width = window.width;
    EACH(k, terms) moments[k] = spread(0);
    for (ptrdiff_t i = width - 1; i >= 0; i--) {
        lanes total = {0};
        EACH(k, terms) {
            moments[k] += x[i] * window.sources[i * terms + k];
            total += moments[k] * window.targets[i * terms + k];
        }
        out[i] = total;
    }
    EACH(k, terms) moments[k] = spread(0);
    for (ptrdiff_t i = 1; i < width; i++) {
        lanes total = {0};
        EACH(k, terms) {
            moments[k] += x[width + i - 1] * window.sources[(width + i - 1) * terms + k];
            total += moments[k] * window.targets[i * terms + k];
        }
        out[i] += total;
    }
}

int BUILT(sum_windows)(Window window, ptrdiff_t m, ptrdiff_t days, Rows x, Rows out) {
    ptrdiff_t width = window.width, blocks = (days + width - 1) / width;
    void *memory;
    if (posix_memalign(&memory, 64, (3 * width + window.terms) * sizeof(lanes))) return NO_MEMORY;
    lanes *values = memory, *sums = values + 2 * width, quartic[5];
    for (ptrdiff_t task = 0; task < m * blocks; task += LANES) {
        ptrdiff_t count = LEAST(LANES, m * blocks - task);
        EACH(j, 2 * width) values[j] = spread(0);
        EACH(lane, count) {
            const double *source = row(x, (task + lane) / blocks);
            ptrdiff_t day = (task + lane) % blocks * width + window.first;
            for (ptrdiff_t j = day < 0 ? -day : 0; j < LEAST(2 * width, days - day); j++)
                ((double *)values)[j * LANES + lane] = source[day + j];
        }
        if (window.terms == 5) sum_block(window, 5, values, quartic, sums);
        else sum_block(window, window.terms, values, sums + width, sums);
        EACH(lane, count) {
            ptrdiff_t day = (task + lane) % blocks * width;
            double *target = row(out, (task + lane) / blocks) + day;
            EACH(i, LEAST(width, days - day)) target[i] = ((double *)sums)[i * LANES + lane];
        }
    }
    free(memory);
    return DONE;
}
