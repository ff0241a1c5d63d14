# What the Cython wrappers need in order to call the C kernels.

cdef extern from "covdyn/models/numerics/kernels/builds.h" nogil:
    ctypedef struct Rows:
        double* at
        ptrdiff_t stride

    ctypedef void (*LapackRoutine)(char*, int*, double*, int*, int*) noexcept nogil

    ctypedef struct Lapack:
        LapackRoutine factor
        LapackRoutine invert

    enum:
        NO_MEMORY

    bint CAN_RUN_TUNED()


cdef inline Rows rows(const double[:, ::1] array, Py_ssize_t first=0) noexcept nogil:
    """From column `first` on."""
    return Rows(<double*>&array[0, 0] + first, array.shape[1])


cdef inline Rows spaced_rows(const double[:, :] array) noexcept nogil:
    """Of a slice, whose rows may lie apart. The caller has checked that its days do not."""
    return Rows(<double*>&array[0, 0], array.strides[0] // <Py_ssize_t>sizeof(double))


cdef inline bint succeeded(int status) except -1:
    if status == NO_MEMORY:
        raise MemoryError
    return status
