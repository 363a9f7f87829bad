"""A guess at where a table's header is, and at what runs across the page."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ..ages import names_age, read_band
from ..sex_and_time import (
    AGE,
    SEX,
    YEAR,
    is_time,
    kind_of_heading,
    kind_of_labels,
    sex_of,
    year_of,
    year_of_date,
)
from ..words import folded, is_total, is_unknown, is_withheld
from . import header_labels
from .header_labels import Facets, facets, spanned
from .headings import Named, is_derived, role_of, roles_in
from .layout import HEADINGS, MEASURE, HeaderRow
from .numbers import is_number
from .source import Record
from .table_cells import as_label, trimmed

SEARCHED = 100  # rows in which a header is looked for
_AN_AVERAGE = re.compile(r"(?i)\b(mean|median|average)\b")
Levels = dict[int, list[str]]  # what each row of a header says over each column, by its number


@dataclass(frozen=True)
class Header:
    """A table's headings, and the rows that they come from."""

    headings: list[str]
    start: int  # the first row under it, from 0
    rows: list[HeaderRow] = field(default_factory=list)
    # The columns that run across, by heading, each with the labels that `rows` do not give it.
    across: dict[str, Facets] = field(default_factory=dict)


def fit(head: Sequence[Record], named: Named) -> int:
    """How much like a table's header the likeliest of these rows is."""
    return max(_scores(head[:SEARCHED], named), default=0)


def find(records: Sequence[Record], named: Named) -> Header:
    """The header of a table, from its first rows."""
    head = [tuple(map(trimmed, record)) for record in records]
    top = _header_row(head[:SEARCHED], named)
    if top is None:
        start = next(n for n in range(len(head)) if _is_full(n, head))
        width = max(map(len, head[start : start + 20]))
        return Header(_headings(("",) * width), start)
    header = head[top]
    first = top
    while first > max(top - 2, 0) and _groups_columns(head[first - 1], header):
        first -= 1
    is_divided = top + 1 < len(head) and _divides_columns(head[top + 1])
    start = top + 2 if is_divided else top + 1
    has_stubs = start < len(head) and _heads_stubs(head[start], head[start - 1])
    width = max(map(len, head[first : start + 1 if has_stubs else start]))
    header = _padded(header, width)
    plain = _with_cells_above(header, head[top - 1] if first < top else ())
    if is_divided:
        below = _padded(head[top + 1], width)
        plain = tuple(
            f"{over} {as_label(under)}".strip() if under != "" else own
            for over, under, own in zip(spanned(plain, width), below, header, strict=True)
        )
    levels = {row + 1: spanned(head[row], width) for row in range(first, start - 1)}
    levels[start] = header_labels.texts(head[start - 1], width)
    if has_stubs:
        plain = tuple(a or b for a, b in zip(_padded(head[start], width), plain, strict=True))
        start += 1
    headings = _headings(plain)
    body = [_padded(each, width) for each in head[start : start + 40]]
    across = _across(headings, levels, body, named)
    rows = _rows(range(first + 1, start + 1), levels, across, headings)
    given = dict(zip(headings, header_labels.across(head, rows, width), strict=True))
    lacking = {heading: _lacking(own, given[heading]) for heading, own in across.items()}
    return Header(headings, start, rows, lacking)


def _heads_stubs(record: Record, above: Record) -> bool:
    """Whether a row under those that run across holds the headings of the labels beside them."""
    filled = [n for n, cell in enumerate(record) if cell != ""]
    if not filled or any(
        is_number(record[n]) or facets(str(record[n])).keys() - {MEASURE} for n in filled
    ):
        return False
    beside = [cell for cell in above[filled[-1] + 1 :] if cell != ""]
    return any(kind_of_heading(record[n]) for n in filled) and _runs_across(beside)


def _rows(
    numbers: Sequence[int], levels: Levels, across: dict[str, Facets], headings: Sequence[str]
) -> list[HeaderRow]:
    """What each row of the header says of the columns that run across."""
    rows = []
    for number in numbers:
        kinds = set()
        for heading, text in zip(headings, levels.get(number, []), strict=False):
            if own := across.get(heading):
                parts = header_labels.with_totals({MEASURE: ""} | facets(text), own)
                kinds |= {kind for kind in own if own[kind] and own[kind] in parts.values()}
                if parts[MEASURE] and parts[MEASURE] in own[MEASURE]:
                    kinds.add(MEASURE)
        ordered = [kind for kind in (SEX, YEAR, AGE, MEASURE) if kind in kinds]
        rows += [HeaderRow(number, kind) for kind in ordered or [HEADINGS]]
    return rows


def _lacking(own: Facets, given: Facets) -> Facets:
    """Those of a column's labels that the rows of the header do not give it."""
    lacking = {kind: label for kind, label in own.items() if label != given.get(kind, "")}
    if own[MEASURE] and given.get(MEASURE):  # it is only worded more fully
        lacking.pop(MEASURE, None)
    return lacking


def _padded(record: Record, width: int) -> Record:
    return (*record[:width], *[""] * (width - len(record)))


def _scores(head: Sequence[Record], named: Named) -> list[int]:
    """How much like a header each row is. A title that its commas split has no table under it."""
    last = max((n for n, record in enumerate(head) if len(record) > 1), default=0)
    is_cut_off = last < len(head) - 3
    scores = [_score(record, named) for record in head]
    for n in (n for n, score in enumerate(scores) if score):
        dates = {place for place, cell in enumerate(head[n]) if year_of_date(cell)}
        beside = [*head[max(n - 1, 0) : n], *head[n + 1 : n + 2]]
        is_a_case = dates and any(
            all(is_time(_padded(other, len(head[n]))[place]) for place in dates) for other in beside
        )
        if is_a_case or (is_cut_off and n == last):
            scores[n] = 0
    return scores


def _score(record: Record, named: Named) -> int:
    """How much like a header a row is."""
    filled = [cell for cell in record[:400] if cell != ""]
    whole = [text for text in map(as_label, filled) if text.isdecimal()]
    counts = [text for text in whole if not 1800 <= int(text[:9]) < 2100]
    if len(filled) < 2 or any(len(text) > 3 for text in counts):  # as most rows of a table
        return 0
    if _runs_across(filled):
        return roles_in(record, named) + 2
    # A footnote may hold all the right words, but has its number beside it.
    return min(roles_in(record, named), 1 if any(map(_is_a_figure, filled)) else 4)


def _runs_across(filled: Sequence[str | float]) -> bool:
    """Whether a row has a run of years, sexes or ages, and no figure beside them."""
    cells = [cell for cell in filled if not is_total(cell) and not is_unknown(cell)]
    for test in (is_time, sex_of, read_band):
        end = max((n + 1 for n, cell in enumerate(cells) if test(cell)), default=0)
        start = next((n for n in range(end, 0, -1) if not test(cells[n - 1])), 0)
        labels = cells[:start] + cells[end:]
        run = cells[start:end]
        if not run or any(is_number(x) or (read_band(x) and not names_age(x)) for x in labels):
            continue
        if test is is_time:
            if not all(map(year_of, run)):  # dates
                if len(set(run)) > 1 or any(map(names_age, labels)):
                    return True
                continue
            years = [int(year_of(cell)[:4]) for cell in dict.fromkeys(run)]
            steps = {b - a for a, b in pairwise(years)}
            is_steady = all(0 < step <= 10 for step in steps) or all(-10 <= s < 0 for s in steps)
            if is_steady and (steps or any(map(names_age, labels))):
                return True
        elif test is sex_of:
            if len(set(map(sex_of, run))) > 1:
                return True
        else:
            bands = [band for band in map(read_band, dict.fromkeys(run)) if band]
            if len(bands) < 2:
                continue
            is_rising = all(a.last < b.first <= a.last + 10 for a, b in pairwise(bands))
            spelled = {read_band(cell) for cell in run if not is_number(cell)}
            if len(spelled) > max(len(bands) / 2, 1) or (is_rising and len(run) > 8):
                return True
    return False


def _is_full(row: int, head: Sequence[Record]) -> bool:
    """Whether a row has about as many cells filled as the fullest has."""
    filled = [sum(cell != "" for cell in record) for record in head]
    return filled[row] >= min(max(2, max(filled) - 1), max(filled))


def _has_number(records: Sequence[Record]) -> bool:
    cells = [cell for record in records for cell in record]
    return any(re.fullmatch(r"[\d., ]*\d ?[%a-z]?", str(cell).strip()) for cell in cells)


def _header_row(head: Sequence[Record], named: Named) -> int | None:
    """The row that heads most, or else the last full row of text above the numbers."""
    scores = _scores(head, named)
    if max(scores, default=0) >= 2:
        # A title or a note can hold these words too, but a header has numbers beneath it.
        best = [row for row, score in enumerate(scores) if score == max(scores)]
        top = next((row for row in best if _has_number(head[row + 1 : row + 2])), best[0])
        under = head[top + 1] if top + 1 < len(head) else ()
        # Of two rows of headings, the lower is the header, and the upper groups its columns.
        is_upper = _runs_across([cell for cell in under if cell != ""]) or (
            not roles_in(head[top], {}) and _score(under, {}) > 1
        )
        return top + 1 if is_upper and _groups_columns(head[top], under) else top
    filled = [sum(cell != "" for cell in record) for record in head]
    full = [row for row, count in enumerate(filled) if count >= max(2, max(filled) - 1)]
    first = next((row for row in full if _has_number([head[row]])), None)
    if above := [row for row in full if first is None or row < first]:
        return above[-1]
    is_headed = first is None or (max(scores[:first], default=0) > 0 and filled[first - 1] > 1)
    if not is_headed:
        return None
    if first and filled[first - 1] > 1 and scores[first - 1]:  # its labels have no headings
        return first - 1
    return next((row for row, count in enumerate(filled) if count), 0)


def _is_a_figure(cell: str | float) -> bool:
    return is_number(cell) and not year_of(cell)


def _groups_columns(record: Record, header: Record) -> bool:
    """Whether a row above the header belongs to it, and is no title."""
    filled = [n for n, cell in enumerate(record[: len(header)]) if cell != ""]
    return len(filled) > 1 or (
        len(filled) == 1 and filled[0] > 0 and bool(facets(as_label(record[filled[0]])))
    )


def _divides_columns(record: Record) -> bool:
    """Whether the row under the header divides its columns by year, sex or age."""
    filled = [cell for cell in record if cell != ""]
    return bool(record) and record[0] == "" and len(filled) > 1 and _runs_across(filled)


def _with_cells_above(header: Record, above: Record) -> Record:
    """Fill in the header from the row above it, where a merged heading or a group's name is."""
    upper = _padded(above, len(header))
    groups = spanned(above, len(header))
    filled: list[str | float] = []
    for cell, over, group in zip(header, upper, groups, strict=True):
        if cell == "":
            filled.append(over)
        elif header.count(cell) > 1:
            filled.append(f"{group} {as_label(cell)}".strip())
        else:
            filled.append(cell)
    return tuple(filled)


def _headings(header: Record) -> list[str]:
    """A distinct heading for each column. One that is blank or repeated gets its number."""
    headings: list[str] = []
    for number, cell in enumerate(header, 1):
        heading = as_label(cell) or f"column {number}"
        headings.append(f"{heading} (column {number})" if heading in headings else heading)
    return headings


def _across(
    headings: Sequence[str], levels: Levels, body: Sequence[Record], named: Named
) -> dict[str, Facets]:
    """The columns that hold one measure for one year, sex or age each."""
    own: dict[str, Facets] = {}
    has_ages = False
    for number, heading in enumerate(headings):
        parts = [facets(level[number]) for level in levels.values() if level[number]]
        cells = {row[number] for row in body} - {""}
        if not any(is_number(cell) or is_withheld(cell) for cell in cells) or not parts:
            has_ages |= kind_of_labels(cells) == AGE
        else:
            own[heading] = {kind: text for part in parts for kind, text in part.items()}
            words = [part[MEASURE] for part in parts if MEASURE in part]
            own[heading][MEASURE] = " ".join(dict.fromkeys(words))
    # A column of ages has no other label, unless it is one of a run, as "Age unknown" is.
    named_ages = [h for h in own if names_age(h) and AGE not in own[h]]
    unsure = {h: own.pop(h) for h in named_ages if not is_total(own[h][MEASURE])}
    ages = [each[AGE] for each in own.values() if AGE in each]
    if has_ages and all(re.fullmatch(r"\d\d[-–/]\d\d", age) for age in ages):
        for each in (each for each in own.values() if AGE in each):
            each[YEAR] = each.pop(AGE)  # periods such as 91-95, beside a column of ages
    kinds = [kind for kind in (SEX, YEAR, AGE) if _varies(kind, own) or _stands_alone(kind, own)]
    own = {heading: header_labels.with_totals(each, kinds) for heading, each in own.items()}
    if AGE in kinds:
        own |= _unread_ages(headings, levels[max(levels)], own | unsure)
    found = {
        heading: {kind: each[kind] for kind in [*kinds, MEASURE]}
        for heading, each in own.items()
        if kinds and all(kind in each for kind in kinds)
    }
    measures = {folded(each[MEASURE]) for each in found.values()}
    numbers = {str(number): heading for number, heading in enumerate(headings, 1)}
    chosen = [name if name in headings else numbers.get(name, name) for name in named.values()]
    if set(map(folded, chosen)) & set(map(folded, found)) - measures:
        return {}
    return found


def _unread_ages(
    headings: Sequence[str], lowest: Sequence[str], own: dict[str, Facets]
) -> dict[str, Facets]:
    """The columns whose headings are no known ages, but which stand where a run lacks some."""
    bands = [read_band(own.get(heading, {}).get(AGE)) for heading in headings]
    found = {}
    for n, (heading, text) in enumerate(zip(headings, lowest, strict=True)):
        is_another = (
            _AN_AVERAGE.search(text)
            or role_of(text)
            or is_derived(text)
            or kind_of_heading(text) in (SEX, YEAR)
        )
        if heading not in own or AGE in own[heading] or not text or is_another:
            continue
        before = bands[n - 1] if n else None
        after = bands[n + 1] if n + 1 < len(bands) else None
        is_after_one = before and (before.last < math.inf or names_age(text))
        is_before_one = after and after.first > 0 and (after.first <= 5 or re.search(r"\d", text))
        if is_after_one or is_before_one:
            beside = own[headings[n - 1 if is_after_one else n + 1]]
            found[heading] = beside | {AGE: text}
    return found


def _varies(kind: str, columns: dict[str, Facets]) -> bool:
    """Whether one measure has columns for several years, sexes or ages, as `kind` says."""
    labels = defaultdict[str, set[str]](set)
    for own in columns.values():
        if kind in own:
            labels[own[MEASURE].casefold()].add(own[kind])
    return any(len(each) > 1 for each in labels.values())


def _stands_alone(kind: str, columns: dict[str, Facets]) -> bool:
    """Whether a column has nothing but a year over its figures, as in a table of one year."""
    return kind == YEAR and any(
        f.keys() == {YEAR, MEASURE} and not f[MEASURE] for f in columns.values()
    )
