"""Tables that could give a wrong rate: each gets the right one, a caution or a refusal."""

import numpy as np
import pandas as pd
import pytest
from platform_files import as_text

import ratestd_helpers as rs

AGES = ["0-39", "40-74", "75-79", "80-84", "85+"]
WEIGHTS = np.array([47_000, 44_000, 4000, 2500, 2500])
DEATHS = np.array([30, 400, 150, 200, 500])
PEOPLE = np.array([50_000, 40_000, 4000, 3000, 2500])
RIGHT = WEIGHTS @ (DEATHS / PEOPLE)
TO_80 = WEIGHTS[:3] @ (DEATHS / PEOPLE)[:3] + 5000 * 700 / 5500
HEADER = ["age", "deaths", "population"]


def rows(*columns, ages=AGES, before=()):
    return [[*before, *row] for row in zip(ages, *columns, strict=True)]


@pytest.fixture
def run(adjust, tmp_path):
    def on(table, people=None, *options):
        (tmp_path / "table.csv").write_text(as_text(table), "utf-8")
        if people:
            (tmp_path / "people.csv").write_text(as_text(people), "utf-8")
            options += ("--population", tmp_path / "people.csv")
        return adjust(tmp_path / "table.csv", *options, "--standard", "esp2013", "--format", "json")

    return on


def rates(done):
    assert done.status == 0, done.err
    return [row["rate"] for row in done.rows]


@pytest.mark.parametrize(
    ("table", "people"),
    [
        ([HEADER[:2], *rows(DEATHS)], None),
        ([["age", "x", "y"], *rows(DEATHS, PEOPLE)], None),
        ([[*HEADER, "cases"], *rows(DEATHS, PEOPLE, DEATHS)], None),
        ([HEADER[:2], *rows(DEATHS), ["Tots", 9]], [HEADER[::2], *rows(PEOPLE)]),
    ],
)
def test_advice_guesses_no_figures_and_no_file(run, tmp_path, table, people):
    (tmp_path / "population.csv").write_text(as_text([HEADER[::2], *rows(PEOPLE)]), "utf-8")
    done = run(table, people)
    assert done.status == 1
    assert not any(word in done.err for word in ("population.csv", "age!=", "works", "guesses at"))


def test_an_example_says_what_it_guessed(run):
    done = run([["age", "Deaths 2016-20", "population"], *rows(DEATHS, PEOPLE)])
    assert "guesses at --years" in done.err


def test_a_tiny_area_with_events_and_no_people_costs_only_its_own_rate(run):
    table = [["area", *HEADER], *rows(DEATHS, PEOPLE, before=["Main"])]
    tiny = rows([0, 0, 0, 0, 3], [10, 10, 10, 10, 0], before=["Isle"])
    (whole,) = run(table + tiny).rows
    assert whole["rate"] == pytest.approx(
        WEIGHTS @ ((DEATHS + [0, 0, 0, 0, 3]) / (PEOPLE + [10, 10, 10, 10, 0]))
    )
    assert "row 11" in whole["note"] and "left out" not in whole["note"]
    assert rates(run(table + tiny, None, "--by", "area")) == [pytest.approx(RIGHT), None]
    for lost in ([300, 0], [3, ""]):
        (whole,) = run([*table, *tiny[:-1], ["Isle", "85+", *lost]]).rows
        assert whole["rate"] is None and "row 11" in whole["note"]


def test_a_tiny_area_may_have_no_row_for_its_missing_people(run):
    deaths = [
        ["area", *HEADER[:2]],
        *rows(DEATHS, before=["A"]),
        *rows([0] * 4 + [3], before=["B"]),
    ]
    people = [["area", *HEADER[::2]], *rows(PEOPLE, before=["A"])]
    assert rates(run(deaths, people + rows([5] * 5, before=["B"])[:4])) == [
        pytest.approx(RIGHT + 3, abs=1)
    ]
    assert rates(run(deaths, people + rows(PEOPLE, before=["B"])[:4])) == [None]


def test_a_death_past_the_last_person_joins_the_band_below():
    table = pd.DataFrame(
        {
            "g": [*"AAABBB"],
            "age": ["0-89", "90-94", "95+"] * 2,
            "events": [900, 20, 1] * 2,
            "at_risk": [99_000, 100, 0, 99_000, 100, 2],
        }
    )
    standard = table[:3].assign(at_risk=[99_000, 800, 200])[["age", "at_risk"]]
    found = rs.direct_rate(table, standard, by="g", per=100_000)
    assert list(found["rate"]) == pytest.approx([900 + 210, 900 + 160 + 100])
    assert "from 90 were joined" in found["note"][0] and not found["note"][1]


def test_a_difference_of_no_events_has_no_limits():
    table = pd.DataFrame({"g": [*"AB"], "age": "0-4", "events": 0, "at_risk": 100})
    row = rs.rate_difference(table, "esp2013", by="g", against="A").iloc[1]
    assert row["difference"] == 0 and row[["lower", "upper"]].isna().all()
    assert "neither group" in row["note"]


@pytest.mark.parametrize(
    ("table", "people"),
    [
        ([HEADER, *rows(DEATHS, PEOPLE / 1000)], None),
        ([HEADER, *rows(DEATHS // 20, PEOPLE / 1000)], None),
        ([HEADER, *rows(DEATHS * 2 + 2000 * (PEOPLE > 9999) * 3, PEOPLE)], None),
        ([["age", "Deaths 1 March 2031", "population"], *rows(DEATHS, PEOPLE)], None),
        ([["age", "Deaths 1 March 2031"], *rows(DEATHS)], [HEADER[::2], *rows(PEOPLE)]),
        (
            [
                ["month", *HEADER[:2]],
                *rows(DEATHS, before=["2031M01"]),
                *rows(DEATHS, before=["2031M02"]),
            ],
            [HEADER[::2], *rows(PEOPLE)],
        ),
    ],
)
def test_an_implausible_rate_says_so_in_its_row(run, table, people):
    assert "implausibl" in run(table, people).rows[0]["note"]


def test_one_month_of_a_table_is_not_taken_for_a_year(run):
    table = [["month", *HEADER]]
    for month in ("2031M01", "2031M02"):
        table += rows(DEATHS, PEOPLE, before=[month])
    for options in [("--by", "month"), ("--where", "month=2031M01")]:
        assert "implausibl" in run(table, None, *options).rows[0]["note"]


def test_subtotals_and_an_earlier_open_band(run):
    ages = [*AGES, "75+", "80+", "0-74"]
    deaths = [["area", *HEADER[:2]], *rows(DEATHS, before=["A"]), *rows(DEATHS, before=["B"])]
    full = rows([*PEOPLE, 9500, 5500, 90_000], ages=ages, before=["A"])
    early = rows([*PEOPLE[:3], ":", ":", 9500, 5500, ":"], ages=ages, before=["B"])
    people = [["area", *HEADER[::2]], *full, *early]
    assert rates(run([HEADER, *rows(DEATHS, PEOPLE), ["80+", 700, 5500]])) == pytest.approx([RIGHT])
    assert rates(run(deaths[:6], people[:9])) == pytest.approx([RIGHT])
    for options in [(), ("--ages", "0,40,75,80+")]:
        done = run(deaths, people, "--by", "area", *options)
        assert rates(done) == pytest.approx([TO_80] * 2) and "'75+'" in done.err
    assert "end at 80+" in run(deaths, people, "--by", "area").rows[0]["note"]
    people[6][-1] = 20_000
    for options in [(), ("--ages", "0,40,75+")]:
        assert "overlap" in run(deaths, people, "--by", "area", *options).err


def test_empty_cells_after_a_groups_last_band_need_the_users_word(run):
    deaths = [["area", *HEADER[:2]], *rows(DEATHS, before=["A"]), *rows(DEATHS, before=["B"])]
    people = [["area", *HEADER[::2]], *rows(PEOPLE, before=["A"])]
    people += rows([*PEOPLE[:3], 5500, ""], before=["B"])
    assert rates(run(deaths, people, "--by", "area")) == [pytest.approx(RIGHT), None]
    stated = run(deaths, people, "--by", "area", "--ages", "0,40,75,80+")
    assert rates(stated) == pytest.approx([TO_80] * 2)


def test_stated_ages_give_an_unread_label_the_band_left_over(run):
    table = [HEADER, *rows(DEATHS, PEOPLE, ages=["The young", *AGES[1:]])]
    assert "The young" in run(table).err
    assert rates(run(table, None, "--ages", "0,40,75,80,85+")) == pytest.approx([RIGHT])


@pytest.mark.parametrize(
    "form", ["%Y-%m-%d", "%d/%m/%Y", "%d %B %Y", "%Y%m%d", "%d/%m/%y", "%d%b%Y"]
)
def test_dated_cases_against_people_by_year(run, form):
    days = pd.to_datetime(["2031-03-15", "2031-11-02", "2033-01-20"]).strftime(form)
    cases = [["id", "date of birth", "date of death", "age"]]
    cases += [[f"c{n}", "1940-01-01", day, 90] for n, day in enumerate(days)]
    people = [["year", *HEADER[::2]]]
    for year in range(2030, 2035):
        people += rows(PEOPLE * (year - 2029), before=[f"30.06.{year}" if "/" in form else year])
    assert rates(run(cases, people, "--by", "year")) == pytest.approx([2 / 2, 0, 1 / 4])
    assert rates(run(cases, people)) == pytest.approx([3 / 9])


def test_dates_that_a_spreadsheet_wrote_as_numbers(run):
    cases = [["id", "date", "age"], ["a", 47900, 90], ["b", 48300, 90]]
    people = [["year", *HEADER[::2]], *rows(PEOPLE, before=[2031]), *rows(PEOPLE, before=[2032])]
    assert rates(run(cases, people, "--by", "year")) == pytest.approx([1, 1])


def test_doubtful_dates_are_refused(run):
    cases = [["id", "died", "registered", "age"], ["a", "2031-12-30", "2032-01-04", 90]]
    people = [["year", *HEADER[::2]], *rows(PEOPLE, before=[2031]), *rows(PEOPLE, before=[2032])]
    assert "years differ" in run(cases, people).err
    twice = [people[0], *rows(PEOPLE, before=["1.1.2031"]), *rows(PEOPLE, before=["1.7.2031"])]
    deaths = [["year", *HEADER[:2]], *rows(DEATHS, before=[2031])]
    assert "several populations" in run(deaths, twice).err


def test_ages_that_all_begin_with_the_same_letters(run):
    table = [
        ["age", "Faelle", "Wohnbevoelkerung"],
        *rows(DEATHS, PEOPLE, ages=[f"T{a}" for a in AGES]),
    ]
    assert rates(run(table)) == pytest.approx([RIGHT])


def test_events_of_several_places_over_people_of_unnamed_places_are_cautioned(run):
    deaths = [["Estado", *HEADER[:2]], *rows(DEATHS, before=["Sul"]), *rows(DEATHS, before=["Mar"])]
    people = [HEADER[::2], *rows(PEOPLE)]
    assert "those of Sul and Mar together" in run(deaths, people).rows[0]["note"]
    one = run(deaths, people, "--where", "Estado=Sul")
    assert rates(one) == pytest.approx([RIGHT]) and "together" not in one.rows[0]["note"]


@pytest.mark.parametrize("codes", [("W01", "W02"), ("W06000001", "W06000002"), ("F1", "M1")])
def test_an_areas_code_is_no_sex_and_no_week(run, codes):
    places = list(zip(codes, ["Ash", "Elm"], strict=True))
    deaths = [["Area code", "Area", "Sex", "All ages", *AGES]]
    people = [["District", "Age", "Male", "Female"]]
    for code, place in places:
        deaths += [[code, place, sex, DEATHS.sum(), *DEATHS] for sex in ("Males", "Females")]
        people += rows(PEOPLE, PEOPLE, before=[place])
    assert rates(run(deaths, people)) == pytest.approx([RIGHT])
    assert rates(run(deaths, people, "--by", "area")) == pytest.approx([RIGHT] * 2)


def test_a_heading_with_a_sex_and_a_year_gives_both(run):
    headings = ["age", "Males 2030", "Females 2030", "Males 2031", "Females 2031"]
    people = [["age", "Males", "Females"], *rows(PEOPLE, PEOPLE)]
    done = run([headings, *rows(DEATHS, DEATHS, DEATHS, DEATHS)], people, "--by", "sex")
    assert rates(done) == pytest.approx([RIGHT] * 2)


def test_a_place_that_the_files_name_differently_is_given_a_remedy(run):
    deaths = [["area", *HEADER[:2]], *rows(DEATHS, before=["Ash"]), *rows(DEATHS, before=["Elm"])]
    people = [["area", *HEADER[::2]], *rows(PEOPLE, before=["Ash"])]
    done = run(deaths, [*people, *rows(PEOPLE, before=["Elm UA"])], "--by", "area")
    assert rates(done) == [pytest.approx(RIGHT), None]
    assert "no people for 'Elm' in 'area'. If it has them under another name" in done.err


def test_each_sex_may_begin_with_a_column_of_all_ages(run):
    gap = [""] * len(AGES)
    header = [["", "Males", *gap, "Females", *gap], ["Area", *["All ages", *AGES] * 2]]
    deaths = [*header, ["Ash", *[DEATHS.sum(), *DEATHS] * 2]]
    people = [["age", "Males", "Females"], *rows(PEOPLE, PEOPLE)]
    assert rates(run(deaths, people, "--by", "sex")) == pytest.approx([RIGHT] * 2)


def by_sex(heading, male, female, labels=("Male", "Female")):
    return [
        ["sex", "age", heading],
        *rows(male, before=labels[:1]),
        *rows(female, before=labels[1:]),
    ]


def test_events_of_one_sex_get_that_sexs_people(run):
    deaths = [["age", "Male deaths"], *rows(DEATHS)]
    assert rates(run(deaths, by_sex("population", PEOPLE, 2 * PEOPLE))) == pytest.approx([RIGHT])
    assert "of males only" in run(deaths, [HEADER[::2], *rows(PEOPLE)]).rows[0]["note"]


def test_a_title_that_names_one_sex_gives_a_caution(run):
    deaths = [["Deaths of women"], [], HEADER[:2], *rows(DEATHS)]
    assert "of females only" in run(deaths, by_sex("population", PEOPLE, PEOPLE)).rows[0]["note"]


@pytest.mark.parametrize("codes", [("H", "M"), ("H", "F"), (1, 2)])
def test_sexes_in_codes_join_sexes_in_words(run, codes):
    deaths = by_sex("deaths", DEATHS, DEATHS)
    people = by_sex("population", PEOPLE, 2 * PEOPLE, codes)
    done = run(deaths, people, "--by", "sex")
    assert rates(done) == pytest.approx([RIGHT, RIGHT / 2])
    assert ("1 as male" in (done.rows[0]["note"] or "")) == (codes == (1, 2))
    if "M" in codes:
        assert "Use the same sex" in run(deaths, people, "--where", "sex=M").err
    if "H" in codes:
        assert rates(run(deaths, people, "--where", "sex=male")) == pytest.approx([RIGHT])


def test_causes_that_may_overlap_are_not_added_in_silence(run):
    deaths = [["cause", *HEADER[:2]], *rows(DEATHS // 3, before=["C33-C34 Lung"])]
    people = [HEADER[::2], *rows(PEOPLE)]
    with_all = run([*deaths, *rows(DEATHS, before=["A00-Y89 All causes"])], people)
    assert rates(with_all) == pytest.approx([RIGHT])
    nested = run([*deaths, *rows(DEATHS, before=["C00-C97 Cancer"])], people)
    assert "includes another" in nested.rows[0]["note"]


def test_groups_lose_their_footnotes_and_go_by_either_files_heading(run):
    names = {"Ash [note 2]": "Ash", "Elm*": "Elm", "Zone (1)": "Zone (1)", "Zone (2)": "Zone (2)"}
    deaths = [["area", *HEADER[:2]]]
    people = [["Council", *HEADER[::2]]]
    for marked, plain in names.items():
        deaths += rows(DEATHS, before=[marked])
        people += rows(PEOPLE, before=[plain])
    done = run(deaths, people, "--by", "Council")
    assert [row["Council"] for row in done.rows] == list(names.values())
    assert rates(done) == pytest.approx([RIGHT] * 4)
    assert rates(run(deaths, people, "--where", "area=Ash")) == pytest.approx([RIGHT])


def test_a_run_of_years_is_offered_its_middle_years_people(run):
    deaths = [["period", *HEADER[:2]], *rows(3 * DEATHS, before=["2019-2021"])]
    people = [["year", *HEADER[::2]]]
    for n, year in enumerate([2019, 2020, 2021]):
        people += rows(PEOPLE + 100 * (n - 1), before=[year])
    refusal = run(deaths, people).err
    assert "--where year=2020" in refusal and "--years 3" in refusal
    assert rates(run(deaths, people, "--where=year=2020", "--years=3")) == pytest.approx([RIGHT])
    assert "too high" in run(deaths, people, "--where=year=2020").rows[0]["note"]
