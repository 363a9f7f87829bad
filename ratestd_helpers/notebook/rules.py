"""What an instructor has set for a unit. It travels in the notebook's own metadata."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from ..formats import notebooks
from ..marking import Paper
from ..stored import is_format

KEY, FORMAT = "ratestd", 1
POINTS = "ratestd_points"  # present where a question was removed, or given other points


@dataclass(frozen=True)
class Rules:
    self_marking: bool = False  # and retakes
    login_versions: bool = False

    @property
    def as_metadata(self) -> dict[str, Any]:
        return {KEY: {"format": FORMAT, **asdict(self)}}


def rules_in(metadata: Mapping[str, Any], notebook: object) -> Rules | None:
    """None for a notebook that belongs to no class. Damaged rules allow nothing."""
    if not isinstance(found := metadata.get(KEY), Mapping):
        return None
    if not is_format(found.get("format"), FORMAT, notebook):
        return Rules()
    return Rules(found.get("self_marking") is True, found.get("login_versions") is True)


def rules_of(notebook: Path | None) -> Rules | None:
    return rules_in(notebooks.read(notebook)["metadata"], notebook) if notebook else None


def as_set(paper: Paper, notebook: Path) -> Paper:
    """The paper with the questions and the points that this notebook was released with."""
    found = notebooks.mapping(notebooks.read(notebook)["metadata"].get(POINTS))
    if not is_format(found.get("format"), FORMAT, notebook):
        return paper
    points = notebooks.mapping(found.get("changed"))
    questions = [
        replace(each, points=worth, number=paper.number(each))
        for each in paper.questions
        if isinstance(worth := points.get(each.id, each.points), int | float)
    ]
    before, after = (sum(each.points for each in some) for some in (paper.questions, questions))
    pass_mark = paper.pass_mark and round(paper.pass_mark * after / (before or 1), 2)
    return replace(paper, questions=questions, pass_mark=pass_mark)
