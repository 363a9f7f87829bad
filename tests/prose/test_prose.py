"""Every number in the units' prose and figure titles is computed, or is a stated premise."""

import random
import re
from functools import cache
from importlib import import_module
from itertools import combinations

import pytest
from support import notebook

from ratestd_helpers.materials import UNITS

NUMBER = re.compile(r"\d+(?:,\d{3})*(?:\.\d+)?")

# Links, code, formulas, numbering, points, bases, years and age groups are not results.
NO_RESULT = re.compile(
    r"\]\(.*?\)|`[^`]*`|\$\$.*?\$\$|### .*|^\d\. |\(\d+ points.*?\)|\d+ minutes|95%"
    r"|Part \d+ of \d+|in \d+ parts"
    r"|([Uu]nits?|Rule|Part|Community|order) \d+|per [\d,]*\d|\b(19|20)\d\d(s|\b)|\b\d+-\d+\b|\d+\+"
    r"|\b[A-Z]\d\b|\$n_\d\$"
    r"|\b(under|under-|from|over|at|aged|turns) ?(1|15|20|25|30|40|50|55|65|85)s?\b(?![-.,]\d)",
    re.MULTILINE,
)


def prose_of(unit):
    texts = []
    for cell in notebook("source", unit).cells:
        if cell.cell_type == "markdown":
            texts.append(cell.source)
        elif "rs.figures" in cell.source:
            texts += re.findall(r'"([A-Z][^"]* [^"]*)"', cell.source)
    return "\n".join(texts)


@cache
def phrases_of(unit):
    own = import_module(f"prose.unit_{unit[:2]}")
    return [*own.computed(), *own.PREMISES]


def quoted(text):
    """The numbers that need a phrase, as matches whose positions are those in the text."""
    return list(NUMBER.finditer(NO_RESULT.sub(lambda found: " " * len(found[0]), text)))


def faults(text, listed):
    """Yield each phrase that is not there exactly once, then each number that no phrase holds."""
    for phrase in listed:
        if (times := text.count(phrase)) != 1:
            yield f"{phrase!r} occurs {times} times"
    for phrase in listed:
        text = text.replace(phrase, " … ", 1)
    for number in quoted(text):
        around = text[max(number.start() - 30, 0) : number.end() + 30]
        yield f"{number[0]} is in no phrase: {around!r}"


def rewritten(text, *changes):
    """Put new digits in place of numbers, which are given in the order of the text."""
    for number, digits in reversed(changes):
        text = text[: number.start()] + digits + text[number.end() :]
    return text


@pytest.mark.parametrize("unit", UNITS)
def test_the_numbers_in_the_prose_are_the_librarys(unit):
    assert list(faults(prose_of(unit), phrases_of(unit))) == []


@pytest.mark.parametrize("unit", UNITS)
def test_swapping_two_different_numbers_is_caught(unit):
    text, listed = prose_of(unit), phrases_of(unit)
    pairs = [(a, b) for a, b in combinations(quoted(text), 2) if a[0] != b[0]]
    assert pairs and not any(faults(text, listed))
    for a, b in random.Random(0).sample(pairs, min(len(pairs), 100)):
        assert any(faults(rewritten(text, (a, b[0]), (b, a[0])), listed)), (a, b)


@pytest.mark.parametrize("unit", UNITS)
def test_changing_any_number_or_adding_one_is_caught(unit):
    text, listed = prose_of(unit), phrases_of(unit)
    assert quoted(text) and not any(faults(text, listed))
    for number in quoted(text):
        old = number[0]
        for new in (f"{old[:-1]}{(int(old[-1]) + 1) % 10}", f"{old}7", f"7{old}"):
            assert any(faults(rewritten(text, (number, new)), listed)), (number, new)
        assert any(faults(f"{text}\nThe answer is {old}.", listed)), number
