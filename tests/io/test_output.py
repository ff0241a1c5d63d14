import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn.io import output
from support import labelled


@pytest.mark.parametrize("names", [("A", "B", "C"), ('a,"b"', "=SUM(1)", "é")])
def test_a_large_csv_holds_what_a_small_one_does(sample, tmp_path, monkeypatch, names):
    rcov = labelled(sample[:50] * 1e-7, names)
    cd.write_rcov(rcov, tmp_path / "small.csv")
    monkeypatch.setattr(output, "MANY_CELLS", 10)
    cd.write_rcov(rcov, tmp_path / "large.csv")
    small, large = (tmp_path / f"{size}.csv" for size in ("small", "large"))
    assert small.read_text().splitlines()[0] == large.read_text().splitlines()[0]
    pd.testing.assert_frame_equal(pd.read_csv(large), pd.read_csv(small))
    np.testing.assert_array_equal(cd.read_rcov(large), rcov)
