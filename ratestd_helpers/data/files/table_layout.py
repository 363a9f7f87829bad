"""Where a table's header is, and what runs across the page."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ..ages import names_age, read_band
from ..sex_and_time import AGE, SEX, YEAR, sex_of, year_of
from ..words import is_total, is_unknown, is_withheld
from .headings import Named, role_of, roles_in
from .numbers import is_number
from .source import Record
from .table_cells import as_label, trimmed

SEARCHED = 100  # rows in which a header is looked for
MEASURE = "measure"  # what is left of a heading without its year, sex and age
Facets = dict[str, str]


@dataclass(frozen=True)
class Layout:
    """A table's headings, and the rows at which its header and its figures are."""

    headings: list[str]
    top: int  # the row of the header, from 0; -1 where there is none
    start: int  # the first row under it
    titles: list[str] = field(default_factory=list)  # the rows above it
    across: dict[str, Facets] = field(default_factory=dict)  # by heading


def fit(head: Sequence[Record], named: Named) -> int:
    """How much like a table's header the likeliest of these rows is."""
    return max((_score(record, named) for record in head[:SEARCHED]), default=0)


def find(records: Sequence[Record], named: Named) -> Layout:
    """The layout of a table, from its first rows."""
    head = [tuple(map(trimmed, record)) for record in records]
    top = _header_row(head[:SEARCHED], named)
    if top is None:
        start = next(n for n in range(len(head)) if _is_full(n, head))
        width = max(map(len, head[start : start + 20]))
        return Layout(_headings(("",) * width), -1, start, _titles(head[:start]))
    header = head[top]
    start = top + 1
    above = []
    for record in reversed(head[max(top - 2, 0) : top]):
        if not _groups_columns(record, header):
            break
        above.append(record)
    below = head[start] if start < len(head) and _divides_columns(head[start]) else ()
    if below:
        start += 1
    width = max(len(header), len(below))
    header = _padded(header, width)
    below = _padded(below, width)
    plain = _with_cells_above(header, above[0] if above else ())
    if any(below):
        plain = tuple(
            f"{a} {b}".strip() if b else a
            for a, b in zip(_spanned(plain, width), below, strict=True)
        )
        plain = tuple(
            whole if under else own for whole, under, own in zip(plain, below, header, strict=True)
        )
    upper_rows = above[::-1]
    if any(below):
        upper_rows.append(header)
    levels = [_spanned(each, width) for each in upper_rows]
    levels.append(list(map(as_label, below if any(below) else header)))
    headings = _headings(plain)
    body = [_padded(each, width) for each in head[start : start + 40]]
    has_figures = [
        any(is_number(row[n]) or (row[n] != "" and is_withheld(row[n])) for row in body)
        for n in range(width)
    ]
    across = _across(headings, levels, has_figures, named)
    return Layout(headings, top, start, _titles(head[:top]), across)


def _titles(records: Sequence[Record]) -> list[str]:
    texts = [" ".join(map(as_label, record)).strip() for record in records]
    return [text for text in texts if text]


def _padded(record: Record, width: int) -> Record:
    return (*record[:width], *[""] * (width - len(record)))


def _spanned(record: Record, width: int) -> list[str]:
    """A merged cell's text, over each column that it spans."""
    labels: list[str] = []
    label = ""
    for cell in _padded(record, width):
        label = as_label(cell) or label
        labels.append(label)
    return labels


def _score(record: Record, named: Named) -> int:
    """How much like a header a row is."""
    filled = [cell for cell in record[:400] if cell != ""]
    counts = [
        cell for cell in filled if str(cell).isdecimal() and not 1800 <= int(str(cell)[:9]) < 2100
    ]
    if len(filled) < 2 or any(len(str(cell)) > 3 for cell in counts):  # as most rows of a table
        return 0
    if _runs_across(filled):
        return roles_in(record, named) + 2
    # A footnote may hold all the right words, but has its number beside it.
    return min(roles_in(record, named), 1 if any(map(_is_a_figure, filled)) else 4)


def _runs_across(filled: Sequence[str | float]) -> bool:
    """Whether a row has a run of years, sexes or ages, and no figure beside them."""
    cells = [cell for cell in filled if not is_total(cell) and not is_unknown(cell)]
    for test in (year_of, sex_of, read_band):
        end = max((n + 1 for n, cell in enumerate(cells) if test(cell)), default=0)
        start = next((n for n in range(end, 0, -1) if not test(cells[n - 1])), 0)
        labels = cells[:start] + cells[end:]
        run = cells[start:end]
        if not run or any(is_number(x) or (read_band(x) and not names_age(x)) for x in labels):
            continue
        if test is year_of:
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
    scores = [_score(record, named) for record in head]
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
    return next((row for row, count in enumerate(filled) if count), 0)


def _is_a_figure(cell: str | float) -> bool:
    return is_number(cell) and not year_of(cell)


def _groups_columns(record: Record, header: Record) -> bool:
    """Whether a row above the header belongs to it, and is no title."""
    filled = [n for n, cell in enumerate(record[: len(header)]) if cell != ""]
    return len(filled) > 1 or (
        len(filled) == 1 and filled[0] > 0 and bool(_facets(as_label(record[filled[0]])))
    )


def _divides_columns(record: Record) -> bool:
    """Whether the row under the header divides its columns by year, sex or age."""
    filled = [cell for cell in record if cell != ""]
    return bool(record) and record[0] == "" and len(filled) > 1 and _runs_across(filled)


def _with_cells_above(header: Record, above: Record) -> Record:
    """Fill in the header from the row above it, where a merged heading or a group's name is."""
    upper = _padded(above, len(header))
    groups = _spanned(above, len(header))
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


def _facets(text: str) -> Facets:
    """The year, sex and age in a heading such as "Male deaths 2020", and what else it says."""
    if years := year_of(text):
        return {YEAR: years}
    if sex_of(text) in ("male", "female"):
        return {SEX: text}
    if read_band(text):
        return {AGE: text}
    found: Facets = {}
    if year := re.search(r"(?<!\d)(18|19|20)\d\d(?: ?[-–/] ?\d{2,4})?(?!\d)", text):
        found[YEAR] = year_of(year[0])
        text = text.replace(year[0], " ")
    words = re.findall(r"[^\s_,.:;()]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))
    sexes = [word for word in words if sex_of(word) in ("male", "female")]
    if len(sexes) == 1:
        found[SEX] = sexes[0]
        words = [word for word in words if word != sexes[0]]
    for split in range(len(words)):
        if AGE in found:
            break
        ends = [(words[split:], words[:split]), (words[: split + 1], words[split + 1 :])]
        for age, rest in ends:
            if read_band(" ".join(age)) and (not rest or role_of(" ".join(rest))):
                found[AGE] = " ".join(age)
                words = rest
                break
    return found | ({MEASURE: " ".join(words)} if words else {})


def _across(
    headings: Sequence[str],
    levels: Sequence[Sequence[str]],
    has_figures: Sequence[bool],
    named: Named,
) -> dict[str, Facets]:
    """The columns that hold one measure for one year, sex or age each."""
    own: dict[str, Facets] = {}
    for number, heading in enumerate(headings):
        parts = [_facets(level[number]) for level in levels if level[number]]
        if not has_figures[number] or not parts:
            continue
        if not names_age(heading) or any(AGE in part for part in parts):
            own[heading] = {kind: text for part in parts for kind, text in part.items()}
            words = [part[MEASURE] for part in parts if MEASURE in part]
            own[heading][MEASURE] = " ".join(dict.fromkeys(words))
    kinds = [kind for kind in (SEX, YEAR, AGE) if _varies(kind, own) or _stands_alone(kind, own)]
    for facets in own.values():  # a total, or an unknown, is one of the kind beside it
        for word in [facets[MEASURE], *facets[MEASURE].split()]:
            lacking = [kind for kind in kinds if kind not in facets]
            if lacking and (is_total(word) or is_unknown(word)) and word in facets[MEASURE]:
                facets[lacking[0]] = word
                facets[MEASURE] = facets[MEASURE].replace(word, "").strip()
    found = {
        heading: {kind: facets[kind] for kind in [*kinds, MEASURE]}
        for heading, facets in own.items()
        if kinds and all(kind in facets for kind in kinds)
    }
    measures = {facets[MEASURE] for facets in found.values()}
    if any(name in found and name not in measures for name in named.values()):
        return {}
    return found


def _varies(kind: str, columns: dict[str, Facets]) -> bool:
    """Whether one measure has columns for several years, sexes or ages, as `kind` says."""
    labels = defaultdict[str, set[str]](set)
    for facets in columns.values():
        if kind in facets:
            labels[facets[MEASURE].casefold()].add(facets[kind])
    return any(len(each) > 1 for each in labels.values())


def _stands_alone(kind: str, columns: dict[str, Facets]) -> bool:
    """Whether a column has nothing but a year over its figures, as in a table of one year."""
    return kind == YEAR and any(
        f.keys() == {YEAR, MEASURE} and not f[MEASURE] for f in columns.values()
    )
