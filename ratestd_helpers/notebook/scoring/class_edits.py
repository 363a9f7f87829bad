"""What a class's notebook says of its instructor's edits, so that a learner's score follows them.

The release step writes both entries into the notebook's metadata.
"""

from collections.abc import Mapping
from typing import Any

from ...authoring.additions import Additions
from ...errors import RatestdError
from ...formats.notebooks import Json, mapping
from ...marking import Paper, Question, Written
from ...stored import is_format
from .paper import as_points

FORMAT = 1
POINTS = "ratestd_points"  # present where a question was removed, or given other points
ADDED = "ratestd_added"  # the added questions, as a paper of their own
LESSON = "ratestd_lesson"  # the instructor's own cells, as the lesson view is told of them


def points_as_metadata(changed: Mapping[str, float | None]) -> Json:
    """The entry for questions with other points than the library's. None marks a removed one."""
    return {POINTS: {"format": FORMAT, "changed": dict(changed)}} if changed else {}


def points_in(metadata: Mapping[str, Any], notebook: object) -> dict[str, float | None]:
    """What `points_as_metadata` was given. An entry that is damaged is left out."""
    found = mapping(metadata.get(POINTS))
    if not is_format(found.get("format"), FORMAT, notebook):
        return {}
    changed = mapping(found.get("changed")).items()
    return {name: points for name, points in changed if points == as_points(points)}


def additions_as_metadata(added: Additions) -> Json:
    """The entry that lets added questions be judged without running their guides."""
    paper = Paper(
        added.unit,
        [each for each in added.questions if isinstance(each, Question)],
        [each for each in added.questions if isinstance(each, Written)],
        added.pass_mark,
        tables=list(added.tables.values()),
    )
    return {ADDED: {"format": FORMAT, "paper": paper.to_json()}}


def additions_in(metadata: Mapping[str, Any], notebook: object) -> Additions | None:
    """What `additions_as_metadata` was given, or None if the entry is missing or damaged."""
    found = mapping(metadata.get(ADDED))
    if not is_format(found.get("format"), FORMAT, notebook):
        return None
    try:
        paper = Paper.from_json(str(found.get("paper")))
    except RatestdError:  # the questions are then named as not counted
        return None
    tables = {str(number): table for number, table in enumerate(paper.tables)}
    return Additions(paper.unit, paper.pass_mark, tables, [*paper.questions, *paper.written])


def own_cells_in(metadata: Mapping[str, Any]) -> set[str]:
    """The text of each code cell that the instructor added or edited."""
    return set(mapping(mapping(metadata.get(LESSON)).get("cells")))
