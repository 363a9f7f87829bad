"""A learner's progress as `ratestd score` prints it."""

import json
import os
import textwrap
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from ..errors import printable
from ..keys import practice_problems
from ..marking import Skill
from ..notebook.scoring.results import Result
from .standing import (
    ON_A_COPY,
    Standing,
    is_weak,
    points,
    skills,
    state,
    still_blank,
    verdict_on_a_test,
)
from .workspace import Workspace


def practise(skill: Skill) -> str:
    name = practice_problems.for_skill(skill)
    return f'Practise with `rs.practice("{name}")`.' if name else ""


def as_text(standings: Sequence[Standing]) -> str:
    """What `ratestd score` prints."""
    lines = [line for standing in standings for line in _of_a_notebook(standing)]
    if len(standings) > 1:
        lines += ["Units", *(f"  {each.unit:24}{state(each)}" for each in standings), ""]
    if by_skill := skills(standings):
        lines.append("Skills, on the questions that you have tried")
        for skill, tally in by_skill.items():
            advice = f"Not yet. {practise(skill)}" if is_weak(*tally) else ""
            lines.append(f"  {skill.name:36}{points(*tally):14}{advice.replace('`', '')}".rstrip())
    return "\n".join(map(printable, lines)).strip()


def _of_a_notebook(standing: Standing) -> list[str]:
    """The lines on one notebook: its points, each lost one, and what to do next."""
    if not (result := standing.result):
        return []
    if not result.is_marked:
        return [f"{_near(result.notebook)}: not marked. {' '.join(result.notes)}", ""]
    verdict = verdict_on_a_test(standing, result) if result.paper.is_test else ""
    lines = [f"{_near(result.notebook)}: {points(result.score, result.most)} points. {verdict}"]
    lines += [line for note in result.notes for line in _wrapped(f"{ON_A_COPY} {note}", 2)]
    for answer in result.lost:
        lines.append(f"  {answer.label}: {points(answer.points, answer.question.points)}")
        lines += [line for said in answer.said for line in _wrapped(said, 4)]
        lines.append(f"    Reread {_link(answer.question.skill, result)}")
    if blank := still_blank(result):
        lines += _wrapped(f"Still to do: {blank}.", 2)
    if written := sum(each.points for each in result.paper.written):
        lines.append(
            f"  Your writing ({written} points) is yours to mark, and is not counted here."
        )
    if standing.attempts:
        lines.append(f"  On record: {state(standing)}.")
    if standing.retake and standing.retake != result.notebook:
        lines.append("  When you have reread those, take it again on new numbers, in")
        lines.append(f"    {_near(standing.retake)}")
    return [line.rstrip() for line in [*lines, ""]]


def _wrapped(text: str, indent: int) -> list[str]:
    lines = text.replace("`", "").splitlines()
    return [" " * indent + part for line in lines for part in textwrap.wrap(line, 98 - indent)]


def _near(path: Path) -> str:
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)


def _link(skill: Skill, result: Result) -> str:
    """The section to reread for a skill, with its path."""
    workspace = Workspace.around(result.notebook)
    folder = f"{_near(workspace.folder)}{os.sep}".removeprefix(f".{os.sep}") if workspace else ""
    return f'"{skill.section}": {folder}{skill.address}'


def as_json(standings: Sequence[Standing]) -> str:
    """What `ratestd score --json` prints."""
    rows = [
        {
            "unit": result.unit,
            "notebook": str(result.notebook),
            "status": result.status,
            "score": result.score if result.is_marked else None,
            "max_score": result.most,
            "written_points": sum(each.points for each in result.paper.written),
            "notes": result.notes,
            "version": result.version or None,
            "done": standing.is_done,
            "lost": [
                {
                    "question": answer.question.id,
                    "score": answer.points,
                    "max_score": answer.question.points,
                    "said": answer.said,
                    "skill": answer.question.skill.name,
                    "reread": answer.question.skill.address,
                }
                for answer in result.lost
            ],
            "attempts": [asdict(attempt) for attempt in standing.attempts],
            "retake": standing.retake and str(standing.retake),
        }
        for standing in standings
        if (result := standing.result)
    ]
    return json.dumps(rows, indent=2)
