"""Numbering a unit's questions again, after an instructor has dropped or added some."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import count, groupby, pairwise
from pathlib import Path
from string import ascii_lowercase

from ... import stored
from ...formats import notebooks
from ...formats.notebooks import Json, mapping
from ...materials import RELEASED, RELEASED_FORMAT
from .master import edition_of
from .paper import HEADING, Contents, question_cells

LEFT_OUT = "that is left out here"
_ONE = r"[A-Z]?\d+[a-z]?\b"
_NUMBER = re.compile(r"([A-Z]?)(\d+)([a-z]?)")  # its series, as in R1, its figure, and its letter
REFERENCE = re.compile(rf"\b[Qq]uestion {_ONE}|\b[Qq]uestions {_ONE}(?:(?:,| and| or| to) {_ONE})*")


def renumber(cells: Sequence[Json], ours: Contents, given: Mapping[str, str]) -> None:
    """Rewrite the headings, and what the prose refers to, in place.

    `ours` is the unit as it came. `given` holds any numbers that must stay, by the question's id.
    """
    numbers = Contents.of(cells).numbers
    old = {name: number for name, number in numbers.items() if _NUMBER.fullmatch(number)}
    dropped = [number for name, number in ours.numbers.items() if name not in numbers]
    if given:
        new = _as_given(old, given)
    elif dropped or not _are_in_order(old.values()):
        new = _afresh(old)
    else:
        return
    # Where two questions share a number, the prose means the course's own.
    meant = {old[name]: new[name] for name in sorted(old, key=lambda name: name in ours.numbers)}
    gone = set(dropped) - set(old.values())
    headed = {place: name for name, (place, _) in question_cells(cells).items() if name in old}
    for place, cell in enumerate(cells):
        if cell["cell_type"] != "markdown" or notebooks.is_answer(cell):
            continue
        lines = cell["source"].split("\n")
        for at, line in enumerate(lines):
            if not (heading := HEADING.match(line)):
                lines[at] = REFERENCE.sub(lambda found: _referred(found[0], meant, gone), line)
            elif place in headed and heading[1] == old[headed[place]]:
                lines[at] = line[: heading.start(1)] + new[headed[place]] + line[heading.end(1) :]
        cell["source"] = "\n".join(lines)


def _referred(words: str, meant: Mapping[str, str], gone: Collection[str]) -> str:
    if words.split(" ", 1)[1] in gone:
        return f"a question {LEFT_OUT}"

    def number(found: re.Match[str]) -> str:
        return f"one {LEFT_OUT}" if found[0] in gone else meant.get(found[0], found[0])

    return re.sub(rf"\b{_ONE}", number, words)


def _split(number: str) -> tuple[str, int, str]:
    found = _NUMBER.fullmatch(number)
    assert found
    return found[1], int(found[2]), found[3]


def _are_in_order(numbers: Iterable[str]) -> bool:
    by_series = sorted(map(_split, numbers), key=lambda each: each[0])
    return all(one < next_one for one, next_one in pairwise(by_series))


def _afresh(old: Mapping[str, str]) -> dict[str, str]:
    """Each series from 1, with no gaps. Questions such as 2a and 2b still share a figure."""
    runs: dict[str, list[list[str]]] = defaultdict(list)
    for (series, _), sharing in groupby(old, key=lambda name: _split(old[name])[:2]):
        for place, name in enumerate(sharing):
            if not place or not _split(old[name])[2]:
                runs[series].append([])
            runs[series][-1].append(name)
    new: dict[str, str] = {}
    for series, each in runs.items():
        for figure, names in enumerate(each, 1):
            letters = list(ascii_lowercase)
            if len(names) == 1 or not _split(old[names[0]])[2]:
                letters[0] = ""
            new |= {name: f"{series}{figure}{letters[n % 26]}" for n, name in enumerate(names)}
    return new


def _as_given(old: Mapping[str, str], given: Mapping[str, str]) -> dict[str, str]:
    """The numbers that students have. A question that they lack takes none of those."""
    taken = set(given.values())
    new: dict[str, str] = {}
    for name, number in old.items():
        if name not in given and number in taken:
            series, figure, _ = _split(number)
            free = (f"{series}{n}" for n in count(figure))
            number = next(each for each in free if each not in {*taken, *old.values()})
        new[name] = given.get(name, number)
        taken.add(new[name])
    return new


def numbers_to_keep(master: Path) -> dict[str, str]:
    """Once work has been handed in, the numbers of the last release. Until then, none."""
    assignment = master.parent.name
    course = master.parent.parent.parent
    if not any((each / assignment).is_dir() for each in course.glob("submitted/*")):
        return {}
    edition = edition_of(notebooks.read(course / "release" / assignment / master.name))
    if not edition:  # nbgrader clears the folder before it releases
        noted = stored.read(course / RELEASED / f"{assignment}.json", RELEASED_FORMAT) or {}
        edition = [{}, *mapping(noted.get("notebooks")).get(master.stem, [])][-1]
    numbers = {}
    number = ""
    for text in edition.values():
        number = [number, *HEADING.findall(text)][-1]
        if number and (check := re.search(r"""(?m)^rs\.check\( *["'](\w+)""", text)):
            numbers[check[1]] = number
            number = ""
    return numbers
