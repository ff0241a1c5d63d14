"""Small things that several test files need."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

import covdyn as cd

ROOT = Path(__file__).parents[1]
MIRROR = Path(os.environ.get("COVDYN_DATA_MIRROR") or ROOT.parent / "shared/data").absolute()
OMEGA = np.array([[0.5, 0.2, 0.3], [0.2, 0.5, 0.25], [0.3, 0.25, 0.5]])
A, B = np.diag([0.4, 0.55, 0.5]), np.diag([0.4, 0.3, 0.5])


def paper_process(**nu):
    return cd.CBFProcess(OMEGA, [A], [B], **nu)


def labelled(values, assets=("AAA", "BBB", "CCC"), start="2020-01-01"):
    dates = pd.bdate_range(start, periods=len(values), unit="ns")
    index = pd.MultiIndex.from_product([dates, assets], names=["date", "asset"])
    return pd.DataFrame(values.reshape(-1, len(assets)), index, list(assets), copy=True)


def stacked(frame):
    return frame.to_numpy().reshape(-1, frame.shape[1], frame.shape[1])


def ticks_of(*rows):
    """From (time, asset, price) rows."""
    frame = pd.DataFrame(rows, columns=["time", "asset", "price"])
    return frame.assign(time=pd.to_datetime(frame["time"], format="ISO8601"))


def write_gold_and_oil(folder, days=420):
    """The price files that the docs name. Fewer days are the start of the same series."""
    process = cd.BEKKProcess(A=0.3 * np.eye(2), B=0.9 * np.eye(2))
    dates = pd.bdate_range("2020-01-01", periods=420, name="Date")
    for name, returns in zip(["gold", "oil"], process.simulate(420, seed=0).T, strict=True):
        prices = pd.DataFrame({"Close": 100 * np.exp(returns.cumsum() / 100)}, dates)
        prices[:days].to_csv(folder / f"{name}.csv")
