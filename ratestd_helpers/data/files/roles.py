"""Which columns of a table hold its ages and its figures, by their headings and their content."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from ...errors import NeedsOptions, RatestdError, listed
from ..ages import is_bare, read_band
from ..sex_and_time import AGE, YEAR, kind_of_heading, kind_of_labels
from ..words import PLACE, heading_words
from . import body, headings, table_cells
from .headings import FIGURES, Named
from .layout import VALUE
from .numbers import is_number
from .options import Options
from .reshaping import is_flag

_SAMPLE = 2000
_A_LABEL = re.compile(
    r"\b(code|id|no|nr|fips|order|index|vector|coordinate|month|week|quarter|day|date|zip|icd\w*"
    r"|cause|site|race|scalar)\b"
)


def _sample(column: pd.Series) -> list[str | float]:
    return [cell for cell in column.head(_SAMPLE).tolist() if cell != ""]


def is_an_id(column: pd.Series) -> bool:
    """Whether a column numbers its rows, or gives each a code of its own."""
    cells = _sample(column)
    if len(cells) < 2 or len(set(cells)) < len(cells):
        return False
    sample = list(map(table_cells.as_label, cells))
    are_numbers = all(map(str.isdecimal, sample)) and len(sample) > 4
    if are_numbers and (np.diff(list(map(float, sample))) == 1).all():
        words = heading_words(column.name)
        is_a_count = headings.role_of(column.name) and words not in ("case", "n")
        return not kind_of_heading(column.name) and not is_a_count
    return bool(
        re.search(r"\b(id|no|nr|record)\b|(case|patient|serial) number", heading_words(column.name))
    )


def _is_a_place(heading: object) -> bool:
    words = heading_words(heading)
    return bool(PLACE.search(words)) and not re.search("population|standard|weight", words)


def holds_years(column: pd.Series) -> bool:
    """Whether a column dates its rows, though its heading has a word such as "death" in it."""
    if len(heading_words(column.name).split()) < 2 or headings.role_of(column.name) != "events":
        return False
    sample = column.head(_SAMPLE)
    return kind_of_labels(set(_sample(sample))) == YEAR and body.repeats(sample)


def could_be_figures(table: pd.DataFrame) -> list[str]:
    """The columns of numbers that nothing marks as labels or as limits."""
    found = []
    for heading, column in table.items():
        words = heading_words(heading)
        sample = _sample(column)
        is_label: object = kind_of_heading(heading) or _A_LABEL.search(words) or is_flag(heading)
        is_label = is_label or _is_a_place(heading)
        is_other = not headings.role_of(heading) and (is_label or headings.is_derived(heading))
        if is_other or holds_years(column):
            continue
        if not body.holds_numbers(column) or not any(map(is_number, sample)):
            continue
        if not is_an_id(column) and (headings.role_of(heading) or not kind_of_labels(set(sample))):
            found.append(str(heading))
    return found


def likely_figures(
    table: pd.DataFrame, named: dict[str, str], options: Options, age: str | None
) -> list[str]:
    """The columns by which to tell the rows of figures from the others. The events come first."""
    by_role = {heading: role for role, heading in named.items() if role != AGE}
    for heading in table:
        role = headings.role_of(heading)
        if heading == age or not role or role in named or holds_years(table[heading]):
            continue
        if body.holds_numbers(table[heading]) and not is_an_id(table[heading]):
            by_role[heading] = role
    if {"events", "at_risk"} <= set(by_role.values()):
        by_role = {
            heading: role
            for heading, role in by_role.items()
            if role != "rate" or heading == "rate"
        }
    known = sorted(by_role, key=lambda heading: FIGURES.index(by_role[heading]))
    others = [heading for heading in could_be_figures(table) if heading != age]
    if options.purpose == "standard":
        return others or [h for h in table if h != age and body.holds_numbers(table[h])]
    return known or others


def unused_figures(
    table: pd.DataFrame, used: Sequence[str], groups: Collection[str | None]
) -> list[str]:
    """The columns of figures that have no role. Numbers that name groups are no figures."""
    free = [h for h in table if h not in used and h not in groups and not kind_of_heading(h)]
    sample = table.head(_SAMPLE)
    plain = could_be_figures(sample[free])
    derived = [
        h
        for h in free
        if headings.is_derived(h)
        and not (_A_LABEL.search(heading_words(h)) or is_flag(h))
        and body.holds_numbers(sample[h])
        and any(map(is_number, _sample(sample[h])))
    ]
    unsure = [h for h in plain if not headings.role_of(h)]
    labels = [h for h in table if h not in (*plain, *derived, *used) or kind_of_heading(h)]
    naming = [h for h in unsure if _names_groups(table, h, labels)]
    return [h for h in table if h in (*plain, *derived) and h not in naming]


def _names_groups(table: pd.DataFrame, heading: str, labels: Sequence[str]) -> bool:
    """Whether a column of numbers stays the same over each group's ages, as a code does."""
    sample = table.head(_SAMPLE)
    has_fractions = any(
        re.search(r"\.\d{2}", table_cells.as_label(x)) for x in _sample(sample[heading])
    )
    if has_fractions or not body.repeats(table[heading]):
        return False
    groups = [h for h in labels if kind_of_heading(h) != AGE]
    keys = [sample[h] for h in groups] or [np.zeros(len(sample))]
    is_constant = sample[heading].groupby(keys, observed=True).nunique().max() <= 1
    return bool(is_constant or not labels or table.duplicated(labels).any())


def age_column(table: pd.DataFrame, named: Named, name: str) -> str | None:
    """The heading of the ages, if there is one. Of several, bands come before codes."""
    if "age" in named:
        return named["age"]

    def merit(heading: str) -> tuple[bool, bool, int]:
        labels = set(_sample(table[heading]))
        bands = [label for label in labels if read_band(label)]
        is_readable = len(bands) > len(labels) / 4
        is_spelled = is_readable and not all(map(is_bare, bands))
        return is_readable, is_spelled, headings.sureness(AGE, heading, named)

    merits = {h: merit(h) for h in table if headings.sureness(AGE, h, named) and not is_flag(h)}
    best = [heading for heading in merits if merits[heading] == max(merits.values())]
    if len(best) > 1:
        raise headings.several(AGE, best, name)
    return best[0] if best else None


def assigned(
    table: pd.DataFrame, named: Named, options: Options, said: str, name: str
) -> dict[str, str]:
    """The heading for each role that has one. `said` is the text around the table."""
    roles = dict(named)
    if age := age_column(table, named, name):
        roles[AGE] = age
    numeric = [h for h in table if h not in roles.values() and body.holds_numbers(table[h])]
    numeric = [heading for heading in numeric if not holds_years(table[heading])]
    numeric = [heading for heading in numeric if not is_an_id(table[heading])] or numeric
    free = [heading for heading in could_be_figures(table) if heading not in roles.values()]
    if options.purpose == "standard":
        return _of_a_standard(table, roles, numeric, name)
    if options.purpose == "population":
        wanted = headings.assign(numeric, roles, ["at_risk"], name)
        lone = [h for h in free if headings.role_of(h) not in ("events", "rate") or _is_generic(h)]
        if len(lone) == 1:
            wanted = {"at_risk": lone[0]} | wanted
        return wanted
    if options.purpose == "events" and "events" not in roles and _lists_cases(table, free, age):
        return roles
    roles = headings.assign(numeric, roles, ["at_risk", "events", "rate"], name)
    free = [heading for heading in free if heading not in roles.values()]
    if len(free) > 1 and options.purpose == "events" and not roles.keys() & {"events", "rate"}:
        raise missing("events", table, roles | {"at_risk": ""}, {}, name)
    if len(free) == 1 and options.purpose == "events" and "events" not in roles:
        role = "rate" if "rate" in roles or _speaks_of_rates(said) else "events"
        return roles | {role: free[0]}
    if len(free) == 1 and not roles.keys() & set(FIGURES):
        if options.has_rates or _speaks_of_rates(said):
            return roles | {"rate": free[0]}
        is_a_standard = len(table.columns) <= 2 and AGE in roles
        role = headings.role_of(said) or ("at_risk" if is_a_standard else "events")
        return roles | {role: free[0]}
    return roles


def _lists_cases(table: pd.DataFrame, figures: Sequence[str], age: str | None) -> bool:
    """Whether each row is one case. Its other numbers, such as a weight, are then no counts."""
    if any(headings.role_of(heading) or _is_generic(heading) for heading in figures):
        return False
    has_ids = any(is_an_id(table[h]) for h in table if not h.startswith("column "))
    are_exact = age is not None and any(map(is_number, _sample(table[age])))
    labels = [
        heading for heading in table if heading not in figures and not is_an_id(table[heading])
    ]
    return not figures or (are_exact and (has_ids or bool(table.duplicated(labels).any())))


def _is_generic(heading: str) -> bool:
    return bool(re.fullmatch(r"n|number|counts?|freq(uency)?|(obs )?value", heading_words(heading)))


def _speaks_of_rates(said: str) -> bool:
    return bool(re.search(r"(?i)\b(per|pour|je|pro) (\d|thousand|hundred|million)|\brates\b", said))


def _of_a_standard(
    table: pd.DataFrame, roles: dict[str, str], numeric: Sequence[str], name: str
) -> dict[str, str]:
    """The roles of a standard's columns, with its counts or weights as `at_risk`."""
    counting = [str(n) for n in range(1, len(table) + 1)]
    numeric = [
        h for h in numeric if list(map(table_cells.as_label, table[h])) != counting
    ] or numeric
    numeric = [h for h in numeric if not kind_of_heading(h) and not _is_a_place(h)] or numeric
    merits = {
        heading: headings.as_weights(heading) for heading in numeric if _sample(table[heading])
    }
    best = [heading for heading in merits if merits[heading] == max(merits.values())]
    if "at_risk" not in roles and not best:
        raise RatestdError(
            f"{name} has no column of counts or weights. A standard needs one beside its strata."
        )
    if "at_risk" not in roles and len(best) > 1:
        raise RatestdError(
            f"In {name}, the standard could be in {listed(map(repr, best), last='or')}. State "
            'which is "at_risk" in a layout.'
        )
    return {"at_risk": best[0]} | roles if best else roles


def missing(
    role: str, table: pd.DataFrame, roles: Named, numbers: dict[str, str], name: str
) -> RatestdError:
    """The refusal of a table that lacks a column. `numbers` has each unheaded column's."""
    usual = {"age": "age", "events": "deaths or cases", "at_risk": "population or person-years"}
    said = (
        f"{name} has no column of {headings.PLAIN[role]} (such as {usual[role]}). Its columns are "
        f"{listed(map(repr, table), most=20)}. Name the right one with {headings.flag(role)}."
    )
    if role == "at_risk":
        said += " If the people are in another file, give that as --population FILE."
        if roles.get("events") == VALUE:
            said += f" If the figures are rates, give --rate {VALUE} --rate-per N."
    free = [heading for heading in table if heading not in roles.values()]
    aged = [heading for heading in free if kind_of_labels(set(_sample(table[heading]))) == AGE]
    if role == AGE and aged:
        return NeedsOptions(said, age=numbers.get(aged[0], aged[0]))
    return RatestdError(said)
