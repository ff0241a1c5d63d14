"""Time the multiplicative fit, its bands and tests, and the smoothers as T and the bandwidth grow.

Run it with OMP_NUM_THREADS=1. Times are CPU time, the least of a few runs.
"""

import time
import timeit
from collections.abc import Callable
from functools import partial

import numpy as np

import covdyn as cd
from covdyn.studies.multiplicative.designs import Design


def seconds(work: Callable[[], object], repeat: int = 3) -> float:
    return min(timeit.repeat(work, timer=time.process_time, repeat=repeat, number=1))


def main() -> None:
    rng = np.random.default_rng(0)
    y = Design(days=4795, asymmetric=True).simulate(rng)

    def fit(**options: int):
        return cd.MultiplicativeBEKK(y, asymmetric=True).fit(**options)

    fitted = fit()
    print("Full asymmetric model, N = 2, T = 4,795")
    for name, work in {
        "all steps, 12 starts (the goal is 1 s)": fit,
        "all steps, one start": partial(fit, n_starts=1),
        "constancy test": fitted.constancy_test,
        "split-sample test": fitted.split_sample_test,
    }.items():
        print(f"  {name:42}{seconds(work):7.3f} s")
    print(f"  {'bands, 199 draws':42}{seconds(fitted.bands, repeat=1):7.3f} s")

    bandwidths = (0.001, 0.05, 0.5)
    print(f"\n{'kernel_smooth, ns a day, at bandwidth':38}" + "".join(f"{h:8}" for h in bandwidths))
    for kernel in ("quartic", "epanechnikov", "gaussian"):
        for days in (10_000, 100_000):
            smooth = partial(cd.kernel_smooth, rng.standard_normal(days), kernel=kernel)
            times = [seconds(partial(smooth, bandwidth=h)) / days * 1e9 for h in bandwidths]
            print(f"  {kernel:14}T = {days:<18,}" + "".join(f"{t:8.0f}" for t in times))


if __name__ == "__main__":
    main()
