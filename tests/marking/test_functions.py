import json
import runpy
import sys
import warnings

import pandas as pd
import pytest
from support import judge, names_of, papers, said

import ratestd_helpers as rs
from ratestd_helpers.marking import Status, plain

alaska_rates = rs.load("arizona_alaska_1960", "Alaska").set_index("age")["rate"]
standard_counts = rs.load("us_1960_standard_million").set_index("age")["at_risk"]


def right(rates, counts):
    return (rates * counts).sum() / counts.sum() * 1000


def by_loop(rates, counts):
    return round(sum(r * n for r, n in zip(rates, counts, strict=True)) / sum(counts) * 1000, 1)


def noisy(rates, counts):
    warnings.warn("going out of fashion", FutureWarning, stacklevel=1)
    print("hello", file=sys.stderr)
    return right(rates, counts)


def destructive(rates, counts):
    result = right(rates, counts)
    rates.iloc[:] = 0
    return result


@pytest.mark.parametrize("function", [right, by_loop, noisy, destructive])
def test_right_functions_earn_full_marks_every_time_in_silence(function, capsys):
    assert [judge("adjusted_rate", function).share for _ in range(2)] == [1, 1]
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (lambda rates, counts: (rates * counts).sum() / 1000, "million assumed"),
        (lambda rates, counts: (rates * counts).sum(), "stopped at the total"),
        (lambda rates, counts: rates.mean() * 1000, "unweighted mean"),
        (lambda rates, counts: rates * counts / counts.sum() * 1000, "returned a column"),
        (lambda rates, counts: 10.56, "constant function"),
        (lambda rates, counts: right(alaska_rates, standard_counts), "outside names"),
        (lambda rates, counts: right(rates, standard_counts), "outside names"),
        (lambda rates, counts: print(right(rates, counts)), "printed"),
        (lambda rates, counts: None, "no return"),
        (lambda rates, counts: ..., "dots"),
        (lambda rates, counts: (...).sum(), "dots in function"),
        (lambda rates, counts: (right(rates, counts) / 1000 * 1, 000), "comma in function"),
        (lambda rates, counts: (rates * counts).sum / counts.sum(), "method not called"),
        (lambda rates: 1, "function failed"),
        (lambda rates, counts: sys.exit(), "function failed"),
        (lambda rates, counts: rates.max(), "wrong function"),
        (10.56, "foreign"),
    ],
)
def test_wrong_functions_are_told_what_they_did(function, reason):
    verdict = judge("adjusted_rate", function)
    assert (verdict.share, names_of(verdict)) == (0, {reason})


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("expected = ...; return expected.sum()", "dots in function"),
        ("total = ...; return round(total, 1)", "dots in function"),
        ("return rates * ...", "dots in function"),
        ("base = 1,000; return 2.5 / base", "comma in function"),
        ("expected = rates * counts * 1,000; return expected.sum()", "comma in function"),
        ("total = counts.sum; return rates.sum() / total", "method not called"),
        ("return rates / counts.sum", "method not called"),
        ("return rates.ellipsis", "function failed"),
        ("return rates['method']", "function failed"),
        ("return rates['tuple']", "function failed"),
        ("return rates.shape / 2", "function failed"),
        ("both = rates, counts; return both.sum()", "function failed"),
        ("return rates.sum() / '1000'", "function failed"),
        ("return rates.map / 2", "function failed"),
        ("raise TypeError(\"'ellipsis' 'tuple' 'method'\")", "function failed"),
    ],
)
def test_an_errors_cause_comes_from_its_operands_and_survives_json(body, reason, tmp_path):
    file = tmp_path / "answer.py"
    file.write_text(f"def adjusted_rate(rates, counts):\n    {body}\n", encoding="utf-8")
    (paper,) = [paper for paper in papers() if "adjusted_rate" in paper.kinds]
    answer = paper.gather(["adjusted_rate"], runpy.run_path(str(file)))["adjusted_rate"]
    received = plain.from_json(json.loads(json.dumps(plain.to_json(answer))))
    assert names_of(paper.judge("adjusted_rate", {"adjusted_rate": received})) == {reason}


def test_a_function_without_source_gets_pythons_own_words():
    verdict = judge("adjusted_rate", eval("lambda rates, counts: rates.sum / 2"))
    assert names_of(verdict) == {"function failed"} and "TypeError" in said(verdict)


def test_a_function_on_the_wrong_base_keeps_half():
    verdict = judge("adjusted_rate", lambda rates, counts: right(rates, counts) / 1000)
    assert verdict.share == 0.5 and "per person" in said(verdict)


def test_a_column_is_matched_by_label_and_marked_cell_by_cell():
    column = alaska_rates * standard_counts
    for same in (column, column.sort_index(), list(column), column.round(), pd.DataFrame(column)):
        assert judge("alaska_expected", same).status is Status.RIGHT
    verdict = judge("alaska_expected", column.mask(column.index == "85+", 1))
    assert verdict.share == pytest.approx(10 / 11) and "85+" in said(verdict)
    assert names_of(judge("alaska_expected", column * 1000)) == {"base left in"}
    assert judge("alaska_expected", column.sum()).status is Status.UNREADABLE
