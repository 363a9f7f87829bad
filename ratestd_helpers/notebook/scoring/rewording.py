"""An instructor's words for one of the course's questions. They change no key."""

import base64
import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from itertools import count
from typing import Any

from ...formats.notebooks import Json, mapping
from ...marking import Branching, Choice, Choices, Column, Follow, Kind, Number, Question, TrueFalse
from ...marking.mistakes import Mistake
from ...shapes import fits
from ...stored import is_format

FORMAT = 1
WORDS = "ratestd_words"  # in the metadata of the question's check


@dataclass(frozen=True)
class Words:
    """What differs from the course's words. Options go by their place, counted from "0"."""

    options: dict[str, str] = field(default_factory=dict)
    explanations: dict[str, str] = field(default_factory=dict)
    mistakes: dict[str, str] = field(default_factory=dict)  # each message, by the mistake's name
    hints: list[str] = field(default_factory=list)
    solution: str = ""

    def as_metadata(self) -> Json:
        """Encoded, so that a student who looks into the file does not read the solution."""
        text = base64.b64encode(json.dumps(asdict(self)).encode()).decode()
        return {WORDS: {"format": FORMAT, "encoded": text}}

    @classmethod
    def in_cell(cls, cell: Mapping[str, Any]) -> "Words | None":
        """What `as_metadata` stored, or None if the entry is missing or damaged."""
        found = mapping(mapping(cell.get("metadata")).get(WORDS))
        if not is_format(found.get("format"), FORMAT, "This notebook"):
            return None
        try:
            content = json.loads(base64.b64decode(found.get("encoded", "")))
            return cls(**content) if fits(content, cls) else None
        except (ValueError, TypeError):
            return None

    def put_into(self, question: Question) -> Question:
        """The question in these words."""
        places = map(str, count())
        return replace(
            question,
            asks={name: self._kind(kind, places) for name, kind in question.answers.items()},
            hints=self.hints or question.hints,
            solution=self.solution or question.solution,
        )

    def _kind(self, kind: Kind, places: Iterator[str]) -> Kind:
        match kind:
            case Choice() | Choices():
                return self._choice(kind, places)
            case TrueFalse():
                return replace(kind, message=self.mistakes.get(kind.mistake, kind.message))
            case Number():
                return replace(kind, mistakes=[self._mistake(each) for each in kind.mistakes])
            case Branching():
                branches = {name: self._kind(k, iter(())) for name, k in kind.branches.items()}
                return replace(kind, branches=branches)
            case Column():
                cells: Any = {row: self._kind(k, iter(())) for row, k in kind.cells.items()}
                return replace(kind, cells=cells)
        return kind

    def _choice(self, kind: Choice | Choices, places: Iterator[str]) -> Kind:
        options = []
        for option in kind.options:
            place = next(places, "")
            text = self.options.get(place, option.text)
            options.append(replace(option, text=text, why=self.explanations.get(place, option.why)))
        if not (follows := kind.follows):
            return replace(kind, options=options)
        # A step names the option that it leads to by its text.
        texts = {old.text: new.text for old, new in zip(kind.options, options, strict=True)}

        def step(*own: float) -> object:
            result = follows.step(*own)
            return texts.get(result, result)

        return replace(kind, options=options, follows=Follow(follows.names, step))

    def _mistake(self, old: Mistake) -> Mistake:
        message = self.mistakes.get(old.name, old.message)
        return Mistake(old.name, message, old.values, may_pass=old.may_pass, uses=old.uses)
