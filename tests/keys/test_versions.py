"""Personal numbers: sound on every version, useless to copy, and the same for ever."""

import hashlib
import os
import re
import statistics
from collections import Counter
from itertools import pairwise

import pytest
from support import POST_TEST, notebook

import ratestd_helpers as rs
from ratestd_helpers import keys
from ratestd_helpers.authoring import rounded
from ratestd_helpers.authoring.personal_tables import DANISH_PERIODS
from ratestd_helpers.data import STANDARDS
from ratestd_helpers.marking import Number, Status

CAPSTONE = "09-capstone"
HOW_MANY = int(os.environ.get("RATESTD_VERSIONS", "100"))  # docs/measurements.md has 1,000


def solutions(unit):
    """The master's own cells, with their solutions, as one program."""
    cells = [c for c in notebook("source", unit).cells if c.cell_type == "code"]
    chosen = [c.source for c in cells[1:] if not re.search(r"rs\.(check|score)", c.source)]
    # The figures are left undrawn, and the names above them are kept.
    program = "\n".join(source.partition("rs.figures")[0] for source in chosen)
    return compile(re.sub(r"rs\.begin|print(?=\(f)", "str", program), unit, "exec")


def score(paper, answers):
    return round(sum(paper.mark(question, answers).points for question in paper.questions), 2)


def by_hand(tables, answers, places):
    """Each cell rounded, the rounded cells added, and the rate rounded again."""
    answers = {name: value for name, value in answers.items() if name[:5] == "test_"}
    for table, standard, groups, per, rows in [
        ("communities", "pooled", ["a", "b"], 1000, ["young", "medium", "old"]),
        ("mothers", "state", ["older", "younger"], 100_000, [1, 2, 3, 4, 5]),
    ]:
        counts = tables[standard]["at_risk"].to_numpy()
        for group, rates in zip(
            groups, tables[table]["rate"].to_numpy().reshape(2, -1), strict=True
        ):
            cells = [rounded(cell, places) for cell in rates * counts]
            answers |= {f"{group}_{row}": cell for row, cell in zip(rows, cells, strict=True)}
            answers[f"{group}_total"] = rounded(sum(cells), places)
            answers[f"{group}_adjusted"] = rounded(sum(cells) / counts.sum() * per, max(places, 1))
    return answers | {"a_old_rate": tables["communities"]["rate"][2]}


@pytest.fixture(scope="module")
def versions():
    program, found = solutions(POST_TEST), []
    for number in range(HOW_MANY):
        names = {"version": f"student{number}"}
        exec(program, names)
        found.append((keys.paper(POST_TEST, names["version"]), names))
    return found


@pytest.mark.slow
def test_the_solutions_and_hand_rounding_score_100_on_every_version(versions):
    for paper, names in versions:
        assert score(paper, names) == 100, paper.version
        for places in (0, 2):
            assert score(paper, by_hand(names["tables"], names, places)) == 100, paper.version


@pytest.mark.slow
def test_no_wrong_method_is_accepted(versions):
    for paper, _ in versions:
        for name, kind in paper.kinds.items():
            for mistake in kind.mistakes if isinstance(kind, Number) else []:
                # These are the right method, and count as it where the rounding does no harm.
                if mistake.name != "weights rounded early":
                    for value in mistake.values:
                        verdict = kind.judge(rounded(value, kind.places))
                        assert verdict.status is not Status.RIGHT, (paper.version, name, mistake)


@pytest.mark.slow
def test_copied_answers_fail(versions):
    scores = [
        score(paper, by_hand(names["tables"], names, 2))
        for (_, names), (paper, _) in pairwise(versions)
    ]
    reach = sum(each >= 90 for each in scores)
    print(f"median {statistics.median(scores)}, highest {max(scores)}, {reach} reach 90")
    assert statistics.median(scores) < 65 and reach < len(scores) / 100


@pytest.mark.slow
def test_the_answers_that_depend_on_the_data_vary(versions):
    for name in ("1d", "3c", "3d", "4b", "4c", "6a", "6b", "6c"):
        counts = Counter(names[f"test_{name}"] for _, names in versions)
        assert max(counts.values()) < 0.7 * len(versions), (name, counts)


def test_case_and_spaces_do_not_matter():
    same = [" Ada Lovelace", "ADALOVELACE\u00a0", "ada\u200b lovelace\n"]
    assert {keys.paper(POST_TEST, version).version for version in same} == {"adalovelace"}
    assert keys.paper(POST_TEST, " Published ") is keys.paper(POST_TEST)
    assert keys.paper(POST_TEST, 20261234) is keys.paper(POST_TEST, "20261234")


def as_text(unit, version):
    return "".join(
        t.to_csv(index=False, lineterminator="\n") for t in keys.tables(unit, version).values()
    )


def test_a_versions_tables_never_change():
    """Students' marks rest on these. If this fails, mend the code, never the figures."""
    tables = keys.tables(POST_TEST, "ada")
    assert tables["communities"]["at_risk"].tolist() == [9000, 6000, 1000, 3000, 5000, 8000]
    assert (tables["mothers"]["rate"] * 100_000).round().tolist() == [
        41,
        46,
        62,
        65,
        79,
        30,
        62,
        76,
        75,
        100,
    ]
    tasks = [keys.tables(CAPSTONE, v)["task"].iloc[0].tolist() for v in ("ada", "zoë", "20261234")]
    assert tasks == [["Female", 1982, 2004], ["Female", 1984, 2010], ["Female", 1979, 2003]]
    everything = "".join(as_text(POST_TEST, f"student{number}") for number in range(50))
    assert (
        hashlib.sha256((everything + repr(DANISH_PERIODS)).encode()).hexdigest()[:16]
        == "3e7e0500e9d5d90d"
    )


def test_the_capstones_trends_clearly_differ_in_every_period():
    denmark = rs.load("denmark_mortality")
    crude = rs.crude_rate(denmark, ["sex", "year"]).set_index(["sex", "year"])["rate"]
    for standard in STANDARDS:
        adjusted = rs.direct_rate(denmark, standard, by=["sex", "year"]).set_index(["sex", "year"])
        for sex, first, last in set(DANISH_PERIODS):
            change, real = (r[sex, last] / r[sex, first] for r in (crude, adjusted["rate"]))
            assert change >= 0.9 >= real and change - real >= 0.12
            for year in (first, last):
                figures = adjusted.loc[(sex, year), ["rate", "lower", "upper"]]
                assert (abs(figures - crude[sex, year]) > 1.5).all()


def test_the_capstones_solutions_earn_every_mark_on_other_periods():
    program, sexes = solutions(CAPSTONE), set()
    for number in (0, 1, 6):
        names = {"version": f"student{number}"}
        exec(program, names)
        sexes.add(names["sex"])
        assert score(keys.paper(CAPSTONE, names["version"]), names) == 80
    assert sexes == {"Female", "Male"}
