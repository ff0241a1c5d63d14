"""Random streams that depend on a name and a number, and not on how the work is divided."""

import hashlib

import numpy as np


def stream(seed: int, experiment: str, replication: int = 0) -> np.random.Generator:
    name = np.frombuffer(hashlib.sha256(experiment.encode()).digest()[:16], dtype="<u4").tolist()
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(*name, replication)))
