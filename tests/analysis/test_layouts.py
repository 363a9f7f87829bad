"""One table in the layouts that agencies publish, and the tables that can be read in two ways."""

import io
import itertools
import os
import random
import shlex
import zipfile
from html import escape
from types import SimpleNamespace

import openpyxl
import pandas as pd
import pytest
import xlwt
from platform_files import as_text

import ratestd_helpers as rs
from ratestd_helpers.data.files import bulk, source

AGES, WEIGHTS = ["0-14", "15-44", "45-64", "65+"], [16_000, 38_000, 26_500, 19_500]
SEXES, YEARS = ["Male", "Female"], [2020, 2021]
CELLS = list(itertools.product(SEXES, YEARS, AGES))
_chance = random.Random(1)
PEOPLE = {cell: 2 * _chance.randint(4000, 30_000) for cell in CELLS}
DEATHS = {cell: _chance.randint(20, 90) * (1 + AGES.index(cell[2])) for cell in CELLS}
RIGHT = sorted(
    sum(w * DEATHS[s, y, a] / PEOPLE[s, y, a] for a, w in zip(AGES, WEIGHTS, strict=True))
    for s in SEXES
    for y in YEARS
)
USUAL = ("--standard", "esp2013", "--format", "json")
BY = ("--by", "sex", "--by", "year")
LONG = [
    ["sex", "year", "age", "deaths", "population"],
    *([*c, DEATHS[c], PEOPLE[c]] for c in CELLS),
]
GERMAN = ["unter 15 Jahre", "15 bis unter 45 Jahre", "45 bis unter 65 Jahre", "65 Jahre und mehr"]


@pytest.fixture
def save(tmp_path):
    def write(content, name="table.csv"):
        data = as_text(content) if isinstance(content, list) else content
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return tmp_path / name

    return write


def rates(result):
    assert result.status == 0, result.err
    return sorted(row["rate"] for row in result.rows)


def years_across(figures):
    rows = [[s, a, *(figures[s, y, a] for y in YEARS)] for s in SEXES for a in AGES]
    return [
        ["Table 3, for 2020 and 2021"],
        [],
        ["Gender", "Age group", *YEARS],
        *rows,
        ["1", "See the notes, which say more than this."],
    ]


def ages_across(figures):
    rows = [["", *GERMAN, "Insgesamt"]]
    for sex, word in zip(SEXES, ["männlich", "weiblich"], strict=True):
        own = [[figures[sex, y, a] for a in AGES] for y in YEARS]
        rows += [[word], *([y, *each, sum(each)] for y, each in zip(YEARS, own, strict=True))]
    return as_text(rows, ";")


def sexes_across(figures):
    rows = [
        ["Year", "Age", *SEXES],
        *([y, a, *(f"{figures[s, y, a]}.00" for s in SEXES)] for y in YEARS for a in AGES),
    ]
    return "A title, in words\n\n" + "\n".join(
        "".join(f"{cell:>12}" for cell in row) for row in rows
    )


def two_rows_across(figures):
    rows = [[a, *(figures[s, y, a] for y in YEARS for s in SEXES)] for a in AGES]
    return [["", 2020, "", 2021, ""], ["Age", "Men", "Women", "Men", "Women"], *rows]


def nested_headings(figures):
    rows = [["Age", "Number"]]
    for year in YEARS:
        rows.append([year])
        for sex in SEXES:
            rows += [[f"{sex}s"], *([a, figures[sex, year, a]] for a in AGES)]
    return rows


def packed(figures):
    codes = dict(zip(AGES, ["Y_LT15", "Y15-44", "Y45-64", "Y_OPEN"], strict=True))
    rows = [
        f"NR,{s[0]},{codes[a]},QX\t{figures[s, 2021, a]} p\t{figures[s, 2020, a]} "
        for s in SEXES
        for a in AGES
    ]
    return "\n".join(["unit,sex,age,geo\\TIME_PERIOD\t2021 \t2020 ", *rows])


def by_region(figures):
    halves = [("North", 0.5), ("South", 0.5), ("Country", 1)]
    rows = [[r, y, s[0], f"[{a}]", figures[s, y, a] * n] for r, n in halves for s, y, a in CELLS]
    return [["Region", "TIME_PERIOD", "Sex", "Age", "OBS_VALUE"], *rows]


HALVES = [
    years_across,
    ages_across,
    sexes_across,
    two_rows_across,
    nested_headings,
    packed,
    by_region,
]


@pytest.mark.parametrize(
    ("first", "second"), [*itertools.product(HALVES, HALVES)], ids=lambda f: f.__name__
)
def test_two_files_in_any_two_layouts(adjust, save, first, second):
    people = save(second(PEOPLE), "people.csv")
    result = adjust(save(first(DEATHS)), "--population", people, *BY, *USUAL)
    assert rates(result) == pytest.approx(RIGHT) and "joined on" in result.err


def xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(out := io.BytesIO())
    return out.getvalue()


def xls(rows):
    sheet = (book := xlwt.Workbook()).add_sheet("Table")
    for n, row in enumerate(rows):
        for m, cell in enumerate(row):
            sheet.write(n + 2, m + 1, cell)
    book.save(out := io.BytesIO())
    return out.getvalue()


def ods(rows):
    def cell(value):
        if isinstance(value, str):
            return (
                "<table:table-cell "
                f'office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
            )
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"'
        for n in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Table">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return out.getvalue()


BOTH = {"Deaths": DEATHS, "Population": PEOPLE}
WHOLE = {
    "xls": (xls(LONG), BY),
    "ods": (ods(LONG), BY),
    "no header": (LONG[1:], ("--by", 1, "--by", 2, "--age", 3, "--events", 4, "--at-risk", 5)),
    "a measure column": (
        [
            ["sex", "year", "age", "Indicator", "Unit", "VALUE", "STATUS"],
            *([*c, "Number of deaths", "units", DEATHS[c], ""] for c in CELLS),
            *([*c, "Mid-year population", "thousands", PEOPLE[c] / 1000, "E"] for c in CELLS),
        ],
        BY,
    ),
    "measures and years across": (
        [
            ["sex", "age", "item", *YEARS],
            *(
                [s, a, m, *(f[s, y, a] for y in YEARS)]
                for m, f in BOTH.items()
                for s in SEXES
                for a in AGES
            ),
        ],
        BY,
    ),
    "compound headings": (
        [
            ["age", *(f"{m}_{s}_{y}".lower() for m in BOTH for s in SEXES for y in YEARS)],
            *(
                [a, *(f[s, y, a] for f in BOTH.values() for s in SEXES for y in YEARS)]
                for a in AGES
            ),
        ],
        BY,
    ),
    "a sheet for each sex": (
        xlsx(
            {"Notes": [["Read me"]]}
            | {s: [r[1:] for r in LONG if r[0] in ("sex", s)] for s in SEXES}
        ),
        (*BY, "--sheet", "Male", "--sheet", "Female"),
    ),
    "years before the labels": (
        [
            [*YEARS, "item", "sex", "age"],
            *(
                [*(f[s, y, a] for y in YEARS), m, s, a]
                for m, f in BOTH.items()
                for s in SEXES
                for a in AGES
            ),
        ],
        BY,
    ),
    "names in two spellings": (
        [LONG[0], *([r[0].upper() if r[2] == "65+" else r[0], *r[1:]] for r in LONG[1:])],
        BY,
    ),
    "a thousand footnotes": ([*LONG, *([n, "A note, in several words."] for n in range(1000))], BY),
}


@pytest.mark.parametrize("name", WHOLE)
def test_one_file_in_another_layout(adjust, save, name):
    content, options = WHOLE[name]
    result = adjust(save(content), *options, *USUAL)
    assert rates(result) == pytest.approx(RIGHT) and len(result.err.splitlines()) < 6


def test_one_workbook_holds_both_files_of_a_pair(adjust, save):
    book = save(xlsx({"Population": years_across(PEOPLE), "Deaths": years_across(DEATHS)}))
    assert rates(adjust(book, "--population", book, *BY, *USUAL)) == pytest.approx(RIGHT)


def test_a_list_of_cases_counts_the_people_of_a_place_that_had_none(adjust, save):
    cases = [["case_no", "date", "town", "age", "weight"]]
    cases += [
        [n + 7, "2021-03-0" + str(n + 1), town, age, 60 + n]
        for n, (town, age) in enumerate([("Ash", 70), ("ASH", 81.5), ("Élm", 3), ("Élm", "")])
    ]
    people = [
        ["Place", "Year", "Age", "Residents"],
        *([t, y, a, y] for t in ("Ash", "Elm", "Oak") for y in YEARS for a in AGES),
    ]
    result = adjust(save(cases), "--population", save(people, "people.csv"), "--by", "town", *USUAL)
    assert rates(result) == pytest.approx([0, 16_000 / 2021, 2 * 19_500 / 2021])
    assert "unknown age" in result.rows[1]["note"]


def test_a_withheld_count_is_never_0_in_a_band_that_is_merged(adjust, save):
    deaths = [["age", "deaths"], ["0-4", "<5"], ["5-14", 9], ["15+", 90]]
    people = save([["age", "population"], ["0-14", 900], ["15+", 9000]], "people.csv")
    (row,) = adjust(save(deaths), "--population", people, *USUAL).rows
    assert row["rate"] is None and "row 2" in row["note"]
    assert rates(
        adjust(save(deaths), "--population", people, "--nil", "<5", *USUAL)
    ) == pytest.approx([1000])


def bands(labels, heading=("age", "deaths", "population")):
    """Deaths rise, and people thin out, as they do up to old age."""
    count = len(labels)
    sizes = [round(9000 * (1 - 0.85 * (n / count) ** 3)) for n in range(count)]
    return [
        heading,
        *(
            [x, 1 + round(size * 0.15 * (n / count) ** 7), size]
            for n, (x, size) in enumerate(zip(labels, sizes, strict=True))
        ),
    ]


FIVES = [*(f"{n}-{n + 4}" for n in range(0, 85, 5)), "85+"]
SINGLES = bands([*range(90), "90+"])
SINGLES[-1][1:] = [1400, 7000]
ONE = [row[2:] for row in LONG[:5]]
TWO_WAYS = {
    "codes from 1": (bands(range(1, 19)), bands(FIVES), "codes"),
    "codes from 0": (bands(range(18)), bands(FIVES), "codes"),
    "a last year that is open": ([*SINGLES[:-1], [90, 1400, 7000]], SINGLES, "everyone older"),
    "first years that end early": (
        bands(range(0, 70, 5)),
        bands([*FIVES[:13], "65+"]),
        "first years",
    ),
    "people who end early": (
        [*bands(FIVES[:16]), ["80-84", 30, 0], ["85+", 40, 0]],
        [*bands(FIVES[:16])[:-1], ["75+", bands(FIVES[:16])[-1][1] + 70, bands(FIVES[:16])[-1][2]]],
        "no people",
    ),
    "quarters": (
        [
            ["when", *ONE[0]],
            *([f"2021Q{q}", a, d / 4, p + 2 * q - 5] for q in (1, 2, 3, 4) for a, d, p in ONE[1:]),
        ],
        ONE,
        "same people twice",
    ),
    "causes": (
        [["kind", *ONE[0]], *([k, a, d / 2, p] for k in "AB" for a, d, p in ONE[1:])],
        ONE,
        "same people twice",
    ),
    "five years": (
        [["age", "Deaths, 2016-20", "Population"], *([a, 5 * d, p] for a, d, p in ONE[1:])],
        ONE,
        "5 years",
    ),
    "a subtotal": ([*ONE, ["Under 65", 1, 1]], ONE, "overlap"),
    "rates": (
        [["Rates per 1,000 people"], ["Age", 2021], *([a, 1000 * d / p] for a, d, p in ONE[1:])],
        ONE,
        "base",
    ),
}


@pytest.mark.parametrize("name", TWO_WAYS)
def test_a_doubtful_table_is_refused_with_the_command_that_settles_it(adjust, save, name):
    doubtful, meant, cause = TWO_WAYS[name]
    options = ("--standard", "who2000", "--format", "json")
    refused = adjust(save(doubtful, "it's a table.csv"), *options)
    assert refused.status == 1 and cause in refused.err
    settled = adjust(*shlex.split(refused.err.splitlines()[-1])[2:])
    assert rates(settled) == pytest.approx(rates(adjust(save(meant), *options)))


@pytest.mark.parametrize(
    "table",
    [
        [
            ["age", "deaths", "population"],
            *([n, 4 + n + 90 * (n == 0), 9000 + 7 * n] for n in range(20)),
        ],
        [["age", "deaths", "population"], *([n, 4 + n, 9000 - 7 * n] for n in range(1, 20))],
        bands(range(85)),
        [*bands(range(105)), [105, 1, 0]],
        [["year", *ONE[0]], *([y, *row] for y in ("2019-20", "2020-21") for row in ONE[1:])],
        [["month", "age", "deaths", "person-years"], *([m, *r] for m in (1, 2) for r in ONE[1:])],
        [["age", "Deaths 2016-2020", "Person-years"], *ONE[1:]],
    ],
)
def test_an_ordinary_table_is_not_refused(adjust, save, table):
    assert rates(adjust(save(table), "--standard", "who2000", "--format", "json"))[0] > 0


def test_the_second_file_may_be_doubtful_too(adjust, save):
    table, deaths = save(ONE), save([row[:2] for row in ONE], "deaths.csv")
    right = rates(adjust(table, *USUAL))
    twice = [["set", "age", "weight"], *(["Ours", *r] for r in zip(AGES, WEIGHTS, strict=True))]
    twice += [["Theirs", age, 1] for age in AGES]
    yearly = [
        ["year", "age", "population"],
        *([y, a, p * (y - 2019) / 2] for y in YEARS for a, _, p in ONE[1:]),
    ]
    for words in [
        (table, "--standard", save(twice, "standards.csv")),
        (deaths, "--standard", "esp2013", "--population", save(yearly, "population.csv")),
    ]:
        command = adjust(*words, "--format", "json").err.splitlines()[-1]
        assert rates(adjust(*shlex.split(command)[2:])) == pytest.approx(right)
    sexes = save([row[:1] + row[2:4] for row in LONG], "sexes.csv")
    assert "by 'sex'" in adjust(sexes, "--population", table, "--by", "sex", *USUAL).err


@pytest.mark.parametrize(
    ("where", "count", "said"),
    [
        (["sex=m"], 8, ""),
        (["year=2021-2030", "sex!=Male"], 4, ""),
        (["age=15-64", "year=2020", "year=2021"], 8, ""),
        ({"age": "<45"}, 8, ""),
        ("age=0-74", 0, "cut the band '65\\+'"),
        ("sex=Mail", 0, "Did you mean 'Male'"),
        ("yeer=2020", 0, "Did you mean 'year'"),
        ("year>2020", 0, "no condition"),
    ],
)
def test_rows_are_chosen(save, where, count, said):
    if count:
        assert len(rs.read_table(save(LONG), where=where)) == count
    else:
        with pytest.raises(rs.RatestdError, match=said):
            rs.read_table(save(LONG), where=where)


@pytest.mark.parametrize(
    "last",
    [
        ["Male", 2022, "0-14", "Suppressed", "1,000"],
        ["Male", 2022, "0-14", 1, "41.000"],
        ["Source: a register", "", "", "", "", "", "x"],
        ["007", 2022, "65+", "", 2.5],
        [],
    ],
)
def test_a_large_file_is_read_as_a_small_one_is(save, monkeypatch, last):
    file = save([["A title"], LONG[0], *LONG[1:] * 20, last])

    def read():
        try:
            return rs.read_table(file).to_csv()
        except rs.RatestdError as problem:
            return str(problem)

    small = read()
    monkeypatch.setattr(bulk, "LARGE", 10), monkeypatch.setattr(bulk, "CHUNK", 100)
    assert read() == small
    with monkeypatch.context() as browser:
        browser.setattr(bulk, "sys", SimpleNamespace(platform="emscripten"))
        assert read() == small
    monkeypatch.setattr(source, "MOST_ROWS", 150)
    assert "too large" in read()


@pytest.mark.parametrize("seed", range(int(os.environ.get("RATESTD_LAYOUTS", "60"))))
def test_a_damaged_layout_gets_a_result_or_a_message(adjust, save, seed):
    chance = random.Random(seed)
    made = chance.choice([*HALVES, lambda _: LONG])(DEATHS)
    rows = (
        [list(row) for row in made] if isinstance(made, list) else [[x] for x in made.splitlines()]
    )
    odd = [
        "",
        "Total",
        "2020",
        "Male",
        "age",
        "85+",
        "-",
        "0",
        "1,5",
        "deaths",
        "rate",
        "<1",
        "9" * 30,
    ]
    for _ in range(chance.randint(1, 4)):
        row = chance.choice(rows[:6] if chance.random() < 0.6 else rows)
        place = chance.randrange(len(row) + 1)
        row[place : place + chance.randint(0, 1)] = [chance.choice(odd)] * chance.randint(0, 1)
    damaged = save(rows if isinstance(made, list) else "\n".join("\t".join(row) for row in rows))
    other = save(chance.choice(HALVES)(PEOPLE), "people.csv")
    words = chance.choice(
        [[damaged], [damaged, "--population", other], [other, "--population", damaged]]
    )
    result = adjust(*words, *chance.choice([BY, ()]), *USUAL)
    assert result.rows or result.err.strip()


def test_smrs_differences_a_figure_and_a_workbook(adjust, save, tmp_path):
    table = save([LONG[0], *(["=1+1" if r[0] == "Male" else r[0], *r[1:]] for r in LONG[1:])])
    frame, reference = pd.read_csv(table), save(ONE, "reference.csv")
    rows = adjust(
        table, "--reference", reference, *BY, "--format", "json", "--figure", tmp_path / "f.svg"
    ).rows
    assert rows[0]["smr"] == pytest.approx(1) and "SMR" in (tmp_path / "f.svg").read_text("utf-8")
    assert [row["smr"] for row in rows] == pytest.approx(
        list(rs.smr(frame, reference, by=["sex", "year"])["smr"])
    )
    first, second = adjust(table, "--by", "sex", "--against", "Female", *USUAL).rows
    assert first["difference"] == pytest.approx(first["rate"] - second["rate"])
    assert first["difference_lower"] < first["difference"] < first["difference_upper"]

    assert adjust(table, "--by", "sex", *USUAL[:2], "-o", tmp_path / "out.xlsx").status == 0
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    label, _, rate, *_ = book["Results"][4]
    assert (label.value, label.data_type, rate.value) == ("=1+1", "s", pytest.approx(first["rate"]))
    assert book["Method"].row_dimensions[4].height > 30  # the method takes three lines
    about = " ".join(str(cell) for row in book["Method"].values for cell in row)
    assert (
        "Direct standardization" in about
        and "European" in about
        and book["Worksheet"].max_row == 11
    )


def test_codes_that_both_tables_share_are_matched_as_they_are():
    table = pd.DataFrame({"age": [1, 2, 3], "events": [1, 20, 90], "at_risk": [9_000, 6_000, 900]})
    assert rs.smr(table, table)["smr"][0] == pytest.approx(1)
    own = table[["age", "at_risk"]]
    assert rs.direct_rate(table, own, per=15_900)["rate"][0] == pytest.approx(111)


def test_single_years_made_by_hand_may_have_a_rate_that_soars():
    ages = range(10, 25)
    table = pd.DataFrame(
        {"age": ages, "at_risk": 10_000, "events": [1.6**n // 1 for n in range(15)]}
    )
    weights = rs.load("who2000")["at_risk"][10:25].to_numpy()
    right = 10 * (table["events"] * weights).sum() / weights.sum()
    assert rs.direct_rate(table, "who2000", per=100_000)["rate"].item() == pytest.approx(right)
    with pytest.raises(rs.RatestdError, match="codes for bands"):
        rs.direct_rate(table.assign(at_risk=range(15_000, 0, -1000)), "who2000")
