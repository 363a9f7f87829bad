"""From a table's counts to the case that a unit teaches, with the facts that its text needs."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...authoring.case_study.case import Case, places_to_print
from ...authoring.case_study.worksheets import FIRST, REFERENCE, SECOND, sheet_of
from ...authoring.rounding import each_rounded
from ...data.ages import read_band
from ...data.words import folded
from ...errors import RatestdError, suggest
from ...rates.columns import Floats
from .age_bands import band_starts
from .counts import Counts, merged, merged_bands

BASES = (100, 1000, 10_000, 100_000, 1_000_000)
LONGEST_NAME = 40  # letters, that a figure has room for
POOLED = "pooled"
HARMLESS = 0.006  # the share by which a worksheet's printed numbers may miss its exact total
_MARKERS = re.compile(r"(BEGIN|END) (?=SOLUTION|HIDDEN|MARK)|(AUTO)(?=TEST)")


@dataclass(frozen=True)
class Wishes:
    """What the lecturer asked for, and the words that the file suggests where they did not."""

    per: float
    standard_name: str
    events_word: str = "deaths"
    at_risk_word: str = "people"
    groups: Sequence[str] = ()
    names: Sequence[str] = ()
    bands: Sequence[int] = ()
    reference: str = ""  # a group, POOLED, or what the rates of another file are called
    title: str = ""
    source: str = ""
    scope: Sequence[str] = ()  # sentences on which rows were kept, and which added up


@dataclass(frozen=True)
class Prepared:
    """A case, with what its text says of the table that it came from."""

    case: Case
    title: str
    source: str
    scope: Sequence[str]
    full: pd.DataFrame  # the two groups on all the table's bands, with the standard's counts
    is_standard_scaled: bool
    are_implied: bool
    is_reference_averaged: bool  # over the first group's ages, within each band


def prepare(counts: Counts, wishes: Wishes, reference: pd.DataFrame | None = None) -> Prepared:
    """Choose the pair and the bands.

    `reference` has a `group`'s `expected` events at each `age`, at the rates of another file.
    """
    if wishes.per not in BASES:
        raise RatestdError("Give --per as 100, 1000, 10000, 100000 or 1000000.")
    pair = counts.pair(wishes.groups)
    names = _names([counts.groups[row] for row in pair], wishes.names)
    expected = None if reference is None else _expected_by_age(reference, counts.groups[pair[0]])
    allowed = [band.first for band in counts.bands] if expected is None else expected.index
    starts = band_starts(counts, pair, wishes.bands, set(allowed))
    bands = merged_bands(counts.bands, starts)
    at_risk = merged(counts.at_risk[pair], starts)
    if expected is None:
        rows, reference_name = _reference_rows(counts, pair, names, wishes.reference)
        events, people = (each[rows].sum(axis=0) for each in (counts.events, counts.at_risk))
        rates = _reference_rates(merged(events, starts), merged(people, starts), wishes.per)
    else:
        reference_name = as_label(wishes.reference)
        events = np.array([expected.loc[band.first : band.last].sum() for band in bands])
        rates = _reference_rates(events, at_risk[0], wishes.per)
    standard = merged(counts.standard[pair[0]], starts)
    is_scaled = not (10_000 <= standard.sum() <= 1_000_000 and (standard % 1 == 0).all())
    case = Case(
        groups=names,
        ages=[str(band) for band in bands],
        events=[_whole(row) for row in merged(counts.events[pair], starts)],
        at_risk=[_whole(row) for row in at_risk],
        standard_counts=_as_a_million(standard) if is_scaled else _whole(standard),
        reference_rates=rates,
        per=int(wishes.per),
        standard_name=as_label(wishes.standard_name),
        reference_name=reference_name,
        events_word=as_label(wishes.events_word).replace(":", ""),  # a box's label ends at one
        at_risk_word=as_label(wishes.at_risk_word),
    )
    _refuse_unworkable(case)
    return Prepared(
        case,
        as_label(wishes.title) or f"{names[0]} and {names[1]}: comparing rates fairly",
        as_label(wishes.source),
        [as_label(sentence) for sentence in wishes.scope],
        _full_table(counts, pair, names),
        is_scaled,
        counts.are_implied,
        expected is not None,
    )


def as_label(words: str) -> str:
    """Someone's words on one line, with nothing that feedback or nbgrader would take for a mark."""
    printable = "".join(letter if letter.isprintable() else " " for letter in words)
    line = " ".join(printable.replace("`", "'").split())
    return _MARKERS.sub(lambda found: found[0].capitalize(), line)


def _names(in_the_table: Sequence[str], wished: Sequence[str]) -> list[str]:
    names = [as_label(name) for name in wished or in_the_table]
    if folded(names[0]) == folded(names[1]) or not all(0 < len(n) <= LONGEST_NAME for n in names):
        raise RatestdError(
            f"The lesson needs two different names of up to {LONGEST_NAME} letters, for "
            f"{in_the_table[0]!r} and {in_the_table[1]!r}. Give them as --names FIRST SECOND."
        )
    return names


def _expected_by_age(reference: pd.DataFrame, group: str) -> pd.Series:
    """A group's expected events, by the first age of each band."""
    rows = reference[reference["group"] == group]
    if rows["expected"].isna().any():
        raise RatestdError(f"The reference lacks a rate for some ages of {group!r}. Fill them in.")
    firsts = [float(band.first) for band in map(read_band, rows["age"]) if band]
    return rows["expected"].set_axis(firsts).sort_index()


def _reference_rows(
    counts: Counts, pair: Sequence[int], names: Sequence[str], wished: str
) -> tuple[list[int], str]:
    """The groups whose rates the SMR borrows, and what the text calls them."""
    row = counts.find(wished) if wished else pair[1]
    if row is None and folded(wished) == POOLED:
        if len(counts.parts) < 2:
            raise RatestdError(
                "Pooling needs two groups that are not totals, with all their counts known. Leave "
                "out --reference, or give it a file."
            )
        return counts.parts, counts.pool_name
    if row is None or row == pair[0] or not counts.is_whole[row]:
        others = [name for name in counts.groups if name != counts.groups[pair[0]]]
        raise RatestdError(
            f"{wished!r} cannot be the reference for {names[0]!r}. Give --reference a file, "
            f"pooled, or another group whose counts are all known. {suggest(wished, others)}"
        )
    return [row], names[1] if row == pair[1] else as_label(counts.groups[row])


def _reference_rates(events: Floats, at_risk: Floats, per: float) -> list[float]:
    if not at_risk.all() or not events.any():
        raise RatestdError(
            "The reference has no events, or nobody in one of the age bands. Give another "
            "--reference, or wider --bands."
        )
    rates = events / at_risk * per
    return [float(rate) for rate in each_rounded(rates, places_to_print(rates))]


def _whole(values: Floats) -> list[int]:
    return [int(value) for value in each_rounded(values, 0)]


def _as_a_million(standard: Floats) -> list[int]:
    counts = [max(1, count) for count in _whole(standard / standard.sum() * 1_000_000)]
    counts[int(np.argmax(counts))] += 1_000_000 - sum(counts)
    return counts


def _refuse_unworkable(case: Case) -> None:
    """Refuse numbers that a worksheet could not print well enough to work from."""
    if not all(map(any, case.events)):
        raise RatestdError("A group has no whole event in any age band. Use a table of more years.")
    first, second = case.comparison.pair
    exact = {FIRST: first.expected.sum(), SECOND: second.expected.sum()}
    exact[REFERENCE] = first.sizes @ case.reference_rates / case.per
    for name, total in exact.items():
        if not total or not math.isclose(sheet_of(case, name).total, total, rel_tol=HARMLESS):
            remedy = "Give a larger --per, or use" if case.per < BASES[-1] else "Use"
            raise RatestdError(
                f"The {case.events_word} are too rare for a worksheet of rates per {case.per:,} to "
                f"three decimals. {remedy} larger groups or a table of more years."
            )


def _full_table(counts: Counts, pair: Sequence[int], names: Sequence[str]) -> pd.DataFrame:
    groups = [
        pd.DataFrame(
            {
                "population": name,
                "age": [str(band) for band in counts.bands],
                "events": counts.events[row],
                "at_risk": counts.at_risk[row],
                "standard": counts.standard[row],
            }
        )
        for name, row in zip(names, pair, strict=True)
    ]
    return pd.concat(groups, ignore_index=True)
