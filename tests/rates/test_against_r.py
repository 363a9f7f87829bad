"""The library against R packages, on published tables and edge cases."""

import pandas as pd
import pytest
from support import ROOT, values

import ratestd_helpers as rs

CASES = pd.read_csv(ROOT / "tests/values/r_cases.csv", dtype={"stratum": str}, encoding="utf-8")
GAMMA = [row for row in values("r_expected") if row["method"] == "gamma"]


@pytest.mark.parametrize("row", GAMMA, ids=lambda row: f"{row['case']}-{row['level']}")
def test_direct_rate_and_gamma_interval(row):
    table = CASES[CASES["case"] == row["case"]]
    standard = table.assign(at_risk=table["standard_at_risk"])
    result = rs.direct_rate(table, standard, "stratum", per=1, level=float(row["level"]))
    expected = [max(float(row[name]), 0) for name in ("estimate", "lower", "upper")]
    assert list(result.loc[0, ["rate", "lower", "upper"]]) == pytest.approx(
        expected, rel=1e-9, abs=0
    )
