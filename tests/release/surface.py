"""All that a program can reach of covdyn, and some of its numbers, as plain data.

`python tests/release/surface.py`, run by the Python of a release, pins that release: it writes
surface.json and stored/ beside this file. So it may use nothing but the public interface.
"""

import contextlib
import inspect
import io
import json
import re
import subprocess
import sys
import tempfile
import warnings
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

import covdyn as cd
from covdyn.cli.main import main

HERE = Path(__file__).parent
STORED = HERE / "stored"
COMMANDS = ("replicate", "verify", "inspect", "realized", "fit", "forecast", "compare")
OF_MATRICES = ("cbf", "cbf-har", "caw", "caw-har", "factor-cbf", "var-har", "har", "exp-har")
OF_PRICES = ("bekk", "multiplicative")
RCOV, PRICES = str(STORED / "rcov.csv"), str(STORED / "prices.csv")


def printed(*words):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main(list(words))
    return out.getvalue()


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in parameters
    ]


def members(thing):
    """A method's signature, or the type of an attribute."""
    found = {}
    for name in (name for name in dir(thing) if not name.startswith("_")):
        with contextlib.suppress(AttributeError, cd.InputError):
            value = getattr(thing, name)
            plain = next(c for c in type(value).__mro__ if not c.__module__.startswith("covdyn"))
            kind = "Index" if isinstance(value, pd.Index) else plain.__name__
            found[name] = signature(value) if inspect.ismethod(value) else kind
    return found


def objects():
    rcov, returns = cd.read_rcov(RCOV), cd.log_returns(cd.read_prices(PRICES))
    names = ("CBF", "CBFHAR", "CAW", "CAWHAR", "FactorCBF", "VARHAR", "HAR", "ExpHAR")
    made = {name: (getattr(cd, name)(rcov), rcov) for name in names}
    made["BEKK"] = cd.BEKK(returns, structure="diagonal"), returns
    made["MultiplicativeBEKK"] = (
        cd.MultiplicativeBEKK(returns, structure="scalar", bandwidth=0.3),
        returns,
    )
    found = {}
    for name, (model, data) in made.items():
        fit = model.fit()
        found |= {name: model, f"{name} fit": fit, f"{name} filtered": fit.filter(data)}
        found[f"{name} forecast"] = fit.forecast(2)
    comparison = cd.compare(rcov, models=["ewma", "var-har"], horizons=1, cores=1)
    return found | {
        "CBFProcess": found["CBF fit"].process,
        "HARProcess": found["HAR fit"].process,
        "BEKKProcess": cd.BEKKProcess(A=[[0.3]], B=[[0.9]]),
        "MatrixF": cd.MatrixF(np.eye(2), 10, 10),
        "prewhiten": cd.prewhiten(returns),
        "compare": comparison,
        "compare design": comparison.design,
        "diebold_mariano": cd.diebold_mariano(*(returns**2).to_numpy().T),
        "rolling_forecasts": cd.rolling_forecasts({"a": cd.VARHAR}, rcov, window=155),
        "simulated_forecast": cd.simulated_forecast(found["CAW fit"], weights=[1, 1], draws=100),
    }


def python_interface():
    functions = {name: getattr(cd, name) for name in cd.__all__}
    return {
        "names": {
            n: signature(f) for n, f in functions.items() if not n.endswith(("Error", "Warning"))
        },
        "exported": sorted(functions),
        "objects": {name: members(thing) for name, thing in objects().items()},
    }


def flags():
    return {
        c: sorted(set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", printed(c, "--help"))))
        for c in COMMANDS
    }


def keys(record, prefix=""):
    record = record[0] if isinstance(record, list) and record else record
    if not isinstance(record, dict):
        return []
    return [k for key, v in record.items() for k in (prefix + key, *keys(v, f"{prefix}{key}."))]


def commands():
    """Each command's JSON keys, and the numbers of its forecasts."""
    found = {"keys": {}, "numbers": {}}
    found["keys"]["inspect"] = keys(json.loads(printed("inspect", PRICES, "--json")))
    for model in (*OF_MATRICES, *OF_PRICES):
        words = [model, PRICES if model in OF_PRICES else RCOV, "--json"]
        words += ["--structure", "scalar"] * (model in OF_PRICES)
        words += ["--bandwidth", "0.3"] * (model == "multiplicative")
        found["keys"][f"fit {model}"] = keys(json.loads(printed("fit", *words)))
        more = ["--horizon", "3", "--weights", "equal", "--draws", "200"]
        record = json.loads(printed("forecast", *words, *more))
        found["keys"][f"forecast {model}"] = keys(record)
        ahead = [record[key][-1] for key in ("mean", "lower", "upper")]
        risk = record["portfolio"]["expected_shortfall"]
        found["numbers"][model] = [record["loglik"], *np.ravel(ahead).tolist(), *risk]
    with tempfile.TemporaryDirectory() as folder:
        models = ",".join([*OF_MATRICES, "bekk", "dcc", "ewma", "random-walk"])
        words = [RCOV, PRICES, "-o", folder, "--models", models, "--cores", "1", "--json"]
        record = json.loads(printed("compare", *words, "--window", "120", "--horizons", "1,3"))
        found["keys"]["compare"] = keys(record)
        for path in sorted(Path(folder).glob("*.csv")):
            found["keys"][path.name] = list(pd.read_csv(path).columns)
    for row in record["ranking"]:
        if row["loss"] == "qlike":
            found["numbers"].setdefault(f"compare {row['model']}", []).append(row["mean"])
    return found


def workflow():
    project = Path(str(files("covdyn").joinpath("project").joinpath("Snakefile"))).parent
    return {
        "targets": [line.split()[0] for line in printed("replicate", "--list").splitlines()],
        "config": keys(yaml.safe_load((project / "workflow/config.yaml").read_text())),
    }


def store():
    """Files of format version 1, as the release writes them."""
    STORED.mkdir(exist_ok=True)
    dates = pd.bdate_range("2021-01-04", periods=161, name="date")
    process = cd.CBFProcess(
        0.1 * (np.eye(2) + 1), [0.55 * np.eye(2)], [0.75 * np.eye(2)], nu1=20, nu2=16
    )
    values = process.simulate(160, seed=1).round(4)
    index = pd.MultiIndex.from_product([dates[1:], ["A", "=B"]], names=["date", "asset"])
    rcov = pd.DataFrame(values.reshape(-1, 2), index, ["A", "=B"])
    for name in ("rcov.csv", "rcov.parquet"):
        cd.write_rcov(rcov, STORED / name)
    returns = cd.BEKKProcess(A=0.4 * np.eye(2), B=0.85 * np.eye(2)).simulate(161, seed=2)
    pd.DataFrame(100 * np.exp(returns.cumsum(0) / 100), dates, ["A", "=B"]).round(3).to_csv(PRICES)
    for model, name in (("caw", "forecast.csv"), ("caw", "forecast.parquet"), ("har", "har.csv")):
        printed("forecast", model, RCOV, "--horizon", "3", "-o", str(STORED / name))
    for path, lines in (("workflow/config.yaml", None), ("reference/scorecard.csv", 40)):
        text = subprocess.check_output(["git", "show", f"8ba83a6:{path}"], cwd=HERE, text=True)
        (STORED / Path(path).name).write_text("".join(text.splitlines(keepends=True)[:lines]))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    store()
    pinned = {**python_interface(), "flags": flags(), **commands(), **workflow()}
    parts = []
    for part, content in pinned.items():
        entries = content.items() if isinstance(content, dict) else ()
        lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries)
        parts.append(f'"{part}": ' + (f"{{\n{lines}\n}}" if lines else json.dumps(content)))
    (HERE / "surface.json").write_text("{\n" + ",\n".join(parts) + "\n}\n")
    print(f"pinned covdyn {cd.__version__} of {sys.prefix}")
