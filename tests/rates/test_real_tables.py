"""How real tables go wrong. The first eleven are faults reported in other tools."""

import numpy as np
import pandas as pd
import pytest

import ratestd_helpers as rs

AGES = ["0-4", "5-9", "10+"]
STANDARD = pd.DataFrame({"age": AGES, "at_risk": [50, 30, 20]})


def base(deaths=(1, 5, 50), ages=AGES, at_risk=10_000, **labels):
    return pd.DataFrame({**labels, "age": ages, "events": deaths, "at_risk": at_risk})


def stack(*tables):
    return pd.concat(tables, ignore_index=True)


def beside_a_sound_group(table, standard=STANDARD):
    """The result for this table. The group next to it must come out as usual."""
    result = rs.direct_rate(stack(table.assign(g="A"), base(g="B")), standard, by="g")
    assert result["rate"][1] == pytest.approx(120)
    return result.iloc[0]


def only(table, standard=STANDARD, **options):
    (row,) = rs.direct_rate(table, standard, **options).itertuples()
    return row


def test_rows_sorted_as_text():
    assert only(base().sort_values("age")).rate == pytest.approx(120)


def test_a_zero_row_left_out():
    table = base([0, 5, 50])
    assert beside_a_sound_group(table).rate == pytest.approx(115)
    row = beside_a_sound_group(table[1:])
    assert np.isnan(row.rate) and "no row for 0-4" in row.note


def test_a_suppressed_count():
    row = beside_a_sound_group(base(["Suppressed", 15, 20]))
    assert np.isnan(row.rate) and "row 0 (0-4) has 'Suppressed'" in row.note


def test_only_the_first_two_bands():
    row = only(base()[:2])
    assert row.rate == pytest.approx(25) and "Covers ages 0-9 only" in row.note


@pytest.mark.parametrize("nobody", [0, np.nan])
@pytest.mark.parametrize("deaths", [(0, 0, 0), (1, 5, 50)])
def test_a_group_with_no_population(nobody, deaths):
    table = stack(base(deaths, at_risk=nobody, g="A"), base(g="B"))
    for standard, other in [(STANDARD, 120), ("pooled", 560 / 3), ("precision", 560 / 3)]:
        result = rs.direct_rate(table, standard, by="g")
        assert list(result["rate"]) == pytest.approx([np.nan, other], nan_ok=True)
        assert result["note"][0].startswith("No rate")


def test_overlapping_bands():
    with pytest.raises(rs.RatestdError, match="'0-1' and '1-4' overlap.*'<1'"):
        rs.direct_rate(base(ages=["0-1", "1-4", "5+"]), "us2000")


@pytest.mark.parametrize("strata", ["age", ["age", "sex"]])
def test_an_age_by_sex_standard_with_rates_by_sex(strata):
    standard = stack(STANDARD.assign(sex="F"), STANDARD.assign(sex="M", at_risk=[20, 30, 50]))
    result = rs.direct_rate(stack(base(sex="M"), base(sex="F")), standard, strata, by="sex")
    assert list(result["rate"]) == pytest.approx([267, 120])
    assert "its own sex" in result["note"][0]


def test_an_smr_from_a_total_count():
    result = rs.smr(base().drop(columns="events"), base(), observed=84).iloc[0]
    assert (result["expected"], result["smr"]) == pytest.approx((56, 1.5))
    assert result["lower"] < 1.5 < result["upper"]


def test_labels_spelled_differently():
    table = base(ages=["0-4 years", "5 to 84", "85plus"])
    assert only(table, STANDARD.assign(age=["0-4", "5-84", "85+"])).rate == pytest.approx(120)


def test_us_bands_on_the_european_standard():
    table = rs.load("us2000").assign(events=np.arange(1, 20) ** 3)
    events, people = (table[name].to_numpy(float) for name in ("events", "at_risk"))
    rates = [events[:2].sum() / people[:2].sum(), *(events / people)[2:]]
    weights = rs.load("esp2013")["at_risk"].to_numpy()
    row = only(table, "esp2013")
    assert row.rate == pytest.approx(np.dot(rates, [*weights[:17], weights[17:].sum()]))
    assert "18 bands" in row.note


@pytest.mark.parametrize("nobody", [0, np.nan, "Not Applicable"])
@pytest.mark.parametrize("groups", ["A", "AB"])
def test_a_band_with_no_population_in_any_group(nobody, groups):
    table = stack(*(base(at_risk=[10_000, 10_000, nobody], g=name) for name in groups))
    for row in rs.direct_rate(table, STANDARD, by="g").itertuples():
        assert row.rate == pytest.approx(25) and "Covers ages 0-9 only" in row.note


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (base([1, -5, 50]), "row 1 (5-9) has -5 for events"),
        (base([1, np.inf, 50]), "row 1 (5-9) has inf for events"),
        (base(at_risk=[10, 10, -10]), "row 2 (10+) has -10 for at_risk"),
        (base(at_risk=[10, 0, 10]), "row 1 (5-9) has events but nobody at risk"),
        (base([1, None, 50]), "row 1 (5-9) has no figure for events"),
        (stack(base(), base()[1:2]), "row 1 and row 3 repeat"),
    ],
)
def test_a_bad_group_is_named_by_every_measure_and_stops_no_other(table, said):
    table = stack(table.assign(g="A"), base(g="B"))
    for measure, result in [
        ("rate", rs.direct_rate(table, STANDARD, by="g")),
        ("rate", rs.crude_rate(table, by="g")),
        ("smr", rs.smr(table, base(), by="g")),
        ("rate", rs.indirect_rate(table, base(), by="g")),
        ("ratio", rs.rate_ratio(table, STANDARD, by="g", against="B")),
    ]:
        assert list(result[measure].isna()) == [True, False]
        assert said in result["note"][0]


@pytest.mark.parametrize(
    ("ages", "said"),
    [
        (["0-4", "10-14", "15+"], "gap between '0-4' and '10-14'.*'5-9'"),
        ([0, 5, 10], "If 0 stands for 0-4"),
        (["0-4", "5-9", "10-17"], "'10-17' cannot be matched.*'15-19'"),
        (["18-44", "45-64", "65+"], "'18-44' cannot be matched.*'15-19'"),
        (["0-4", "5-84", "85"], "write '85\\+'"),
        (["0-17", "18-66", "67+"], "share no boundary"),
        (["0-4", "teens", "20+"], "'teens' cannot be read"),
        (["0-4", "5+", "65+"], "'5\\+' and '65\\+' overlap.*subtotal"),
    ],
)
def test_bands_that_do_not_fit_are_named(ages, said):
    with pytest.raises(rs.RatestdError, match=said):
        rs.direct_rate(base(ages=ages), "us2000")


def test_ages_beyond_the_standards_are_named():
    with pytest.raises(rs.RatestdError, match="'10\\+' cannot be matched.*'0-9'"):
        rs.direct_rate(base(), STANDARD[:2])


def test_groups_with_different_bands_are_put_on_common_ones():
    finer = base([1, 0, 5, 50], ["<1", "1-4", "5-9", "10+"], [2000, 8000, 10_000, 10_000])
    assert beside_a_sound_group(finer).rate == pytest.approx(120)
    assert "missing within 0-4" in beside_a_sound_group(finer[1:]).note


@pytest.mark.parametrize("name", rs.datasets()["name"][-7:])
@pytest.mark.parametrize("oldest", [100, 110])
def test_single_years_fit_every_standard(name, oldest):
    years = np.arange(oldest + 1)
    table = base(np.where(years < 5, 100, 0), years, 1000)
    standard = rs.load(name)
    young = standard[standard["age"].isin(["<1", "1", "2", "3", "4", "1-4", "0-4"])]
    share = young["at_risk"].sum() / standard["at_risk"].sum()
    assert only(table, name).rate == pytest.approx(10_000 * share)


def test_the_columns_of_ages_may_have_other_names():
    for name in ("Age Group", "band"):
        table = base().rename(columns={"age": name})
        assert only(table, "us2000", strata=name).rate == only(base(), "us2000").rate


def test_dates_in_a_dataframe_are_read_back_with_a_note():
    row = only(base(ages=["0-4", pd.Timestamp("2024-09-05"), "10+"]))
    assert row.rate == pytest.approx(120) and "'2024-09-05' as 5-9" in row.note


@pytest.mark.parametrize("label", ["Total", "All ages", "TOTAL", "0+", None])
def test_a_total_row_is_never_added_to_its_parts(label):
    table = stack(base(), base([56], [label], 30_000))
    standard = stack(STANDARD, pd.DataFrame({"age": [label], "at_risk": [100]}))
    assert only(table, standard).rate == pytest.approx(120)
    assert only(table, "pooled").rate == pytest.approx(560 / 3)
    assert rs.crude_rate(table)["upper"][0] == rs.crude_rate(base())["upper"][0]
    assert rs.smr(table, table)["observed"][0] == 56


def test_a_grand_total_is_no_group():
    table = stack(base(g="A"), base([56], [None], 30_000, g="Total"))
    assert list(rs.direct_rate(table, STANDARD, by="g")["g"]) == ["A"]


@pytest.mark.parametrize("label", ["Both sexes", "Total", "Denmark"])
def test_a_total_in_a_column_that_was_not_named(label):
    parts = stack(base(part="M"), base([3, 5, 10], at_risk=30_000, part="F"))
    whole = base([4, 10, 60], at_risk=40_000, part=label)
    row, right = only(stack(parts, whole)), only(whole)
    assert (row.rate, row.upper) == pytest.approx((right.rate, right.upper))


def test_a_total_group_is_not_pooled_with_its_parts():
    parts = stack(base(g="M"), base(at_risk=[100, 200, 300], g="F"))
    table = stack(parts, base(at_risk=[10_100, 10_200, 10_300], g="Total"))
    assert list(rs.worksheet(table, "pooled", by="g")["standard"][:3]) == [10_100, 10_200, 10_300]


def test_a_column_that_was_not_named_is_summed_over_with_a_note():
    table = stack(base(sex="M"), base([3, 5, 10], sex="F"))
    row = only(table)
    assert row.rate == pytest.approx(85) and row.note == "Summed over sex."
    assert "fewer rows" in only(table[1:]).note


@pytest.mark.parametrize("column", ["Cause of death", "kind"])
def test_summing_is_refused_where_it_would_count_people_twice(column):
    table = stack(
        *(
            base([n, 5, 9], at_risk=size, sex=sex, **{column: cause})
            for n, cause in enumerate(["Stroke", "Cancer"])
            for sex, size in [("M", [9, 8, 7]), ("F", [6, 5, 4])]
        )
    )
    for measure in (lambda: only(table), lambda: rs.crude_rate(table)):
        with pytest.raises(rs.RatestdError, match=f"every '{column}'.*twice"):
            measure()
    assert rs.direct_rate(table, STANDARD, by=column)["rate"].notna().all()


def test_unknown_ages_count_in_the_crude_rate_alone():
    table = stack(base(), base([4], ["Not Stated"], np.nan))
    assert rs.crude_rate(table)["rate"][0] == pytest.approx(200)
    assert only(table).rate == pytest.approx(120) and "unknown age" in only(table).note


def test_a_rate_on_another_base_never_stands_in_for_a_suppressed_count():
    assert np.isnan(only(base([None, 5, 50]).assign(rate=[0.5, 50, 500])).rate)


def test_a_nation_is_found_among_two_levels_and_several_years():
    shares = {"Nation": 10, "N": 6, "S": 4, "N1": 5, "N2": 1, "S1": 3, "S2": 1}
    table = stack(
        *(
            base([n, 5 * n, 50 * n + (name == "S2")], at_risk=n * size, geo=name, year=year)
            for name, n in shares.items()
            for year, size in [(2020, 1000), (2021, 1100)]
        )
    )
    assert rs.worksheet(table, STANDARD)["events"][0] == 20


def test_eurostats_t_is_no_stratum():
    table = stack(base(sex="M"), base(sex="F"), base([2, 10, 100], at_risk=20_000, sex="T"))
    assert rs.worksheet(table, "pooled", ["age", "sex"])["events"].sum() == 112


def test_an_odd_label_does_not_hide_an_overlap_or_itself():
    with pytest.raises(rs.RatestdError, match="overlap"):
        only(base([1] * 4, ["0-64", "65-84", "65+", "other"]), "pooled")
    assert "'Kokku'" in only(base(ages=["0-64", "65+", "Kokku"]), "pooled").note


def test_more_events_than_people_is_noted():
    assert "check the columns" in only(base(at_risk=10)).note


def test_a_reference_lends_only_the_matching_sex_or_cause():
    reference = stack(base(cause="Lung"), base([20, 100, 1000], cause="All causes"))
    assert rs.smr(base(cause="Lung"), reference)["smr"][0] == pytest.approx(1)
    result = rs.smr(stack(base(sex="F"), base(sex="M")), base(sex="F"), by="sex")
    assert list(result["smr"].isna()) == [False, True]


def test_an_unknown_class_with_no_population_is_left_out_of_a_sum():
    row = only(stack(base(origin="Hispanic"), base(at_risk=np.nan, origin="Not Stated")))
    assert row.rate == pytest.approx(120) and "unknown origin" in row.note


def test_a_list_with_a_row_for_each_person():
    people = base([0, 0, 1] * 4 + [1, 0, 0], AGES * 5, 1)
    assert only(people).rate == pytest.approx(100_000 * (0.5 * 0.2 + 0.2 * 0.8))


def test_a_stratum_that_happens_to_be_half_the_people_is_no_total():
    table = pd.DataFrame({"race": list("ABC"), "at_risk": [1000, 1000, 2000], "events": [1, 2, 5]})
    assert rs.crude_rate(table, per=1000)["rate"][0] == 2
