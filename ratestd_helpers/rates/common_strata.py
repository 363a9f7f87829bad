"""Putting a table and its standard or reference on the same strata: by label, or by age."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..data.ages import Band, names_age, read_band, spans
from ..data.words import (
    CAUSE,
    PERSON_OR_TIME,
    folded,
    heading_words,
    is_total,
    is_unknown,
)
from ..errors import RatestdError, listed
from . import bands, plausibility, unpeopled
from .columns import (
    Codes,
    Figures,
    Floats,
    Names,
    as_list,
    distinct,
    require,
    spelled,
    with_column,
)
from .grid import Grid
from .notes import Note
from .rows import Rows
from .tidying import Tidy, tidy

Key = tuple[Any, ...]


@dataclass(frozen=True)
class Matched:
    """A table's grid, and the grid of the standard or reference on the same strata."""

    grid: Grid
    source: Tidy
    dropped: bool  # whether a stratum was left out, for having no population
    other: Grid | None = None
    part: Codes | None = None  # each group's row of `other`, or -1
    bands: Sequence[Band] = ()  # of the strata, if they have ages that could be read

    def borrowed(self, values: Floats) -> Floats:
        """A grid of the other table's, with one row for each of this table's groups."""
        if self.part is None:
            return np.broadcast_to(values, self.grid.shape)
        return np.where(self.part[:, None] >= 0, values[self.part], np.nan)


def named_columns(strata: Names, by: Names) -> tuple[list[str], list[str]]:
    """The stratum and group columns as lists. A column named in both is only a group column."""
    groups = as_list(by)
    if not as_list(strata):
        raise RatestdError('Name the column to adjust for, as in strata="age".')
    rest = [name for name in as_list(strata) if name not in groups]
    if not rest:
        both = listed(map(repr, as_list(strata)))
        raise RatestdError(f"{both} is in both strata and by. Name it in only one of them.")
    return rest, groups


def match(
    table: pd.DataFrame,
    strata: list[str],
    by: list[str],
    figures: Figures,
    other: pd.DataFrame | None = None,
    role: str = "standard",
    alike: tuple[str, ...] = (),
) -> Matched:
    """Put the table, and any standard or reference `other`, on the same strata.

    `other` may be split by group columns, such as sex, except for those in `alike`.
    """
    require(table, [*by, *strata])
    age = next(filter(names_age, strata), None)
    theirs = None
    if other is not None:
        other, age = _age_column_shared(table, strata, other, age, role)
        if role == "reference":
            other = _own_part(table, other, [*strata, *by])
        else:
            plausibility.refuse_several(other, [*strata, *by])
        shared = [name for name in by if name in other and name not in alike]
        split = [n for n in shared if other[n].nunique() > 1 or _binds(n, other, table, role)]
        theirs = tidy(other, strata, split, figures.found_in(other), age, role)
    ours = tidy(table, strata, by, figures, age)
    if theirs:
        plausibility.refuse_unlikely(ours, theirs)
        if role == "reference":
            plausibility.refuse_unlikely(theirs, ours)
    return _on_common_strata(ours, theirs, role)


def _is_sex_time_or_cause(name: str) -> bool:
    return any(kind.search(heading_words(name)) for kind in (PERSON_OR_TIME, CAUSE))


def _binds(name: str, other: pd.DataFrame, table: pd.DataFrame, role: str) -> bool:
    """Whether a reference with one value in this column applies only to groups with that value.

    That holds for a sex or a cause that the table also has, but not for a year.
    """
    words = heading_words(name)
    own = role == "reference" and bool(words in ("sex", "gender") or CAUSE.search(words))
    return own and folded(other[name].iloc[0]) in map(folded, table[name].unique())


def _own_part(table: pd.DataFrame, reference: pd.DataFrame, named: list[str]) -> pd.DataFrame:
    """The reference's rows for the one sex, year or cause that the table is of, if it has them."""
    for name in table.columns.intersection(reference.columns).difference(named, sort=False):
        if _is_sex_time_or_cause(name) and table[name].nunique(dropna=False) == 1:
            same = reference[name].map(folded) == folded(table[name].iloc[0])
            reference = reference[same] if same.any() else reference
    return reference


def _age_column_shared(
    table: pd.DataFrame, strata: list[str], other: pd.DataFrame, age: str | None, role: str
) -> tuple[pd.DataFrame, str | None]:
    """Find the age column, by its name or its labels, and give `other` the same name for it."""
    require(other, [], role)
    lacking = [name for name in strata if name not in other]
    spare = [name for name in other if names_age(name) and name not in strata]
    if len(lacking) == 1 and len(spare) == 1:
        (ours,) = lacking
        (theirs,) = spare
        if age == ours or (not age and _holds_ages(table[ours])):
            other = other.rename(columns={theirs: ours})
            age = ours
    require(other, strata, role)
    if age is not None:
        return other, age
    for name in strata:
        unlike = not set(map(folded, table[name].unique())) <= set(map(folded, other[name]))
        if unlike and _holds_ages(table[name]) and _holds_ages(other[name]):
            return other, name
    return other, None


def _holds_ages(labels: pd.Series) -> bool:
    return all(read_band(x) or is_total(x) or is_unknown(x) for x in labels.dropna().unique())


def _on_common_strata(ours: Tidy, theirs: Tidy | None, role: str) -> Matched:
    """Lay out both sides on the strata that they share, with notes on what was left out."""
    common: list[Band] = []
    if ours.bands and (theirs is None or theirs.bands):
        if theirs and theirs.bands:
            ours = replace(ours, bands=bands.opened(ours.bands, theirs.bands))
            theirs = replace(theirs, bands=bands.opened(theirs.bands, ours.bands or []))
        their_bands = theirs.bands if theirs else None
        common = bands.common(set(ours.bands or []), set(their_bands or []), role)
    keys = _keys(ours, common)
    order = list(dict.fromkeys(keys))
    age_at = list(ours.rows.strata).index(ours.age) if common else 0
    if common:
        order.sort(key=lambda key: key[age_at])
    whole = _laid_out(ours, keys, order, common)
    empty = unpeopled.strata(whole, ours.rows, bool(common))
    kept = [key for key, is_empty in zip(order, empty, strict=True) if not is_empty]
    ours = replace(ours, rows=unpeopled.settled(ours.rows, ours.bands, whole.rows.cell))
    is_changed = empty.any() or ours.rows.notes is not whole.rows.notes
    grid = _laid_out(ours, keys, kept, common) if is_changed else whole

    notes = []
    unused = []
    if empty.any():
        names = listed(spelled(whole.strata[empty]))
        notes.append(Note(f"No group has a population for {names}, which was left out."))
    if common and len(common) < len(set(ours.bands or [])):
        notes.append(Note(f"Ages were merged into the {len(common)} bands that all sides share."))
    other = part = None
    if theirs:
        their_keys = _keys(theirs, common)
        _refuse_unmatched(ours, keys, set(kept) - set(their_keys), theirs)
        cells = _laid_out(theirs, their_keys, list(dict.fromkeys(their_keys)), []).rows.cell
        theirs = replace(theirs, rows=unpeopled.settled(theirs.rows, theirs.bands, cells))
        other = _laid_out(theirs, their_keys, kept, common, grid.strata)
        part, more = _parts(ours.rows, theirs.rows)
        unused = [n for n, key in enumerate(their_keys) if key not in set(kept)]
        notes += more
    notes += _coverage(kept, age_at, common, theirs, unused, bool(empty.any()))
    grid = Grid(grid.rows.noted(*notes), grid.partial)
    return Matched(
        grid, ours, bool(empty.any()), other, part, [key[age_at] for key in kept if common]
    )


def _keys(side: Tidy, common: list[Band]) -> list[Key]:
    """What each stratum is matched by: its labels, with the common band in place of its age."""
    columns: dict[str, list[object]] = {
        name: list(map(folded, labels)) for name, labels in side.rows.strata.items()
    }
    if side.age and side.bands and common:
        within = {b: next((c for c in common if c.overlaps(b)), None) for b in set(side.bands)}
        columns[side.age] = [within[band] for band in side.bands]
    return list(zip(*columns.values(), strict=True)) if columns else [()]


def _laid_out(
    side: Tidy,
    keys: list[Key],
    order: list[Key],
    common: list[Band],
    labels: pd.DataFrame | None = None,
) -> Grid:
    """One side's grid, with a column for each key in `order`. `keys` has each stratum's own."""
    number = {key: n for n, key in enumerate(order)}
    place = np.array([number.get(key, -1) for key in keys])
    if labels is None:
        labels = side.rows.strata.iloc[[keys.index(key) for key in order]].reset_index(drop=True)
    if not (common and side.age and side.bands):
        return Grid(side.rows.regrouped(place, labels))
    age_at = list(labels).index(side.age)
    wide: list[Band] = [key[age_at] for key in order]
    merged = [n for n, band in zip(place, side.bands, strict=True) if n >= 0 and band != wide[n]]
    if not merged:
        return Grid(side.rows.regrouped(place, labels))
    ages = [str(wide[n]) if n in merged else own for n, own in enumerate(labels[side.age])]
    # A merged band is complete only if the group's rows cover every age in it.
    years = np.zeros((len(keys), len(order)))
    widths = np.array([bands.width(band) for band in side.bands])
    kept = place >= 0
    years[kept, place[kept]] = widths[kept]
    filled = (Grid(side.rows).count > 0) @ years
    partial = filled < [bands.width(band) for band in wide]
    return Grid(side.rows.regrouped(place, with_column(labels, side.age, ages)), partial)


def _refuse_unmatched(ours: Tidy, keys: list[Key], lacking: set[Key], theirs: Tidy) -> None:
    """Refuse a table with strata that the standard or reference lacks."""
    if not lacking:
        return
    role = theirs.rows.role
    labels = spelled(ours.rows.strata)
    for side, other in [(ours, theirs), (theirs, ours)]:
        if side.age and other.bands and not side.bands:
            unread = [f"'{x}'" for x in side.rows.strata[side.age].unique() if not read_band(x)]
            raise RatestdError(
                f"The {side.rows.role}'s age labels {listed(unread)} cannot be read as ages, so "
                "they cannot be matched. Write them like '<1', '1-4' and '85+'."
            )
    unmatched = [repr(label) for label, key in zip(labels, keys, strict=True) if key in lacking]
    raise RatestdError(
        f"The {role} has no row for {listed(unmatched)} in {listed(ours.rows.strata.columns)}; it "
        f"has {listed(map(repr, spelled(theirs.rows.strata)), most=25)}. Give the table and the "
        f"{role} the same labels."
    )


def _parts(ours: Rows, theirs: Rows) -> tuple[Codes | None, list[Note]]:
    """Which part of the standard or reference goes with each group."""
    role = theirs.role
    split = list(theirs.groups)
    notes = [
        Note(f"In the {role}: {text[0].lower()}{text[1:]}")
        for text, groups in theirs.notes
        if isinstance(text, str) and (groups is None or groups.any())
    ]
    if not split:
        return None, notes
    place = {tuple(map(folded, row)): n for n, row in enumerate(theirs.groups.to_numpy(object))}
    codes, labels = distinct(ours.groups, split)
    part = np.array([place.get(tuple(map(folded, r)), -1) for r in labels.to_numpy(object)])[codes]
    if (part < 0).all():
        raise RatestdError(
            f"The {role} is split by {listed(split)}, into {listed(spelled(theirs.groups))}, and "
            f"no group has those labels. Keep one part of the {role}, or use the same labels."
        )
    own = f"On the {role} for its own {listed(split)}, so do not compare across those."
    return part, [*notes, Note(own, part >= 0)]


def _coverage(
    kept: list[Key],
    age_at: int,
    common: list[Band],
    theirs: Tidy | None,
    unused: list[int],
    dropped: bool,
) -> list[Note]:
    """Notes on the ages, and on the other side's strata, that the result does not cover."""
    notes = []
    if common:
        covered = spans({key[age_at] for key in kept})
        outside = {
            n
            for n in unused
            if theirs and theirs.bands and not any(map(theirs.bands[n].overlaps, covered))
        }
        gap = len(covered) > 1 and any(band.first < band.last for band in common)
        if outside or dropped or gap:
            notes.append(Note(f"Covers ages {listed(covered)} only."))
        unused = [n for n in unused if n not in outside]
    if theirs and unused:
        names = listed(spelled(theirs.rows.strata.iloc[unused]))
        notes.append(Note(f"Covers only the table's strata, not the {theirs.rows.role}'s {names}."))
    return notes
