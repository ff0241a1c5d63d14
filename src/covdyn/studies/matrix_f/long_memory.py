"""The path behind Figure 1. The paper gives neither its length nor its start."""

from pathlib import Path

import numpy as np

from covdyn._matrices import MatrixSeries
from covdyn.models.matrices.cbf.process import CBFProcess
from covdyn.studies.data.provenance import Provenance, save_series
from covdyn.studies.matrix_f.designs import OMEGA
from covdyn.studies.simulation.seeds import stream

DIAGONALS = ([0.7, 0.65, 0.75], [0.6, 0.6, 0.55], [0.4, 0.45, 0.4])
DAYS = 2000


def simulate_path(seed: int, rcov: Path) -> None:
    process = CBFProcess(OMEGA, [np.diag(d) for d in DIAGONALS], nu1=20, nu2=10, har=True)
    path = process.simulate(DAYS, stream(seed, "matrix_f/figure1"), burn=0)
    caveat = (
        f"The paper's design has spectral radius {process.spectral_radius:.3f}, so it has no "
        "finite mean and no true autocorrelations. Its own path is unseeded, and differs."
    )
    title = f"One simulated CBF-HAR path of {DAYS:,} days"
    save_series(MatrixSeries.of(path), Provenance(title=title, credit="", caveat=caveat), rcov)
