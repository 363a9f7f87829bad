"""What a stated header says of each column: its heading, and the labels that run across."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from ..ages import names_age, read_band
from ..sex_and_time import AGE, SEX, YEAR, is_time, sex_of, year_of
from ..words import is_total, is_unknown
from .headings import role_of
from .layout import HEADINGS, MEASURE, HeaderRow
from .source import Record
from .table_cells import as_label, trimmed

Facets = dict[str, str]  # a column's labels, by the name of each


def texts(record: Record, width: int) -> list[str]:
    own = [as_label(trimmed(cell)) for cell in record[:width]]
    return own + [""] * (width - len(own))


def spanned(record: Record, width: int) -> list[str]:
    """A merged cell's text, over each column that it spans."""
    labels: list[str] = []
    label = ""
    for text in texts(record, width):
        label = text or label
        labels.append(label)
    return labels


def stacks(head: Sequence[Record], header: Sequence[HeaderRow], width: int) -> list[list[str]]:
    """The filled cells of the header in each column, from the top."""
    numbers = sorted({each.row for each in header if each.row <= len(head)})
    rows = [texts(head[number - 1], width) for number in numbers]
    return [[row[n] for row in rows if row[n]] for n in range(width)]


def across(head: Sequence[Record], header: Sequence[HeaderRow], width: int) -> list[Facets]:
    """The labels that the header gives each column."""
    rows = [each for each in header if each.kind != HEADINGS and each.row <= len(head)]
    entries = Counter(each.row for each in rows)
    lowest = max((each.row for each in header), default=0)
    found: list[Facets] = [{} for _ in range(width)]
    for entry in rows:
        name = MEASURE if entry.kind == MEASURE else entry.name or entry.kind
        cells = (texts if entry.row == lowest else spanned)(head[entry.row - 1], width)
        kinds = [each.kind for each in rows if each.row == entry.row]
        for labels, text in zip(found, cells, strict=True):
            if entries[entry.row] > 1:
                parts = with_totals({MEASURE: ""} | facets(text), kinds)
                text = parts.get(entry.kind if entry.kind in (AGE, SEX, YEAR) else MEASURE, "")
            if entry.kind == YEAR:
                text = year_of(text) or text
            labels[name] = " ".join(dict.fromkeys(filter(None, [labels.get(name), text])))
    return found


def with_totals(own: Facets, kinds: Collection[str]) -> Facets:
    """A heading's parts, with a total or an unknown as a label of the kind that it lacks."""
    own = dict(own)
    for word in [own[MEASURE], *own[MEASURE].split()]:
        lacking = [kind for kind in (SEX, YEAR, AGE) if kind in kinds and kind not in own]
        if lacking and (is_total(word) or is_unknown(word)) and word in own[MEASURE]:
            own[lacking[0]] = word
            own[MEASURE] = own[MEASURE].replace(word, "").strip()
    return own


def facets(text: str) -> Facets:
    """The year, sex and age in a heading such as "Male deaths 2020", and what else it says."""
    if is_time(text):
        return {YEAR: year_of(text) or text}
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
            label = " ".join(age)
            is_said = names_age(label) and age != words
            is_a_label = read_band(label) or (is_said and label.casefold() == "all ages")
            if is_a_label and (is_said or not rest or role_of(" ".join(rest))):
                found[AGE] = label
                words = rest
                break
    return found | ({MEASURE: " ".join(words)} if words else {})
