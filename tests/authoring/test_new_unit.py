"""`ratestd new-unit`: what it says of each kind of table, what it refuses, and what it keeps."""

import json
import os
import random
import re
import shutil

import pytest

import ratestd_helpers as rs
from ratestd_helpers import authoring, cli
from ratestd_helpers.authoring.case_study import Case, question
from ratestd_helpers.authoring.case_study.questions import ASKED
from ratestd_helpers.classroom.new_unit import lesson
from ratestd_helpers.classroom.publishing.text import as_html
from ratestd_helpers.commands import arguments, new_unit
from ratestd_helpers.errors import RatestdError
from ratestd_helpers.formats import notebooks
from ratestd_helpers.notebook.in_process import in_process
from ratestd_helpers.notebook.scoring.guide import MarkingGuide
from ratestd_helpers.notebook.scoring.master import Master
from ratestd_helpers.notebook.scoring.repair.rebuild import with_solutions
from ratestd_helpers.notebook.scoring.score import score_notebook

RELEASED = int(os.environ.get("RATESTD_RANDOM_UNITS", "2"))
AUTOMATIC_POINTS = 22
HEADER = "area,age,deaths,people\n"
AGES = ["0-44", "45-64", "65+"]
YOUNG, OLD = [60_000, 30_000, 10_000], [20_000, 30_000, 50_000]
REVERSAL = {"North": ([120, 240, 500], YOUNG), "South": ([20, 150, 2000], OLD)}
ODD_NAMES = ["2019", "São Paulo", "<b>$5 & *up*</b>", 'a: "b" \\ `c`', "### BEGIN SOLUTION", "x|y"]


def csv_of(groups, ages=AGES):
    return HEADER + "".join(
        f'"{name.replace(chr(34), chr(34) * 2)}",{age},{deaths},{people}\n'
        for name, counts in groups.items()
        for age, deaths, people in zip(ages, *counts, strict=True)
    )


@pytest.fixture
def master_of(tmp_path):
    """Make a lesson from a table's text, without a course or figures."""

    def make(table, *options):
        (tmp_path / "table.csv").write_text(table, encoding="utf-8")
        typed = ["new-unit", "areas", "--table", str(tmp_path / "table.csv"), *options]
        if "--standard" not in options:
            typed += ["--standard", "esp2013"]
        return lesson.master(new_unit._prepared(arguments.parser().parse_args(typed)), "areas")

    return make


@pytest.fixture
def in_a_course(new_course, tmp_path, monkeypatch):
    monkeypatch.chdir(course := shutil.copytree(new_course, tmp_path / "Épi 101"))
    return course


def prose(book):
    return "\n".join(cell["source"] for cell in book["cells"] if cell["cell_type"] == "markdown")


def solutions(book):
    names = {}
    for cell in filter(notebooks.is_answer, book["cells"]):
        if cell["cell_type"] == "code":
            exec(cell["source"], {}, names)
    return names


def test_a_layout_is_saved_corrected_and_used(master_of, tmp_path):
    table = csv_of(REVERSAL)
    strange = table.replace(HEADER, "area,age,a,b\n")
    layout = tmp_path / "layout.json"
    with pytest.raises(RatestdError, match="Your own table"):
        master_of(strange, "--save-layout", str(layout))
    saved = json.loads(layout.read_text(encoding="utf-8"))
    _, _, events, people = saved["tables"]["table"]["columns"]
    events |= {"is": "events", "name": "deaths"}
    people |= {"is": "at_risk", "name": "people"}
    layout.write_text(json.dumps(saved), encoding="utf-8")
    assert prose(master_of(strange, "--layout", str(layout))) == prose(master_of(table))


STORIES = {
    "reversal": (REVERSAL, ["age structure alone had put South above North", "wholly above 1"]),
    "little": (
        {"North": ([120, 240, 500], YOUNG), "South": ([60, 120, 250], YOUNG)},
        ["Adjusting changed the ratio little", "higher for North at every age"],
    ),
    "narrowed": (
        {"North": ([60, 120, 250], YOUNG), "South": ([40, 240, 2500], OLD)},
        ["for South is still the higher, but by a smaller factor"],
    ),
    "widened": (
        {"North": ([600, 1200, 2500], YOUNG), "South": ([20, 120, 1250], OLD)},
        ["for North is still the higher, and by a larger factor"],
    ),
    "closed": (
        {"North": ([60, 120, 250], YOUNG), "South": ([20, 120, 1250], OLD)},
        ["The adjusted rates are nearly equal", "includes 1, so chance alone"],
    ),
    "crossing": (
        {"North": ([600, 120, 100], YOUNG), "South": ([20, 120, 1250], OLD)},
        ["higher for North at 0-44, but for South at 65+", "The rates **cross**"],
    ),
    "small counts": (
        {"North": ([0, 2, 5], YOUNG), "South": ([1, 3, 21], OLD)},
        ["No deaths were counted for North at 0-44", "for North is only 7", "fewer than 10"],
    ),
}


@pytest.mark.parametrize(("groups", "sentences"), STORIES.values(), ids=STORIES)
def test_the_text_tells_the_story_of_the_table(master_of, groups, sentences):
    text = prose(master_of(csv_of(groups)))
    assert [each for each in sentences if each not in text] == []


def test_the_text_has_the_tables_own_events_years_and_ages(master_of):
    rows = csv_of(REVERSAL, ["25-44", "45-64", "65-84"]).splitlines()[1:]
    table = "year,area,age,cases,people\n"
    table += "".join(f"{year},{row}\n" for year in (2019, 2020, 2021) for row in rows)
    book = master_of(table, "--by", "area")
    for words in ["over 3 years, from 2019 to 2021", "only ages 25 to 84", "**person-year**"]:
        assert words in prose(book)
    assert "death" not in json.dumps(book) + MarkingGuide(book["cells"], ".").paper().to_json()


def test_merged_ages_keep_the_story_and_the_text_gives_the_full_table(master_of):
    states = rs.load("us_states_2019_2020").query("year == 2020")
    book = master_of(states.to_csv(index=False), "--standard", "us2000")
    by = states.columns[0]
    full = rs.direct_rate(states, "us2000", by=by).set_index(by)["rate"]
    text = prose(book)
    assert "we merged 19 age groups into 5" in text and "reversed the order:" in text
    assert f"{full['Florida']:.1f} for Florida and {full['Texas']:.1f} for Texas" in text


def test_the_options_choose_the_pair_the_bands_and_the_reference(master_of, tmp_path):
    table = csv_of(REVERSAL | {"East": ([60, 120, 250], YOUNG)})
    options = ["--groups", "south", "north", "--names", "S", "N", "--bands", "0,65"]
    assert solutions(master_of(table, *options))["first_crude"] == pytest.approx(2170)
    (tmp_path / "nation.csv").write_text("age,deaths,people\n0-64,10,10000\n65+,20,1000\n")
    for reference, expected in [("East", 100 + 1250), (tmp_path / "nation.csv", 50 + 1000)]:
        book = master_of(table, *options, "--reference", str(reference))
        assert solutions(book)["reference_total"] == pytest.approx(expected)


def test_a_label_stays_text(master_of):
    label = "<b>$5 & *up*</b> $6 [a](b)"
    book = master_of(csv_of({label: REVERSAL["North"], "BEGIN SOLUTION": REVERSAL["South"]}))
    page = str(as_html(book["cells"][0]["source"], str))
    assert "&lt;b&gt;$5 &amp; *up*&lt;/b&gt; $6 [a](b)" in page
    given = [cell["source"] for cell in book["cells"] if not notebooks.is_answer(cell)]
    assert "BEGIN SOLUTION" not in "".join(given)


@pytest.mark.parametrize(
    ("table", "options", "remedy"),
    [
        (csv_of({"North": REVERSAL["North"]}), [], "Add a second group"),
        (csv_of(REVERSAL | {"North": ([0, 0, 0], YOUNG)}), [], "no events for 'North'"),
        (csv_of(REVERSAL | {"North": (["Suppressed", 9, 9], YOUNG)}), [], "withheld at 0-44"),
        (csv_of(REVERSAL), ["--groups", "North", "Sooth"], "'South'"),
        (csv_of(REVERSAL), ["--groups", "North", "north"], "two different groups"),
        (csv_of(REVERSAL), ["--bands", "0,50"], "0, 45 and 65"),
        (csv_of(REVERSAL), ["--per", "250"], "Give --per as"),
        (csv_of(REVERSAL), ["--reference", "North"], "another group"),
        (csv_of(REVERSAL | {"North": ([1, 1, 1], [9**7] * 3)}), ["--per", "100"], "larger --per"),
        ("area,age,rate\nA,0-64,.01\nA,65+,.04\nB,0-64,.02\nB,65+,.03\n", [], "--population"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_refusal_has_its_remedy(master_of, table, options, remedy):
    with pytest.raises(RatestdError, match=re.escape(remedy)):
        master_of(table, *options)


def test_format_1_keeps_its_ids_names_and_keys():
    """Units that lecturers have made call this. Other values need a new format number."""
    events, people = zip(*REVERSAL.values(), strict=True)
    case = Case(
        list(REVERSAL), AGES, events, people, [54_000, 26_500, 19_500], [100, 500, 4000], 100_000,
        "a standard", "South",
    )  # fmt: skip
    assert case.fingerprint == "6821c02be2"
    keys = {
        name: getattr(kind, "key", None) or kind.typed
        for question_id in ASKED
        for name, kind in question(case, question_id).answers.items()
    }
    assert keys == pytest.approx(
        {
            "first_crude": 860, "second_crude": 2170, "prediction": '"a"', "age_by_age": '"a"',
            "first_row_2": 212, "first_row_3": 975, "first_total": 1295, "first_adjusted": 1295,
            "second_row_1": 54, "second_row_2": 132.5, "second_row_3": 780, "second_total": 966.5,
            "second_adjusted": 966.5, "adjusted_ratio": 1295 / 966.5, "what_changed": '"b"',
            "lower_limit": 1295 / 966.5 / 1.0894, "upper_limit": 1295 / 966.5 * 1.0894,
            "chance": '"a"', "reference_row_2": 150, "reference_row_3": 400,
            "reference_total": 610, "smr": 860 / 610, "meaning": '"c"', "what_remains": '"a"',
        }
    )  # fmt: skip
    with pytest.raises(RatestdError, match="later ratestd"):
        authoring.add_case(2, "", from_a_later_format=True)


def test_a_slip_is_named_and_costs_its_points_once(master_of):
    book = master_of(csv_of(REVERSAL), "--per", "1000")
    paper = MarkingGuide(book["cells"], ".").paper()
    answers = solutions(book) | {"first_adjusted": 8.6, "adjusted_ratio": 8.6 / 9.665}
    answers |= {"lower_limit": 0.89 / 1.0894, "upper_limit": 0.89 * 1.0894, "chance": "c"}
    answers |= {"what_changed": "a"}
    marked = {each.id: paper.mark(each, answers) for each in paper.questions}
    assert marked["first_adjusted"].verdicts["first_adjusted"].reasons[0].name == "crude rate"
    assert sum(each.points for each in marked.values()) == AUTOMATIC_POINTS - 1


def random_table(seed):
    """A table's text and its options: from villages to nations, and from rare events to common."""
    draw = random.Random(seed)
    width = draw.choice([1, 5, 5, 10, 20, 40])
    starts = list(range(draw.choice([0, 0, 0, 20, 40]), 86, width))
    ages = [f"{start}-{start + width - 1}" for start in starts[:-1]] + [f"{starts[-1]}+"]
    risk = 10 ** draw.uniform(-4.5, -1.5)
    names = draw.sample(["North", "South", "East", "Total", *ODD_NAMES], draw.choice([2, 2, 3, 6]))
    size = 10 ** draw.uniform(2, 6)
    slope = draw.choice([-0.02, 0, 0.03, 0.06])
    groups = {}
    for name in names:
        youth, level, tilt = draw.uniform(0, 0.03), draw.uniform(0.8, 1.25), draw.gauss(0, 0.005)
        people = [round(size * width * 2.7 ** (-youth * age)) for age in starts]
        rates = [min(0.4, risk * level * 2.7 ** ((slope + tilt) * (age - 50))) for age in starts]
        means = [count * rate for count, rate in zip(people, rates, strict=True)]
        groups[name] = [max(0, round(draw.gauss(mean, mean**0.5))) for mean in means], people
    standard = draw.choice(["esp2013", "who2000", "segi1960", "pooled", "precision"])
    options = ["--standard", standard, "--per", str(draw.choice([1000, 100_000, 100_000]))]
    return csv_of(groups, ages), [*options, *draw.choice([[], ["--reference", "pooled"]])]


USABLE = {0, 100, 101, 102, 103, 104}  # the seeds whose tables must not be refused


def has_a_remedy(message):
    return re.search(r"--[a-z]|\bUse\b", message) and "figure cannot" not in message


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100, 100 + 5 * RELEASED))
def test_a_random_table_has_fair_keys_and_true_text(master_of, seed):
    table, options = random_table(seed)
    try:
        book = master_of(table, *options)
    except RatestdError as refusal:
        assert has_a_remedy(str(refusal)) and seed not in USABLE
        return
    paper = MarkingGuide(book["cells"], ".").paper()
    answers = solutions(book)
    assert [fault for each in paper.questions for fault in authoring.faults(each, answers)] == []
    assert sum(paper.mark(each, answers).points for each in paper.questions) == AUTOMATIC_POINTS
    assert not paper.needs_library
    text = prose(book)
    assert not re.search(r"\b(nan|inf)\b", text)
    before, after = answers["first_crude"] / answers["second_crude"], answers["adjusted_ratio"]
    if "reversed the order:" in text:
        assert (before - 1) * (after - 1) < 0
    if "is still the higher" in text:
        assert (before - 1) * (after - 1) > 0
        assert ("by a larger factor" in text) == (abs(after - 1) > abs(before - 1))
    assert ("includes 1, so" in text) == (answers["lower_limit"] <= 1 <= answers["upper_limit"])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(RELEASED))
def test_a_random_table_is_released_and_scored_or_refused(in_a_course, capsys, seed):
    table, options = random_table(seed)
    (in_a_course / "table.csv").write_text(table, encoding="utf-8")
    source = in_a_course / "source" / "areas"
    if cli.main(["new-unit", "areas", "--table", "table.csv", *options]):
        assert has_a_remedy(capsys.readouterr().err.splitlines()[-1]) and not source.exists()
        assert seed not in USABLE
        return
    assert cli.main(["release", "areas"]) == 0, capsys.readouterr().err
    book = notebooks.read(source / "areas.ipynb")
    assert max(map(int, re.findall(r"of 5, about (\d+) minutes", prose(book)))) <= 15
    blank = notebooks.read(in_a_course / "release" / "areas" / "areas.ipynb")
    for work, points in [(book, AUTOMATIC_POINTS), (blank, 0)]:
        master = Master.of_release("areas", work, source)
        with in_process(source) as interpreter:
            assert score_notebook(with_solutions(master), master, interpreter).score == points


@pytest.mark.slow
def test_a_unit_is_never_replaced_and_its_numbers_stay_with_its_text(in_a_course, capsys):
    (in_a_course / "table.csv").write_text(csv_of(REVERSAL), encoding="utf-8")
    options = ["--table", "table.csv", "--standard", "esp2013"]
    assert cli.main(["new-unit", "areas", *options]) == 0
    path = in_a_course / "source" / "areas" / "areas.ipynb"
    written = path.read_bytes()
    for name in ["areas", "AREAS", "02-direct-rate", "../areas", "nul"]:
        assert cli.main(["new-unit", name, *options]) == 1
    assert path.read_bytes() == written
    path.write_bytes(written.replace(b"[120, 240, 500]", b"[120, 240, 900]"))
    assert cli.main(["release", "areas"]) == 1
    assert "make a unit with `ratestd new-unit`" in capsys.readouterr().err
