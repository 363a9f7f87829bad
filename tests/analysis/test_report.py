"""The report that `ratestd adjust` writes as a web page and as a workbook."""

import re
import subprocess
import sys
from dataclasses import replace
from html import unescape

import numpy as np
import openpyxl
import pandas as pd
import pytest

import ratestd_helpers as rs
from ratestd_helpers.commands.analysis import adjust as analysis
from ratestd_helpers.commands.analysis.reporting import cautions, finding, methods
from ratestd_helpers.commands.analysis.reporting.comparison import compare
from ratestd_helpers.commands.analysis.reporting.terms import FULL_NAMES, Terms
from ratestd_helpers.commands.analysis.request import Request
from ratestd_helpers.rates.standards import BUILT_IN, OWN

AGES = ["0-14", "15-44", "45-64", "65-74", "75+"]
RATES = np.array([3, 10, 60, 200, 800]) / 10_000
RISKS = {"North": 1.4, "East": 1.0, "South": 0.6, "West": 1.0}
VERDICTS = ["Higher", "No clear difference", "Lower", "No clear difference"]


def areas(times=1.0, **labels):
    rng = np.random.default_rng(1)
    parts = []
    for area, risk in RISKS.items():
        people = rng.integers(9_000, 10_000, len(AGES))
        deaths = (people * RATES * risk * times).round().astype(int)
        parts.append(pd.DataFrame({"area": area, "age": AGES, "deaths": deaths, "people": people}))
    return pd.concat(parts, ignore_index=True).assign(**labels)


def added(table, name):
    sums = table.groupby("age", sort=False)[["deaths", "people"]].sum()
    return sums.reset_index().assign(area=name)


def rate_of(table):
    return rs.direct_rate(added(table, ""), "esp2013", at_risk="people")["rate"].item()


@pytest.fixture
def file(tmp_path):
    return tmp_path / "table.csv"


@pytest.fixture
def terms_of(file):
    def run(table, **options):
        table.to_csv(file, index=False)
        usual = {"by": ["area"], "standard": None if "reference" in options else "esp2013"}
        adjusted = analysis.adjust(Request(file, **usual | options))
        return Terms(adjusted, compare(adjusted))

    return run


TABLE = areas()
UPPER, LOWER = TABLE[:10], TABLE[10:]
WITH_TOTALS = {
    "none": ([TABLE], "all areas together"),
    "named": ([TABLE, added(TABLE, "Total")], "Total"),
    "a country": ([UPPER, added(TABLE, "Scotland"), LOWER], "Scotland"),
    "a named part": ([TABLE, added(UPPER, "Upper total")], "all areas together"),
    "regions": ([added(UPPER, "Up"), UPPER, added(LOWER, "Down"), LOWER], "all areas together"),
    "uneven levels": ([added(TABLE, "Wales"), added(UPPER, "Up"), TABLE], "Wales"),
    "a withheld total": ([TABLE, added(TABLE, "Total").assign(deaths="x")], "all areas together"),
}


@pytest.mark.parametrize("kind", WITH_TOTALS)
def test_the_reference_counts_everyone_once(terms_of, kind):
    parts, name = WITH_TOTALS[kind]
    terms = terms_of(pd.concat(parts))
    reference = terms.comparison.sets.iloc[0]
    assert terms.reference == name
    assert reference["value"] == pytest.approx(rate_of(TABLE))
    assert list(reference[["events", "people"]]) == list(TABLE[["deaths", "people"]].sum())
    assert list(terms.comparison.parts["verdict"]) == VERDICTS
    assert "Of the 4 areas compared, 1 was higher" in finding.finding(terms)


def test_a_group_that_may_hold_the_others_is_the_reference_or_is_warned_of(terms_of):
    whole = added(pd.concat([TABLE, TABLE, UPPER]), "Nation")
    assert terms_of(pd.concat([TABLE, whole])).reference == "Nation"
    (warning,) = cautions.warnings(terms_of(pd.concat([TABLE, whole.assign(area="Wales")])))
    assert "Wales" in warning and "twice" in warning


def test_areas_are_compared_within_each_sex_and_year(terms_of):
    times = {("Male", 2021): 2, ("Male", 2020): 3, ("Female", 2021): 1, ("Female", 2020): 1.5}
    tables = [areas(each, sex=sex, year=year) for (sex, year), each in times.items()]
    terms = terms_of(pd.concat(tables), by=["sex", "area", "year"])
    assert list(terms.comparison.sets["value"]) == pytest.approx(list(map(rate_of, tables)))
    assert list(terms.comparison.groups["verdict"]) == VERDICTS * 4
    assert finding.finding(terms).startswith("In 2021, the latest year")
    assert "within each sex and year" in methods.paragraph(terms)


def test_a_region_only_describes_the_practices_in_it(terms_of):
    table = TABLE.assign(region=["Up"] * 10 + ["Down"] * 10).rename(columns={"area": "practice"})
    terms = terms_of(table, by=["region", "practice"])
    assert list(terms.comparison.groups["verdict"]) == VERDICTS


def test_a_named_reference_is_tested_by_the_ratio(terms_of):
    terms = terms_of(TABLE, against="south", level=0.9, ci="dobson")
    assert list(terms.comparison.groups["verdict"]) == ["Higher", "Higher", "Reference", "Higher"]
    said = methods.paragraph(terms)
    assert "90% confidence interval of its rate ratio" in said and "Dobson" in said
    assert "95%" not in said and "Feuer" not in said


def test_the_methods_say_what_an_option_or_a_layout_chose(terms_of):
    table = pd.concat([areas(sex="Male"), areas(sex="Female")])
    by_options = terms_of(table, where=["sex=Male"], years=3)
    layout = replace(by_options.adjusted.layout["table"], keep={"sex": ["Male"]}, years=3)
    for terms in (by_options, terms_of(table, layout={"table": layout})):
        said = methods.paragraph(terms)
        assert "keeping only sex Male." in said and "3 years" in said
        assert terms.people == "Person-years"


def test_smrs_are_tested_against_one(terms_of):
    terms = terms_of(TABLE, reference="pooled")
    assert list(terms.comparison.groups["verdict"]) == VERDICTS
    assert "indirect" in methods.paragraph(terms) and "exact Poisson" in methods.paragraph(terms)


def test_a_group_with_no_rate_is_left_out_of_the_reference_and_named(terms_of):
    terms = terms_of(TABLE.assign(deaths=["x", *TABLE["deaths"][1:]]))
    assert terms.comparison.sets["value"].item() == pytest.approx(rate_of(TABLE[5:]))
    said = cautions.cautions(terms)
    assert {subject for subject, text in said if "North" in text} >= {"No rate", "The reference"}


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (TABLE.assign(rate=TABLE["deaths"] / TABLE["people"]).drop(columns="deaths"), {}),
        (TABLE.rename(columns={"area": "cause"}), {"by": ["cause"]}),
        (TABLE, {"ci": "none"}),
        (TABLE.assign(deaths=0), {"ci": "normal"}),
    ],
    ids=["no counts", "causes", "no intervals", "intervals of no width"],
)
def test_what_cannot_be_tested_is_not(terms_of, table, options):
    terms = terms_of(table, **options)
    assert set(terms.comparison.groups["verdict"]) == {"Not tested"}
    assert "No differences were tested." in methods.paragraph(terms)


def test_small_numbers_and_impossible_ones_are_cautioned(terms_of):
    assert "Small numbers" in dict(cautions.cautions(terms_of(areas(0.01))))
    assert not cautions.warnings(terms_of(TABLE))
    assert "North" in " ".join(cautions.warnings(terms_of(areas(40))))


def test_every_standard_has_a_full_name():
    assert set(FULL_NAMES) == {*BUILT_IN, *OWN}


SHAPES = {
    "one group": (added(TABLE, "Wales"), ["area"], "Bar chart"),
    "two groups": (UPPER, ["area"], "Dot chart"),
    "years": (pd.concat(areas(year=y) for y in (2019, 2020, 2021)), ["area", "year"], "Line chart"),
    "many": (pd.concat(areas(part=f"p{n}") for n in range(70))[::4], ["part"], "Dot chart"),
    "no rates": (TABLE.assign(deaths=["x", 1, 2, 3, 4] * 4), ["area"], None),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_page_is_whole_and_fetches_nothing(adjust, file, shape):
    table, by, kind = SHAPES[shape]
    table.to_csv(file, index=False)
    page = file.with_suffix(".html")
    result = adjust(file, "--standard", "esp2013", *(f"--by={name}" for name in by), "-o", page)
    assert result.status == 0, result.err
    text = page.read_text(encoding="utf-8")
    assert re.findall(r'<img alt="(\w+ chart)', text) == ([kind] if kind else [])
    assert set(re.findall(r'(?:src|href)="(\w+)', text)) == {"data"}
    assert "2013 European Standard Population" in text
    assert not re.search(r"\bnan\b", re.sub(r'src=".*?"', "", text))


def test_labels_stay_text_and_the_results_stay_exact(adjust, file):
    label = "=1+1 <b>$x^$"
    TABLE.replace({"North": label}).to_csv(file, index=False)
    options = [file, "--standard", "esp2013", "--by", "area", "--title", label]
    rows = adjust(*options, "--format", "json").rows
    for ending in (".html", ".xlsx"):
        assert adjust(*options, "-o", file.with_suffix(ending)).status == 0
    page = file.with_suffix(".html").read_text(encoding="utf-8")
    assert "<b>" not in page and f"<h1>{label}</h1>" in unescape(page)
    assert f"<td>{rows[0]['lower']:,.0f} to {rows[0]['upper']:,.0f}</td>" in page

    book = openpyxl.load_workbook(file.with_suffix(".xlsx"))
    assert book.sheetnames == ["Results", "Method", "Worksheet", "Report"]
    assert book.active.title == "Results"
    assert [cell.value for cell in book["Results"][3]] == list(rows[0])
    assert book["Results"]["C4"].value == pytest.approx(rows[0]["rate"], rel=1e-14)
    report = book["Report"]
    assert [cell.data_type for cell in report["A"] if cell.value == label] == ["s", "s"]
    assert len(report._images) == 1


@pytest.mark.parametrize("name", ["out.docx", "out.PDF", "out.xls", "out.md"])
def test_an_ending_that_cannot_be_written_is_refused_before_reading(adjust, tmp_path, name):
    result = adjust(tmp_path / "absent.csv", "--standard", "esp2013", "-o", tmp_path / name)
    assert result.status == 1 and ".html or .xlsx" in result.err
    assert not list(tmp_path.iterdir())


def test_a_stated_format_is_written_and_loads_nothing_of_the_report(file):
    TABLE.to_csv(file, index=False)
    out = file.with_suffix(".dat")
    words = ["adjust", str(file), "--standard", "esp2013", "--format", "csv", "-o", str(out)]
    code = f"import sys, ratestd_helpers.cli as cli; cli.main({words!r}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "pandas" in loaded and not re.search(r"\b(reporting|matplotlib|openpyxl)", loaded)
    assert pd.read_csv(out)["rate"].item() == pytest.approx(rate_of(TABLE))
