import sys
import warnings

import pandas as pd
import pytest
from support import judge, names_of, said

import ratestd_helpers as rs
from ratestd_helpers.marking import Status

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
