"""Which row is the header, and which of its columns hold the ages and the figures."""

import re
from collections.abc import Mapping, Sequence

from ...errors import RatestdError, listed, suggest
from ..ages import names_age
from ..words import folded, heading_words
from .source import Record

FIGURES = ("events", "at_risk", "rate")
SEARCHED = 100  # rows in which a header is looked for

Named = Mapping[str, str]  # the headings that the user gave for some roles

# For each role, the headings that suggest it, the most reliable first.
_SIGNS = {
    "events": [
        "^events$",
        r"\b(deaths?|cases?|events?|observed|décès|sterbefälle|gestorbene|defunciones)\b",
        r"\b(counts?|died|dead|numerator|admissions|diagnoses|registrations|obs)\b",
        "^(n|d|number|freq|frequency)$",
    ],
    "at_risk": [
        "^at risk$",
        r"\b(at ?risk|populations?|popn?|person ?(years?|time|yrs)|py|pyrs?|pyears|bevölkerung)\b",
        r"\b(denominator|exposure|residents|inhabitants|persons|people|births)\b",
    ],
    "rate": ["^rate$", r"\brates?\b", r"\bper \d"],
}
_DERIVED = re.compile(
    r"\b(lower|upper|interval|ci|error|se|percent|percentage|share|code|adjusted|standardi[sz]ed"
    r"|expected|cause|causes|id|flag|note|notes)\b|%"
)
_NOT_A_COUNT = re.compile(
    r"\b(rates?|per|standard|std|group|name|type|year of|place|density|growth|change|date)\b"
    r"|(?<!person)(?<!mid)(?<!risk)(^| )(year|month|week|quarter|period)$"
)
_NO_WEIGHT = re.compile(r"\b(year|id|code|order|index|no)\b|^column \d+$")
_BASE = re.compile(r"\b(per|pour|je|pro) ?(\d|cent|hundred|thousand|mill)|\b10+( ?000|k)|%")
_UNITS = {
    r"hundreds? (of )?thousands?|100 ?000s?": 100_000,
    r"tens? (of )?thousands?|10 ?000s?": 10_000,
    r"millions?|millionen|mio|1 ?000 ?000s?": 1_000_000,
    r"thousands?|tausend|milliers|miles|1 ?000s?|000s?": 1000,
}
_PLAIN = {"age": "ages", "events": "events", "at_risk": "numbers at risk", "rate": "rates"}


def flag(role: str) -> str:
    return f"--{role.replace('_', '-')} COLUMN ({role}= in Python)"


def states_base(heading: str) -> bool:
    """Whether a heading of rates says that they are not per person."""
    return "‰" in heading or bool(_BASE.search(heading_words(heading)))


def unit(said: str) -> int:
    """What a column of counts is to be multiplied by, as in "Population (thousands)"."""
    words = heading_words(said)
    return next((size for sign, size in _UNITS.items() if re.search(rf"\bx?({sign})\b", words)), 1)


def find(wanted: str, headings: Sequence[str], name: str) -> str:
    """The heading that the user means, in whatever letter case."""
    for same in (str, folded, heading_words):
        if found := [heading for heading in headings if same(heading) == same(wanted)]:
            return found[0]
    raise RatestdError(f"{name} has no column {wanted!r}. {suggest(wanted, headings)}")


def _sureness(role: str, heading: str, named: Named) -> int:
    """0 if the heading does not suggest the role, and more the better it does."""
    words = heading_words(heading)
    if role in named:
        return int(words == heading_words(named[role]))
    if words in map(heading_words, named.values()):
        return 0
    if role == "age":
        if not names_age(heading) or re.search(r"\b(rates?|adjusted|mean|median)\b", words):
            return 0
        return 3 if words == "age" else 1 if re.search(r"\b(code|id)\b", words) else 2
    if _DERIVED.search(re.sub("all cause|(?<=rate) %", "", words)):
        return 0
    if role != "rate" and _NOT_A_COUNT.search(words):
        return 0
    if role == "events" and re.search(_SIGNS["at_risk"][1], words):  # "population count"
        return 0
    signs = _SIGNS[role]
    return next((len(signs) - n for n, sign in enumerate(signs) if re.search(sign, words)), 0)


def roles_in(record: Record, named: Named) -> int:
    """How many roles a row's cells could head, each in a cell of its own."""
    texts = [cell for cell in record[:200] if isinstance(cell, str) and 0 < len(cell) < 100]
    pairs = [(role, text) for role in _PLAIN for text in texts if _sureness(role, text, named)]
    return min(len({role for role, _ in pairs}), len({text for _, text in pairs}))


def header_row(head: Sequence[Record], named: Named) -> int:
    """The row that heads most roles, or else the last full row of text above the numbers."""
    scores = [roles_in(record, named) for record in head]
    if max(scores, default=0) >= 2:
        # A title or a note can hold these words too, but a header has numbers beneath it.
        best = [row for row, score in enumerate(scores) if score == max(scores)]
        return next((row for row in best if _has_number(head[row + 1 : row + 2])), best[0])
    filled = [sum(cell != "" for cell in record) for record in head]
    full = [row for row, count in enumerate(filled) if count >= max(2, max(filled) - 1)]
    first = next((row for row in full if _has_number([head[row]])), len(head))
    above = [row for row in full if row < first]
    return above[-1] if above else next((row for row, count in enumerate(filled) if count), 0)


def _has_number(records: Sequence[Record]) -> bool:
    cells = [cell for record in records for cell in record]
    return any(re.fullmatch(r"[\d., ]*\d ?%?", str(cell).strip()) for cell in cells)


def assign(
    headings: Sequence[str], numeric: Sequence[str], named: Named, name: str, weights: bool
) -> dict[str, str]:
    """The heading for each role that has one. `numeric` lists the columns with numbers.

    With `weights`, the table is a standard, whose counts go by further names.
    """
    roles = {role: find(wanted, headings, name) for role, wanted in named.items()}
    if len(set(roles.values())) < len(roles):
        raise RatestdError("One column is named for two purposes. Name a different one for each.")
    for role in ("age", "at_risk") if weights else ("age", "at_risk", "events", "rate"):
        free = [h for h in (headings if role == "age" else numeric) if h not in roles.values()]
        sureness = {heading: _sureness(role, heading, named) for heading in free}
        if weights and role == "at_risk" and not any(sureness.values()):
            sureness = {h: 2 - bool(_NO_WEIGHT.search(heading_words(h))) for h in free}
        best = [h for h, value in sureness.items() if value == max(sureness.values()) > 0]
        counted = role == "rate" and {"events", "at_risk"} <= set(roles)
        if role in roles or not best or (counted and folded(best[0]) != "rate"):
            continue
        if len(best) > 1:
            remedy = "Keep only one." if weights else f"Choose one with {flag(role)}."
            raise RatestdError(
                f"In {name}, the {_PLAIN[role]} could be in {listed(map(repr, best), last='or')}. "
                f"{remedy} If these are different groups, give each its own rows."
            )
        roles[role] = best[0]
    return roles


def missing(role: str, headings: Sequence[str], name: str) -> RatestdError:
    usual = {"age": "age", "events": "deaths or cases", "at_risk": "population or person-years"}
    return RatestdError(
        f"{name} has no column of {_PLAIN[role]} (such as {usual[role]}). Its columns are "
        f"{listed(map(repr, headings), most=20)}. Name the right one with {flag(role)}."
    )
