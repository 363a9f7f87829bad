"""Real downloads, where RATESTD_OUTSIDE_DATA names their folder."""

import os
from pathlib import Path

import pandas as pd
import pytest

OUTSIDE = Path(os.environ.get("RATESTD_OUTSIDE_DATA", "")).absolute()
pytestmark = pytest.mark.skipif(
    not (OUTSIDE / "scb_expected.csv").exists(), reason="no agency's downloads at hand"
)


@pytest.mark.parametrize(
    ("file", "options"),
    [
        (
            "scb_deaths.csv",
            "--standard esp2013 --by gender --by year --population scb_population.csv",
        ),
        (
            "seer_rate_session.txt",
            "--standard us2000 --by 1 --by 2 --age 3 --events 10 --at-risk 11",
        ),
        ("statcan_rates.csv", "--standard esp2013 --by year --rate-per 1000"),
    ],
)
def test_a_download_gives_the_rates_that_were_worked_out_apart(adjust, monkeypatch, file, options):
    monkeypatch.chdir(OUTSIDE)
    expected = pd.read_csv(f"{file.partition('_')[0]}_expected.csv")
    rows = adjust(file, *options.split(), "--format", "json").rows
    found = {tuple(row.values())[: expected.shape[1] - 1]: row["rate"] for row in rows}
    assert found == pytest.approx(
        {tuple(row[:-1]): row[-1] for row in expected.to_numpy().tolist()}, rel=1e-5
    )


def test_a_registrys_bands_come_before_its_codes(adjust):
    (row,) = adjust(
        OUTSIDE / "iarc_check_ASR.csv", "--standard", "who2000", "--format", "json"
    ).rows
    assert round(row["rate"], 3) == 0.617
