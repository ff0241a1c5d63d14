"""covdyn beside its baselines: `python -m benchmarks [NAME...]`.

Each public module here is one NAME. Its `rows()` yields `Row`s. One with a baseline comes after a
check that both sides gave the same answer.
"""

import os

# Set before NumPy loads, so that a ratio never compares one thread with several.
for _variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[_variable] = "1"
