"""Which build of the C kernels runs, and from what size they hand matrices to LAPACK."""

import os

from cpython.pycapsule cimport PyCapsule_GetName, PyCapsule_GetPointer

from covdyn.models.numerics._blocks cimport CAN_RUN_TUNED, Lapack, LapackRoutine

NAMES = ("portable", "avx2")
AVAILABLE = NAMES[: 1 + CAN_RUN_TUNED()]
# For each build, the least n at which LAPACK on one day beats our sweeps across days.
LAPACK_FROM = (40, 80)

cdef int chosen
cdef Py_ssize_t least_for_lapack
cdef Lapack lapack


def use(name=None, lapack_from=None):
    """Switch all kernels to the build `name`, or back to the default. For tests and benchmarks."""
    global chosen, least_for_lapack
    if name is None:
        name = AVAILABLE[len(AVAILABLE) - 1]
        if os.environ.get("COVDYN_PORTABLE", "") not in ("", "0"):
            name = "portable"
    chosen = AVAILABLE.index(name)
    least_for_lapack = LAPACK_FROM[chosen] if lapack_from is None else lapack_from


def in_use():
    return NAMES[chosen]


cdef int build() noexcept nogil:
    return chosen


cdef LapackRoutine routine(name) except NULL:
    # Looked up on first use: a cimport would load scipy.linalg with every model.
    from scipy.linalg import cython_lapack

    capsule = cython_lapack.__pyx_capi__[name]
    return <LapackRoutine>PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule))


cdef const Lapack* lapack_for(Py_ssize_t n) except? NULL:
    if n < least_for_lapack:
        return NULL
    if lapack.invert == NULL:
        lapack.factor = routine("dpotrf")
        lapack.invert = routine("dpotri")
    return &lapack


use()
