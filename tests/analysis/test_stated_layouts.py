"""Layouts that are saved, corrected or written by hand, and read with no guessing."""

import csv
import json
import re
import shlex
from pathlib import Path

import openpyxl
import pytest
from platform_files import as_text

import ratestd_helpers as rs
from ratestd_helpers.commands.analysis.adjust import adjust as adjusted
from ratestd_helpers.commands.analysis.request import Request
from ratestd_helpers.data.files import body, header, proposing, reshaping, roles

FILES = Path(__file__).parent / "files"
DOCS = Path(__file__).parents[2] / "docs" / "layouts.md"
CASES = list(csv.DictReader((FILES / "cases.csv").read_text(encoding="utf-8").splitlines()))
OF_THE_FILE = (
    "--age",
    "--events",
    "--at-risk",
    "--rate",
    "--rate-per",
    "--where",
    "--ages",
    "--years",
)
USUAL = ("--standard", "esp2013", "--format", "json")
PLAIN = [["age", "deaths", "population"], ["0-14", 2, 1000], ["15+", 30, 3000]]
RIGHT = 16_000 * 2 / 1000 + 84_000 * 30 / 3000
HEADED = [{"row": 1, "is": "headings"}]


def columns(*kinds):
    return [{"column": number, "is": kind} for number, kind in enumerate(kinds, 1)]


def rates(done):
    assert done.status == 0, done.err
    return sorted(row["rate"] for row in done.rows)


@pytest.fixture
def forbid_guessing(monkeypatch):
    def guess(*_):
        raise AssertionError("Something was guessed.")

    def forbid():
        for module, names in [
            (proposing, ["proposal"]),
            (header, ["find", "fit"]),
            (roles, ["assigned", "age_column", "could_be_figures"]),
            (body, ["likely_sections", "likely_merged"]),
            (reshaping, ["measure_column", "named_by_content"]),
        ]:
            for name in names:
                monkeypatch.setattr(module, name, guess)

    return forbid


@pytest.fixture
def save(tmp_path):
    def write(content, name="table.csv"):
        text = as_text(content) if isinstance(content, list) else content
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return tmp_path / name

    return write


@pytest.fixture
def state(save):
    return lambda **tables: save(json.dumps({"format": 1, "tables": tables}), "stated.json")


@pytest.mark.parametrize("case", [c for c in CASES if c["rates"]], ids=lambda case: case["name"])
def test_a_saved_layout_needs_no_options(adjust, monkeypatch, tmp_path, forbid_guessing, case):
    monkeypatch.chdir(FILES)
    words = [*shlex.split(case["arguments"]), "--format", "json"]
    layout = tmp_path / "layout.json"
    guessed = rates(adjust(*words, "--save-layout", layout))
    assert guessed == pytest.approx(sorted(map(float, case["rates"].split())), abs=0.006)
    forbid_guessing()
    pairs = zip(["", *words], words, strict=False)
    bare = [word for before, word in pairs if not {before, word} & set(OF_THE_FILE)]
    assert rates(adjust(*bare, "--layout", layout)) == guessed
    if bare != words:
        assert rates(adjust(*words, "--layout", layout)) == guessed


def test_the_example_in_the_manual(save, forbid_guessing):
    forbid_guessing()
    table, layout = re.findall(r"```\w+\n(.*?)```", DOCS.read_text(encoding="utf-8"), re.S)
    read = rs.read_table(save(table), layout=save(layout.encode("utf-16"), "layout.json"))
    assert read[["year", "district", "age", "events"]].to_numpy().tolist() == [
        [2031, "North", "0-14", 3],
        [2031, "South", "0-14", 0],
        [2032, "North", "0-14", 4],
        [2031, "North", "15+", 120],
        [2031, "South", "15+", 95],
        [2032, "North", "15+", 131],
    ]
    assert "not used: the figures in 'Incidence'" in read.attrs["remarks"][-1]


BY_HAND = {
    "worded_dates_people.xlsx": {
        "header": [{"row": 2, "is": "year"}, {"row": 3, "is": "sex"}],
        "columns": [{"column": 1, "is": "aside"}, {"column": "2-", "is": "at_risk"}],
        "sections": ["age"],
    },
    "named_header_rows.xlsx": {
        "header": [{"row": 2, "is": "year"}, {"row": 3, "is": "sex"}],
        "first_row": 5,
        "columns": [{"column": 2, "is": "age"}, {"column": "4-7", "is": "at_risk"}],
    },
}


@pytest.mark.parametrize("name", BY_HAND)
def test_a_pair_stated_by_hand(adjust, state, forbid_guessing, name):
    forbid_guessing()
    table = {"first_row": 2, "columns": columns("year", "sex", "age", "events")}
    layout = state(table=table, population=BY_HAND[name])
    pair = FILES / "sex_year_deaths.csv", "--population", FILES / name
    done = adjust(*pair, "--by", "year", "--by", "sex", "--layout", layout, *USUAL)
    assert rates(done) == pytest.approx([1124.26, 1220.01, 1255.12, 1330.26], abs=0.006)


def test_places_across_in_thousands_above_another_table(adjust, save, state, forbid_guessing):
    forbid_guessing()
    table = [
        ["", "Ash", "", "Elm", ""],
        ["x", "d", "n", "d", "n"],
        ["young", 2, 1, 4, 1],
        ["old", 30, 3, 60, 3],
        ["young", 7, 7, 7, 7],
    ]
    layout = {
        "header": [{"row": 1, "is": "label", "name": "town"}, {"row": 2, "is": "measure"}],
        "last_row": 4,
        "columns": [{"column": 1, "is": "age"}, {"column": "2-", "is": "figures"}],
        "measures": [{"label": "d", "is": "events"}, {"label": "n", "is": "at_risk", "times": 1e3}],
        "means": {"age": {"young": "0-14", "old": "15+"}},
        "keep": {"town": ["Ash"]},
    }
    words = save(table), "--layout", state(table=layout), *USUAL
    done = adjust(*words)
    assert rates(done) == pytest.approx([RIGHT]) and "figures after row 4" in done.err
    assert rates(adjust(*words, "--where", "town=Elm")) == pytest.approx([2 * RIGHT])


def test_a_refused_file_leads_to_a_layout_that_can_be_corrected(adjust, tmp_path):
    words = FILES / "two_measures.csv", "--population", FILES / "plain_people.csv", *USUAL
    last = adjust(*words).err.splitlines()[-1]
    assert "--save-layout" in last and "Your own table" in last
    layout = tmp_path / "layout.json"
    assert adjust(*words, "--save-layout", layout).status == 1
    assert "never added up" in adjust(*words, "--layout", layout).err
    chosen = adjust(*words, "--layout", layout, "--events", "Incidence")
    corrected = layout.read_text().replace(
        '"Incidence", "is": "aside"', '"Incidence", "is": "events"'
    )
    layout.write_text(corrected)
    done = adjust(*words, "--layout", layout)
    assert rates(done) == rates(chosen) == pytest.approx([1255.12], abs=0.006)
    assert "not used: the figures in 'Mortality'" in done.err
    assert "not replaced" in adjust(*words, "--save-layout", layout).err
    assert layout.read_text() == corrected


def test_no_input_is_written_over(adjust, save, state):
    table = save(PLAIN)
    layout = state(table={"header": HEADED, "columns": columns("age", "events", "at_risk")})
    before = table.read_bytes(), layout.read_bytes()
    for words in [("--save-layout", table), ("-o", layout), ("--save-layout", layout)]:
        assert "being read" in adjust(table, *USUAL, "--layout", layout, *words).err
    assert (table.read_bytes(), layout.read_bytes()) == before


@pytest.mark.parametrize(
    "headings",
    [lambda y: [f"Deaths {y}", f"Population {y}"], lambda y: [f"deaths_male_{y}", f"pop_male_{y}"]],
)
def test_a_layout_serves_next_year_unless_the_columns_move(adjust, save, tmp_path, headings):
    def of(*years):
        first = ["age", *(heading for year in years for heading in headings(year))]
        return [first, *([age, *figures * len(years)] for age, *figures in PLAIN[1:])]

    layout = tmp_path / "layout.json"
    assert adjust(save(of(2030, 2031)), *USUAL, "--by", "year", "--save-layout", layout).status == 0
    words = *USUAL, "--by", "year", "--layout", layout
    later = of(2030, 2031, 2032)
    assert rates(adjust(save(later), *words)) == pytest.approx([RIGHT] * 3)
    for moved in [
        [[7, *row] for row in later],
        [[row[0], 7 if n else "code", *row[1:]] for n, row in enumerate(later)],
        [["A title"], *later],
    ]:
        assert "does not fit the layout" in adjust(save(moved), *words).err


GOOD = {"header": HEADED, "columns": columns("age", "events", "at_risk")}


@pytest.mark.parametrize(
    ("slip", "said"),
    [
        ({"colums": []}, "\"colums\" is not known. Did you mean 'columns'"),
        ({"columns": columns("age", "event")}, "entry 2 of \"columns\".*Did you mean 'events'"),
        ({"columns": [{"column": "B", "is": "age"}]}, '"column" has to be a number from 1'),
        ({"columns": [{"column": 1}]}, '"is" is missing'),
        ({"columns": [*columns("age"), {"column": "1-", "is": "events"}]}, "column 1 twice"),
        ({"columns": columns("age", "events", "events")}, "never added up"),
        ({"columns": columns("age", "age", "events")}, "ages in 'age' and 'deaths'"),
        ({"columns": columns("age", "events", "at_risk", "rate")}, "no column 4"),
        ({"columns": []}, "no column of events"),
        ({"header": [{"row": 0, "is": "headings"}]}, '"row" has to be a whole number'),
        ({"header": [{"row": 1, "is": "label"}]}, '"name": "region"'),
        ({"header": [{"row": 1, "is": "year"}]}, "'deaths', which is no year"),
        ({"first_row": 1}, "has to come after"),
        ({"first_row": 900}, "no rows of figures"),
        ({"keep": {"sex": "Male"}}, '"keep" has to be lists'),
        ({"keep": {"sex": ["Male"]}}, "'sex' in \"keep\""),
        ({"keep": {"age": []}}, "No row"),
        ({"means": {"aeg": {"a": "b"}}}, "'aeg' in \"means\".*Did you mean 'age'"),
        ({"measures": [{"label": "Dead", "is": "events"}]}, "'Dead' in \"measures\""),
        ({"sections": ["sex"]}, "'sex' in \"sections\""),
        ({"sheets": ["One"]}, "no workbook"),
        ({"separator": "comma"}, '"separator" cannot have'),
        ({"cases": True}, "--population"),
        ('{"format": 1,\n"tables": {},}', "at line 2"),
        ('{"format": 2}', "later ratestd"),
        ('{"format": 1, "tables": {"people": {}}}', "cannot have 'people'"),
        ('{"format": 1, "format": 1}', '"format" twice'),
        ("[]", "is no layout"),
    ],
)
def test_a_slip_is_named(save, state, slip, said):
    layout = save(slip, "slip.json") if isinstance(slip, str) else state(table=GOOD | slip)
    with pytest.raises(rs.RatestdError, match=said):
        rs.read_table(save(PLAIN), layout=layout)


def test_what_a_layout_passes_over_is_never_added_up(adjust, save, state):
    table = [[*PLAIN[0], "x"], *([*row, label] for label in "AB" for row in PLAIN[1:])]
    assert "tells some rows apart" in adjust(save(table), *USUAL, "--layout", state(table=GOOD)).err
    deaths = {"header": HEADED, "columns": columns("age", "aside")}
    pair = save([row[:2] for row in PLAIN]), "--population", save(PLAIN, "people.csv")
    assert "no column of events" in adjust(*pair, *USUAL, "--layout", state(table=deaths)).err


def test_every_figure_is_used_or_set_aside(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ["Last year", 41],
        [],
        [*PLAIN[0], "Other", "Lower limit"],
        *([*row, row[1] + 5, 0.5] for row in PLAIN[1:]),
        ["Total", 32, 4000],
    ]:
        book.active.append(row)
    book.create_sheet("More").append(["North", 12])
    book.create_sheet("Notes").append([1, "A footnote"])
    book.save(tmp_path / "book.xlsx")
    done = adjusted(Request(tmp_path / "book.xlsx", standard="esp2013"))
    assert done.rates["rate"].item() == pytest.approx(RIGHT)
    assert set(done.set_aside) <= set(done.remarks)
    said = " ".join(done.set_aside)
    assert all(each in said for each in ["'More'", "'Other' and 'Lower limit'", "row 1", "row 6"])
    assert "Notes" not in said


def test_an_unread_heading_in_a_run_of_ages_is_not_lost(adjust, save):
    people = save([["age", "population"], ["0-14", 1000], ["15+", 3000]], "people.csv")
    for first, last in [("Wee ones", "65+"), ("0", "Elders")]:
        deaths = save([["place", first, "1-14", "15-64", last], ["Ash", 1, 1, 10, 20]])
        done = adjust(deaths, "--population", people, *USUAL)
        assert done.status == 1 and re.search("Wee ones|Elders", done.err)


def test_measures_are_not_added_up_nor_years_counted(adjust, save):
    kinds = ("Incidence", "Mortality")
    both = save([["x", *PLAIN[0]], *([kind, *row] for kind in kinds for row in PLAIN[1:])])
    assert "never added up" in adjust(both, *USUAL, "--years", 1).err
    assert rates(adjust(both, *USUAL, "--by", "x")) == pytest.approx([RIGHT] * 2)
    people = save(PLAIN, "people.csv")
    dated = save([["Deaths registered in", "Year", "0-14", "15+"], [2031, 2031, 2, 30]])
    assert rates(adjust(dated, "--population", people, *USUAL)) == pytest.approx([RIGHT])
    assert "holds years" in adjust(dated, "--population", people, *USUAL, "--events", "Year").err


@pytest.mark.parametrize(
    "deaths",
    [
        [["place", "0-14", "15+", "Age unknown"], ["Ash", 2, 30, 0]],
        [["place", "CountAge0To14", "CountAge15+", "CountAllAges"], ["Ash", 2, 30, 32]],
        [
            ["", "", "Marital status - total", "", "", ""],
            ["", "", "0 years", "1 year", "2-14 years", "15+ years"],
            [2031, 77, 1, 1, 0, 30],
        ],
    ],
)
def test_what_stands_beside_a_run_of_ages(adjust, save, deaths):
    people = save(
        [["year", "age", "population"], [2031, "0-14", 1000], [2031, "15+", 3000]], "p.csv"
    )
    done = adjust(save(deaths), "--population", people, "--by", "year", *USUAL)
    assert rates(done) == pytest.approx([RIGHT])


def test_ages_that_head_blocks_after_a_total_and_one_year_of_dates(save):
    table = [["", "30.06.2031", "30.06.2032"]]
    for age, people in [("Total", 40), ("0-14", 10), ("15+", 30)]:
        table += [[age], ["Ash", people, people + 1]]
    read = rs.read_table(save([["Population"], *table]), where="year=2031")
    assert read[["age", "at_risk"]].to_numpy().tolist() == [["0-14", 10], ["15+", 30]]


def test_the_date_of_the_people_chooses_the_year_of_the_events(adjust):
    pair = FILES / "years_deaths.csv", "--population", FILES / "dotted_dates_people.csv"
    done = adjust(*pair, "--where", "year=30.06.2032", *USUAL)
    assert rates(done) == pytest.approx([1124.26], abs=0.006)
