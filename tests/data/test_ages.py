import pandas as pd
import pytest

import ratestd_helpers as rs
from ratestd_helpers.data.ages import names_age, read_band
from ratestd_helpers.data.excel_dates import recover

SPELLINGS = {
    "<1": ["<1", "Under 1", "< 1 year", "0", 0, "00 years", "Y_LT1", "Less than 1 year", "0-0"],
    "0-4": ["00-04", "0–4", "0 to 4", "0 - 4 yrs", "Y_LT5", "Aged 0 to 4", "under 5s", "[0, 5)"],
    "5-9": ["5-9", "05_09", "Y5-9", "5-<10", "5 to under 10", pd.Interval(4, 9), "5—9", "５-９"],
    "85+": ["85plus", "85 and over", "Y_GE85", "85+ years", "≥85", ">84", "85 years and older"],
    "65+": ["65 Jahre und älter", "65 ans ou plus", "65 y más años", "65+ (a)", "[65, 1000)"],
    "0-64": ["0 bis 64", "De 0 a 64 años", "(-0.001, 64.0]", "Age at death, 0-64 years [note 1]"],
    "37": [37, 37.0, "37", "37 years", "Y37", "age 37"],
    "None": ["Young", "", None, "9-5", "1960-1969", "1-6 days", "-1", "2.5", "200"],
}


@pytest.mark.parametrize(
    ("label", "band"), [(label, band) for band, labels in SPELLINGS.items() for label in labels]
)
def test_an_age_label(label, band):
    assert str(read_band(label)) == band


def test_which_headings_name_an_age():
    assert all(map(names_age, ["Age", "age_group", "AgeBand", "agegrp", "Ten-Year Age Groups"]))
    assert not any(map(names_age, ["stage", "Agency", "Average", "Percentage"]))


@pytest.mark.parametrize(
    "dates",
    [
        ["1-Apr", "5-Sep", "Oct-14"],
        ["4-Jan", "9-May", "14-Oct"],
        ["01. Apr", "05. Sep", "Okt 14"],
        ["1/4/2024", "5/9/2024", "10/14/2024"],
        ["01.04.2024", "05.09.2024", "01.10.2014"],
        ["2024-04-01", "2024-09-05", "2014-10-01"],
        ["45383", "45540", "41913"],
    ],
)
def test_labels_that_became_dates(dates):
    bands, note = recover(["<1", *dates, "15-19", "20+"])
    assert list(bands.values()) == ["1-4", "5-9", "10-14"] and dates[0] in note


@pytest.mark.parametrize("labels", [["2024-04-01"], ["0-4", "1-Apr", "5+"]])
def test_a_date_with_two_readings_or_none_is_refused(labels):
    with pytest.raises(rs.RatestdError, match="into dates"):
        recover(labels)
