"""The library against R packages, on published tables and edge cases."""

import pandas as pd
import pytest
from support import ROOT, values

import ratestd_helpers as rs

CASES = pd.read_csv(ROOT / "tests/values/r_cases.csv", dtype={"stratum": str}, encoding="utf-8")
EXPECTED = values("r_expected")


def computed(row):
    table = CASES[CASES["case"] == row["case"]]
    standard = table.assign(at_risk=table["standard_at_risk"])[["stratum", "at_risk"]]
    options = {"strata": "stratum", "level": float(row["level"])}
    if row["measure"] == "direct":
        return rs.direct_rate(table, standard, per=1, ci=row["method"], **options)
    if row["measure"] == "smr":
        reference = table.assign(
            events=table["reference_events"], at_risk=table["reference_at_risk"]
        )
        return rs.smr(table, reference, ci=row["method"], **options)
    both = pd.concat([table, CASES[CASES["case"] == row["against"]].assign(case="base")])
    options |= {"by": "case", "against": "base"}
    if row["measure"] == "ratio":
        return rs.rate_ratio(both, standard, ci=row["method"], **options)
    return rs.rate_difference(both, standard, per=1, **options)


def test_every_value_is_tried():
    assert len(EXPECTED) == 834


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: "-".join(list(row.values())[:5]))
def test_estimate_and_interval(row):
    expected = [float(row[name]) for name in ("estimate", "lower", "upper")]
    if row["measure"] != "difference":  # R leaves some lower limits below zero
        expected[1] = max(expected[1], 0)
    measure = "rate" if row["measure"] == "direct" else row["measure"]
    found = computed(row).loc[0, [measure, "lower", "upper"]]
    assert list(found) == pytest.approx(expected, rel=1e-6 if row["method"] == "f" else 1e-9, abs=0)
