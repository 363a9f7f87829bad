"""The capstone is marked on the standard that the learner names."""

import pytest
from support import judge, names_of

import ratestd_helpers as rs
from ratestd_helpers.data import STANDARDS
from ratestd_helpers.marking import Status

WOMEN = rs.read_table(rs.example_file("denmark_deaths.csv")).query("Sex == 'Female'")


def answers(standard):
    rates = rs.direct_rate(WOMEN, standard, by="Year").set_index("Year")
    change = rs.rate_ratio(WOMEN, standard, by="Year", against=1974).iloc[-1]
    return {
        "first_adjusted": round(rates["rate"][1974]),
        "last_upper": round(rates["upper"][2012], 1),
        "change_ratio": round(change["ratio"], 2),
        "change_lower": change["lower"],
        "adjusted_by_year": rates["rate"],
    }


@pytest.mark.parametrize("standard", STANDARDS)
def test_every_standard_earns_full_marks_if_it_is_named_or_none_is(standard):
    assert judge("my_standard", f" {standard.upper()} ").share == 1
    for name, value in answers(standard).items():
        assert judge(name, value, my_standard=standard).share == 1
        assert judge(name, value).share == 1


def test_a_rate_on_another_standard_than_the_one_named_is_told_so():
    verdict = judge("first_adjusted", answers("who2000")["first_adjusted"], my_standard="esp2013")
    assert (verdict.share, names_of(verdict)) == (0, {"other standard"})


@pytest.mark.parametrize("typed", ["pooled", "europe", 2013, True])
def test_what_names_no_built_in_standard_is_unreadable(typed):
    assert judge("my_standard", typed).status is Status.UNREADABLE


def test_the_crude_series_is_named():
    crude = rs.crude_rate(WOMEN, "Year").set_index("Year")["rate"]
    assert names_of(judge("adjusted_by_year", crude, my_standard="esp2013")) == {"crude rate"}


def test_counting_both_sexes_with_their_parts_is_named():
    year = rs.read_table(rs.example_file("denmark_deaths.csv")).query("Year == 2012")
    assert names_of(judge("last_deaths", year["events"].sum())) == {"total added to its parts"}


def test_a_ratio_of_ones_own_wrong_rates_keeps_its_marks():
    assert judge("change_ratio", 0.5, first_adjusted=1000, last_adjusted=500).share == 1
