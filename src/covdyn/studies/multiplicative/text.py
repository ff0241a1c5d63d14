"""Our counterparts of the numbers in the paper's prose."""

from __future__ import annotations

import math
from dataclasses import replace
from pathlib import Path

from scipy.special import chdtri

from covdyn.studies.exhibits.cells import Cell, Kind, write_cells
from covdyn.studies.multiplicative import application, records
from covdyn.studies.multiplicative.application_tables import OTHER_MAXIMUM, SECOND_PEAK

NO_ORDER_ZERO = (
    "Experiment multiplicative/table3: Schwarz's criterion prefers no lags, and gives the printed "
    "order only if that is barred."
)
PILOT = "The paper does not say which function of Sigma it used, or how it estimated the bias."
CONSTANCY = "The paper does not define the mean in its statistic; ours is over all days."
BANDWIDTH_READINGS, CONSTANCY_READINGS = 288, 108
# Ways to form the two halves, beside ours, that were tried for the Wald statistics.
OTHER_SPLITS = 2
PRINTED_DF = "The published test's reference distribution, although its statistic has 15 terms."
EXCURSIONS = "Ours counts runs of days outside the band. The paper gives no kernel or bandwidth."


def write_text_numbers(fits: Path, csv: Path) -> None:
    record = records.load(fits)
    bic, wald, constancy = record["bic"], record["wald"], record["constancy"]["published"]
    rho, error = record["moments"]["full_DJ"]["rho1"]
    df = wald["stationary"][0][0]["df"]
    cells = [
        Cell("var_max_order", "full", "setting", application.MAX_ORDER, Kind.INPUT),
        Cell("bandwidth_first_stage", "full", "setting", application.BANDWIDTH, Kind.INPUT),
        Cell("portmanteau_lags", "both", "setting", application.PORTMANTEAU_LAGS, Kind.INPUT),
        Cell("constancy_test", "full", "df", constancy["df"], Kind.INPUT, note=PRINTED_DF),
        Cell("sample_size", "full", "value", record["prices"], Kind.EXACT),
        Cell("rho1", "full_DJ", "value", rho, Kind.ESTIMATE, std_error=error),
        Cell("var_order", "full", "value", bic.index(min(bic)), Kind.EXACT),
        Cell(
            "var_order",
            "full",
            "value",
            bic.index(min(bic[1:])),
            Kind.EXACT,
            "from order 1",
            note=NO_ORDER_ZERO,
        ),
        Cell(
            "bandwidth_second_stage",
            "full",
            "value",
            record["update_bandwidth"].pop(""),
            Kind.ESTIMATE,
            note=PILOT,
            tried=BANDWIDTH_READINGS,
        ),
        Cell(
            "constancy_test",
            "full",
            "statistic",
            constancy["statistic"],
            Kind.STATISTIC,
            note=CONSTANCY,
            tried=CONSTANCY_READINGS,
        ),
        Cell("wald_split_sample", "both", "df", df, Kind.EXACT),
        Cell("wald_split_sample", "both", "critical_value_1pct", chdtri(df, 0.01), Kind.EXACT),
        Cell(
            "residual_lacf_band_violations",
            "DJ",
            "value",
            record["excursions"]["DJ"],
            Kind.EXACT,
            note=EXCURSIONS,
        ),
    ]
    # These readings have no reason of their own, so a match among so many would explain nothing.
    others = {
        ("bandwidth_second_stage", "full", "value"): (record["update_bandwidth"], Kind.ESTIMATE),
        ("constancy_test", "full", "statistic"): (record["constancy_readings"], Kind.STATISTIC),
    }
    for place, (variants, kind) in others.items():
        cells += [Cell(*place, value, kind, variant) for variant, value in variants.items()]
    cells += [
        Cell("jarque_bera", a, "statistic", v, Kind.STATISTIC)
        for a, v in record["jarque_bera"].items()
    ]
    for day, values in record["eigenvalues"].items():
        cells += [
            Cell(f"{which}_eigenvalue", day, "value", v, Kind.LOSS) for which, v in values.items()
        ]
    for model, (tests, *_) in wald.items():
        key = ("wald_split_sample", model, "statistic")
        largest, *lower = (
            Cell(*key, test["statistic"], Kind.STATISTIC, tried=len(tests) + OTHER_SPLITS)
            for test in tests
        )
        cells.append(replace(largest, disqualified=OTHER_MAXIMUM if lower else ""))
        cells += [replace(cell, variant="second peak", note=SECOND_PEAK) for cell in lower[:1]]
        persistence, error = record[model]["full"][0]["persistence"]
        days = math.log(0.5) / math.log(persistence) if persistence < 1 else math.inf
        spread = days * error / abs(persistence * math.log(persistence))
        cells += [
            Cell("half_life_days", model, "value", days, Kind.ESTIMATE, std_error=spread),
            Cell(
                "persistence_percent",
                model,
                "value",
                100 * persistence,
                Kind.ESTIMATE,
                std_error=100 * error,
            ),
        ]
    write_cells((replace(cell, caveat=record["caveat"]) for cell in cells), csv)
