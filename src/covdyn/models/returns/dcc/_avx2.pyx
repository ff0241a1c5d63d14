"""The two modules of recursions again, compiled for processors with AVX2 and FMA."""

include "_correlations.pyx"
include "_margins.pyx"
