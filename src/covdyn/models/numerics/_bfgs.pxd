cdef class Objective:
    cdef bint evaluate(self, const double* x, Py_ssize_t size, double* value,
                       double* gradient) except -1
