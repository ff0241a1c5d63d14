from covdyn.models.numerics._blocks cimport Rows
from covdyn.models.numerics._lags cimport Lags


cdef class Sweep:
    cdef readonly object sigma, slope
    cdef Lags lags
    cdef Rows slope_rows
    cdef Py_ssize_t size, n, terms
    cdef bint has_level, by_products
    cdef const Py_ssize_t[:, ::1] operators, factor
    cdef const Py_ssize_t[::1] index
    cdef const double[:, :, ::1] x
    cdef const double[:, ::1] vectors
    cdef const double[::1] start, shares
    cdef double[::1] parameters, coefficients, d_coefficients, matrices, d_matrices, work
    cdef double[::1] level, omega, d_omega, d_level

    cdef int run_forward(self, const double* parameters, Py_ssize_t count) except -1
    cdef int run_backward(self, double* gradient) except -1
    cdef int _forward_by_operators(self) noexcept nogil
    cdef int _backward_by_operators(self, double* gradient) noexcept nogil
    cdef int _advance_by_vectors(self) noexcept nogil
    cdef int _retrace_by_vectors(self) noexcept nogil
    cdef void _fill_matrices(self) noexcept nogil
    cdef void _add_matrices_to(self, double* gradient) noexcept nogil
    cdef int _forward_by_products(self) noexcept nogil
    cdef int _backward_by_products(self, double* gradient) noexcept nogil
    cdef void _times_level(self, const double* matrix) noexcept nogil
    cdef int _diagonal_scores(self, Rows response, Rows out, bint of_level) noexcept nogil
    cdef _responses(self)
    cdef int _respond(self, const double* direction, Rows response) noexcept nogil
