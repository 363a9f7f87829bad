import contextlib
from itertools import pairwise

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ratestd_helpers as rs
from ratestd_helpers.data.age_lists import as_list, read_list
from ratestd_helpers.data.ages import names_age, read_band
from ratestd_helpers.data.excel_dates import recover
from ratestd_helpers.data.sex_and_time import year_of_date

SPELLINGS = {
    "<1": ["<1", "Under 1", "< 1 year", "0", 0, "00 years", "Y_LT1", "Less than 1 year", "0-0"],
    "0-4": ["00-04", "0–4", "0 to 4", "0 - 4 yrs", "Y_LT5", "Aged 0 to 4", "under 5s", "[0, 5)"],
    "5-9": ["5-9", "05_09", "Y5-9", "5-<10", "5 to under 10", pd.Interval(4, 9), "5—9", "５-９"],
    "85+": ["85plus", "85 and over", "Y_GE85", "85+ years", "≥85", ">84", "85 years and older"],
    "65+": ["65 Jahre und älter", "65 ans ou plus", "65 y más años", "65+ (a)", "[65, 1000)"],
    "0-64": ["0 bis 64", "De 0 a 64 años", "(-0.001, 64.0]", "Age at death, 0-64 years [note 1]"],
    "10-14": ["[10-14]", "ten to fourteen", "10 tot 15 jaar", "10–14 år", "10～14歳", "10-14 лет"],
    "90+": ["ninety and over", "90 jaar of ouder", "90 anni e più", "90 anos e mais", "90歳以上"],
    "45": ["45-Jährige", "forty-five", "[45]", "45 лет"],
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


@pytest.mark.parametrize(
    ("typed", "bands"),
    [
        ("0,5,...,20+", "0-4 5-9 10-14 15-19 20+"),
        ("0, 1, 5, 15, … 35+", "<1 1-4 5-14 15-24 25-34 35+"),
        ([15, 45, "65-74"], "15-44 45-64 65-74"),
        ("0,1,...,3", "<1 1 2 3"),
    ],
)
def test_a_list_of_ages(typed, bands):
    assert " ".join(map(str, read_list(typed))) == bands


@given(
    st.sets(st.integers(0, 110), min_size=2)
    | st.builds(range, st.integers(0, 9), st.just(90), st.integers(1, 10))
)
def test_a_suggested_list_of_ages_is_read_back(firsts):
    assert [band.first for band in read_list(as_list(sorted(firsts)))] == sorted(firsts)


WORDS = [
    *[
        "0",
        "1",
        "5",
        "85",
        "999",
        "-",
        "+",
        "<",
        ">",
        "to",
        "under",
        "and",
        "over",
        "years",
        "bis",
        "[",
        "]",
        "(",
        ")",
        ",",
        ".",
        "...",
        "one",
        "five",
        "Y_",
        "½",
        "٣",
    ],
    " ",
]


@given(st.lists(st.sampled_from(WORDS), max_size=7).map("".join) | st.text(max_size=12))
@settings(max_examples=1000)
def test_any_text_is_a_sound_band_or_none(text):
    if band := read_band(text):
        assert 0 <= band.first <= band.last and read_band(str(band)) == band
    with contextlib.suppress(rs.RatestdError):
        assert all(a.last < b.first for a, b in pairwise(read_list(text)))


@pytest.mark.parametrize(
    ("band", "labels"),
    {
        "<1": "Menores de un año|Menor 1 ano|Moins d’un an|unter einem Jahr|On 1st year|Á 1. ári",
        "0-4": "0~4|AgeUnder5|～4歳|Hasta 4 años|4세 이하|0-4 ára|Meno di 5 anni",
        "85+": "85~|85歳～|85岁及以上|85 ára og eldri|85 ve üzeri|Más de 84 años|ab 85",
        "None": "2nd year|1-11 months|un|más",
    }.items(),
)
def test_ages_in_other_languages(band, labels):
    assert {label: str(read_band(label)) for label in labels.split("|")} == dict.fromkeys(
        labels.split("|"), band
    )


def test_the_year_of_a_date():
    dates = "30.06.2031|2031.01|1 July 2031|July 1, 2031|2031M01D15|1. Januar 2031|2031Q2|03Mar2031"
    dates += "|1 de julio de 2031|2031年10月1日|2031-06-30 00:00:00|6/30/2031|1er janvier 2031"
    assert [date for date in dates.split("|") if year_of_date(date) != "2031"] == []
    assert not any(map(year_of_date, ["2031", "203101", "2031.5", "Deaths 2031", "1-Apr", 2031.25]))
