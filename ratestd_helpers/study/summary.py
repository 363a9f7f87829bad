"""A learner's progress in words, for the terminal and for the cell at the end of a unit."""

import json
import os
import textwrap
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from ..errors import listed, printable
from ..keys import practice_problems
from ..marking import Skill
from ..marking.papers import MASTERY
from ..notebook.scoring.results import Result
from .progress import Standing, skills
from .workspace import Workspace

ON_A_COPY = "In the copy that was marked:"


def points(got: float, most: float) -> str:
    return f"{round(got, 2):g} of {most:g}"


def state(standing: Standing) -> str:
    """A few words on how far a unit is."""
    result = standing.result
    if standing.attempts:
        scores = ", ".join(f"{attempt.score:g}" for attempt in standing.attempts)
        verdict = "mastered" if standing.is_done else "not mastered yet"
        count = len(standing.attempts)
        return f"{verdict} ({count} {'attempts' if count > 1 else 'attempt'}, scored {scores})"
    if not result:
        return "begun, not marked yet" if standing.is_begun else "not begun"
    if not result.is_marked:
        return "your instructor marks it" if result.status == "withheld" else "could not be read"
    earned = f"{points(result.score, result.most)} points"
    return f"{earned}, done" if standing.is_done else earned


def verdict_on_a_test(standing: Standing, result: Result) -> str:
    """A sentence on whether this marking counts, and whether it is mastery."""
    if not result.is_finished:
        return "It is unfinished, so it does not count as an attempt yet."
    pass_mark = result.paper.pass_mark or 0
    first = next((a for a in standing.attempts if a.version == result.version), None)
    if first and first.score != result.score:
        return f"These numbers were first marked at {first.score:g}, and that attempt stands."
    return "That is mastery." if result.score >= pass_mark else f"Mastery is {pass_mark:g}."


def practise(skill: Skill) -> str:
    name = practice_problems.for_skill(skill)
    return f'Practise with `rs.practice("{name}")`.' if name else ""


def is_weak(got: float, most: float) -> bool:
    return got < MASTERY * most - 1e-9


def still_blank(result: Result) -> str:
    """The questions that are yet to be answered, in words."""
    blank = [a.number for a in result.answers if a.is_blank and a not in result.lost]
    noun = "questions" if len(blank) > 1 else "question"
    return f"{noun} {listed(blank, most=25)}" if blank else ""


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
