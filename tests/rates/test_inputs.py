"""Tables and standards in the forms that users have them in."""

import pandas as pd
import polars as pl
import pytest

import ratestd_helpers as rs

TABLE = rs.load("miami_alaska_us_1970", "Miami", "Alaska").rename(columns={"population": "place"})
TABLE = TABLE[["place", "age", "events", "at_risk"]]
US = rs.load("miami_alaska_us_1970", "US")[["age", "events", "at_risk"]]
USUAL = {"events": "Deaths", "at_risk": "population"}
FORMS = {
    "a MultiIndex": lambda table: table.set_index([c for c in ("place", "age") if c in table]),
    "polars": lambda table: pl.DataFrame(table.to_dict("list")),
    "usual names": lambda table: table.rename(columns=USUAL | {"age": "Age group"}),
}
MEASURES = {
    rs.crude_rate: {},
    rs.specific_rates: {},
    rs.direct_rate: {"standard": US},
    rs.worksheet: {"standard": US},
    rs.rate_ratio: {"standard": US, "against": "Alaska"},
    rs.rate_difference: {"standard": US, "against": "Alaska"},
    rs.smr: {"reference": US},
    rs.indirect_rate: {"reference": US},
    rs.expected_events: {"reference": US},
    rs.decompose: {"against": "Alaska"},
    rs.excess_events: {"reference": US},
    rs.funnel: {"reference": US},
    rs.cumulative_rate: {"upto": 64},
    rs.years_lost: {"limit": 65, "standard": US},
}
each_measure = pytest.mark.parametrize("measure", MEASURES)


@each_measure
@pytest.mark.parametrize("form", FORMS)
def test_a_table_in_another_form(measure, form):
    given = {k: FORMS[form](v) if v is US else v for k, v in MEASURES[measure].items()}
    found = measure(FORMS[form](TABLE), by="place", **given)
    pd.testing.assert_frame_equal(
        found, measure(TABLE, by="place", **MEASURES[measure]), check_dtype=False
    )


@each_measure
@pytest.mark.parametrize("ages", ["0-64", "under 65", (0, 64)])
def test_a_range_of_ages(measure, ages):
    found = measure(TABLE, by="place", ages=ages, **MEASURES[measure])
    pd.testing.assert_frame_equal(
        found, measure(TABLE.query("age != '65+'"), by="place", **MEASURES[measure])
    )


@pytest.mark.parametrize("form", FORMS)
def test_a_trend_from_a_table_in_another_form(form):
    years = pd.concat(TABLE.assign(year=n, events=TABLE["events"] + n**2) for n in range(3))
    found = rs.trend(FORMS[form](years), US.set_index("age")["at_risk"], by="place", ages="0-64")
    right = rs.trend(years.query("age != '65+'"), US, by="place")
    pd.testing.assert_frame_equal(found, right, check_dtype=False)


def test_a_standard_as_a_series_a_dict_or_a_file(tmp_path):
    series = US.set_index("age")["at_risk"]
    US[["age", "at_risk"]].set_axis(["Ages", "Weight"], axis=1).to_csv(file := tmp_path / "us.csv")
    for standard in (series, series.rename_axis(None), series.to_dict(), file, str(file)):
        found = rs.direct_rate(TABLE, standard, by="place", per=1000)
        assert found["rate"].round(2).tolist() == [6.92, 6.71]


def test_what_is_unclear_is_refused_or_noted():
    with pytest.raises(rs.RatestdError, match="cut the band"):
        rs.direct_rate(TABLE, US, by="place", ages="0-74")
    with pytest.raises(rs.RatestdError, match="events='Deaths'"):
        rs.direct_rate(TABLE.rename(columns=USUAL).assign(cases=1), US, by="place")
    twins = TABLE.assign(place=TABLE["place"].replace({"Alaska": "miami "}))
    assert rs.direct_rate(twins, US, by="place")["note"].str.contains("case or spaces").all()
