from covdyn.models.numerics._blocks cimport Lapack

cdef int build() noexcept nogil
cdef const Lapack* lapack_for(Py_ssize_t n) except? NULL
