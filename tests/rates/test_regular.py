"""The short way through a small table gives the long way's figures, to the last bit."""

import pandas as pd
import pytest
from support import POST_TEST

import ratestd_helpers as rs
from ratestd_helpers import keys
from ratestd_helpers.rates.regular import regular


@pytest.mark.parametrize("version", range(12))
def test_it_agrees_with_the_long_way(version):
    given = keys.tables(POST_TEST, version)
    for names, strata in [
        (("communities", "pooled"), "age"),
        (("mothers", "state"), "birth_order"),
    ]:
        table, standard = map(given.get, names)
        short = regular(table, standard, strata, "population")
        adjusted = rs.direct_rate(table, standard, strata, "population", per=1)["rate"]
        assert list(short.adjusted) == list(adjusted)
        assert list(short.crude) == list(rs.crude_rate(table, "population", per=1)["rate"])


@pytest.mark.parametrize(
    "ages", [["0-39", "40+", "Total"], ["40-64", "0-39", "65+"], ["0-49", "40-64", "65+"]]
)
def test_a_table_that_needs_tidying_goes_the_long_way(ages):
    table = pd.DataFrame({"population": "A", "age": ages, "at_risk": [5, 6, 11], "rate": 0.1})
    assert regular(table, table, "age", "population") is None
