"""A paper as JSON, and back.

The copy judges typed answers with the same verdicts and words, and nothing in the text is run. The
JSON has these fields:

- `format` is 1, and a later format is refused.
- `unit`, `version` and `pass_mark` say which paper it is.
- `questions` and `retired` hold each question's `id`, `number`, `skill`, `points`, `wording`,
  `hints`, `solution`, `sums`, `covers` and `answers`.
- Each of the `answers` has its `kind`, its key or options, `mistakes`, `sums`, `called`, and any
  `method` and `follows`. `follows` has the `names` of earlier answers and a `formula` (see
  `formulas`).
- `written` holds the model answers and guides for marking by hand.
- `tables` holds the `labels` and `measures` of each table of up to 200 rows.
- `accepted` holds the answers that an instructor accepts besides the key's.
- `earlier` is the paper of an earlier release, where the unit has been rewritten.

A function, an author's own kind of answer, and follow-through beyond arithmetic and comparisons
cannot be data. Such an answer keeps its place, and `paper.needs_library` gives the reason.
"""

import json
import math
from collections.abc import Callable, Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from ..errors import RatestdError
from ..stored import is_format
from .branching import Branching, Pick
from .choices import Choice, Choices, Option, Prediction, TrueFalse
from .columns import Column
from .formulas import Formula, NotAFormula, recorded
from .functions import Function
from .hidden import Hidden, Unjudged, describe
from .kinds import Follow, Kind
from .mistakes import Mistake
from .numbers import Number, Rate, Ratio
from .questions import Question, Skill, Written
from .tables import Table, flattened

if TYPE_CHECKING:
    from .papers import Paper

FORMAT = 1
Json = dict[str, Any]

# By the exact class, since an author's own subclass may judge in its own way.
_NAMES: dict[type[Kind], str] = {
    Number: "number",
    Rate: "rate",
    Ratio: "ratio",
    Choice: "choice",
    Choices: "choices",
    Prediction: "prediction",
    TrueFalse: "true or false",
    Pick: "pick",
    Branching: "branching",
    Column: "column",
    Hidden: "hidden",
    Unjudged: "unjudged",
}
_CLASSES: dict[str, Callable[..., Kind]] = {name: kind for kind, name in _NAMES.items()}


class _NotData(Exception):
    """An answer cannot be written as data. The message says why."""


def to_json(paper: "Paper") -> str:
    """Write a paper as strict JSON."""
    content = {"format": FORMAT, **_paper_as_json(paper)}
    return json.dumps(content, allow_nan=False, separators=(",", ":"), default=_from_numpy)


def _from_numpy(value: Any) -> Any:
    """Keys are computed with NumPy, whose numbers and arrays json does not know."""
    return value.tolist() if hasattr(value, "tolist") else list(value)


def _paper_as_json(paper: "Paper") -> Json:
    return {
        "unit": paper.unit,
        "version": paper.version,
        "pass_mark": paper.pass_mark,
        "questions": [_question_as_json(each) for each in paper.questions],
        "retired": [_question_as_json(each) for each in paper.retired],
        "written": [asdict(each) for each in paper.written],
        "tables": [asdict(each) for each in flattened(paper.tables)],
        "accepted": dict(paper.accepted),
        "earlier": _paper_as_json(paper.earlier) if paper.earlier else None,
    }


def _question_as_json(question: Question) -> Json:
    return {
        "id": question.id,
        "number": question.number,
        "skill": asdict(question.skill),
        "points": question.points,
        "answers": {name: _answer_as_json(kind) for name, kind in question.answers.items()},
        "wording": question.wording,
        "hints": question.hints,
        "solution": question.solution,
        "sums": question.sums,
        "covers": question.covers,
    }


def _answer_as_json(kind: Kind) -> Json:
    try:
        return _kind_as_json(kind)
    except (_NotData, NotAFormula) as why:
        return _kind_as_json(Unjudged(describe(kind), f"it needs the whole library, because {why}"))


def _kind_as_json(kind: Kind) -> Json:
    if isinstance(kind, Function):
        raise _NotData("the answer is a Python function")
    if type(kind) not in _NAMES:
        raise _NotData(f"its kind, {type(kind).__name__}, is its author's own")
    content = {"kind": _NAMES[type(kind)], **_fields_as_json(kind)}
    if kind.follows:
        formula = recorded(kind.follows.step, len(kind.follows.names))
        content["follows"] = {"names": kind.follows.names, "formula": formula.expression}
    return content


def _fields_as_json(kind: Kind) -> Json:
    match kind:
        case Number():
            return _number_as_json(kind)
        case Choice() | Choices():
            return {"options": [asdict(each) for each in kind.options]}
        case TrueFalse():
            return {"key": kind.key, "mistake": kind.mistake, "message": kind.message}
        case Pick():
            return {"names": kind.names}
        case Branching():
            branches = {name: _kind_as_json(each) for name, each in kind.branches.items()}
            return {"pick": kind.pick, "branches": branches}
        case Column():
            cells = {str(label): _kind_as_json(each) for label, each in kind.cells.items()}
            return {"cells": cells, "labelled": kind.labelled}
        case Unjudged():
            return {"description": kind.description, "why": kind.why}
    return {"description": describe(kind)}


def _number_as_json(kind: Number) -> Json:
    if not math.isfinite(kind.key):
        raise _NotData(f"its key is {kind.key}")
    content = {
        "key": float(kind.key),
        "places": kind.places,
        "also": _finite(kind.also),
        "mistakes": [asdict(each) | {"values": each.finite_values} for each in kind.mistakes],
        "otherwise": kind.otherwise,
        "sums": kind.sums,
        "called": {words: float(n) for words, n in kind.called.items() if math.isfinite(n)},
    }
    if kind.method:
        content["method"] = kind.method
    if isinstance(kind, Rate):
        content |= {"per": kind.per, "unit": kind.unit}
    return content


def _finite(values: Iterable[float]) -> list[float]:
    return list(dict.fromkeys(float(value) for value in values if math.isfinite(value)))


def from_json(text: str, paper_class: type["Paper"]) -> "Paper":
    """Read what `to_json` wrote. Nothing in the text is run."""
    try:
        content = json.loads(text)
        if not is_format(content["format"], FORMAT, "This paper"):
            raise ValueError("no such format")
        return _paper(content, paper_class)
    except RatestdError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError, ArithmeticError, RecursionError):
        raise RatestdError(
            "That text is not a paper, or it is damaged. Make it again with Paper.to_json."
        ) from None


def _paper(content: Json, paper_class: type["Paper"]) -> "Paper":
    return paper_class(
        str(content["unit"]),
        [_question(each) for each in content["questions"]],
        [Written(**each) for each in content["written"]],
        content["pass_mark"],
        str(content["version"]),
        tables=[Table(**each) for each in content["tables"]],
        retired=[_question(each) for each in content["retired"]],
        earlier=_paper(content["earlier"], paper_class) if content["earlier"] else None,
        accepted=dict(content["accepted"]),
    )


def _question(content: Json) -> Question:
    fields = dict(content)
    asks = {name: _kind(each) for name, each in fields.pop("answers").items()}
    if not asks or not 0 <= fields["points"] < math.inf:
        raise ValueError("no answers, or no points")
    return Question(skill=Skill(**fields.pop("skill")), asks=asks, **fields)


def _kind(content: Json) -> Kind:
    fields = dict(content)
    make = _CLASSES[fields.pop("kind")]
    if follows := fields.get("follows"):
        fields["follows"] = Follow(follows["names"], Formula(follows["formula"]))
    if "mistakes" in fields:
        fields["mistakes"] = [Mistake(**each) for each in fields["mistakes"]]
    if "options" in fields:
        fields["options"] = [Option(**each) for each in fields["options"]]
    for parts in fields.keys() & {"branches", "cells"}:
        fields[parts] = {name: _kind(each) for name, each in fields[parts].items()}
    return make(**fields)
