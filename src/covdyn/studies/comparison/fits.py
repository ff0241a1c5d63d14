"""Each model that suits a data set, fitted to all its days."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from covdyn._dataset import Needs, gather
from covdyn._errors import InputError
from covdyn.evaluation.candidates import candidates
from covdyn.inputs.conversion import fit_to
from covdyn.inputs.loading import UserData
from covdyn.io.output import write_csv, write_text
from covdyn.studies.comparison.inputs import load_inputs


def fit_models(
    rcov: list[Path],
    returns: list[Path],
    models: list[str] | None,
    summaries: Path,
    estimates: Path,
) -> None:
    """As `covdyn fit` does by default. A model that cannot be fitted is named, with the cause."""
    series, panel, *_ = load_inputs(rcov, returns)
    days, _ = gather(panel if series is None else series, None if series is None else panel, None)
    blocks, tables = [], []
    days = days.screened()
    # Only a model that takes gaps gets the days that some assets lack.
    whole = UserData(series, panel)
    common = whole if days.unequal is None else UserData(days.realized, days.returns)
    for model, candidate in candidates(models).items():
        try:
            if lack := candidate.unsuited(days, named=models is not None):
                raise InputError(lack)
            singular = Needs.DEFINITE in candidate.needs
            data = whole if Needs.GAPS in candidate.needs else common
            fitted = fit_to(data, model, {}, drop_singular=singular)
            blocks.append(f"# {model}\n\n{fitted.fit.summary()}")
            tables.append(fitted.estimates.assign(model=model))
        except InputError as error:
            blocks.append(f"# {model}\n\nNot fitted: {error}")
    write_text("\n\n".join(blocks) + "\n", summaries)
    table = pd.concat(tables) if tables else pd.DataFrame(columns=["model"])
    write_csv(table[["model", *table.columns.drop("model")]], estimates, digits=8)
