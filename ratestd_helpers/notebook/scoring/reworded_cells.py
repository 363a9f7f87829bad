"""The Markdown cell of one of the course's questions, with its explanations, hints and solution.

`with_our_words` writes such a cell for an instructor to edit, and `take_words` reads it back.
"""

import re
import textwrap
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache

from ... import keys
from ...authoring.plain_text.reading import OPTION, Entry, Slip, read
from ...formats import notebooks
from ...formats.notebooks import Json
from ...marking import Branching, Choice, Choices, Column, Kind, Number, Option, Question, TrueFalse
from ...materials import editions
from .guide import adds_anything
from .paper import HEADING, question_cells
from .rewording import WORDS, Words

_LETTERED = re.compile(r"(?m)^[-*] \*\*\([a-z]\)\*\* (.*)$")
_REWORDABLE = (OPTION, "hint", "solution", "mistake")
_KEPT_BACK = {*_REWORDABLE, "why", "answer"}  # a line with such a label is no part of the wording
_KEY_IS_OURS = (
    "One of the course's questions keeps its key, so its cell takes only options, Hint:, Solution: "
    "and Mistake (name):. To ask something else, delete its three cells and write your own."
)


def take_words(cells: Sequence[Json], unit: str) -> Iterator[tuple[int, Slip]]:
    """Move an instructor's words from each reworded question's text to its check, in place.

    Gives each slip, with its cell's place.
    """
    paper = keys.paper(unit)
    shipped = _wordings(unit)
    for name, (place, check) in question_cells(cells).items():
        question = paper.find(name)
        source = cells[place]["source"]
        if not isinstance(question, Question) or adds_anything(check["source"]):
            continue
        if WORDS in check["metadata"] or _body(source) in shipped[name]:
            continue
        start = _first_labelled(source, shipped[name])
        if start is None:
            words = Words(options=_other_options(_LETTERED.findall(source), question))
        else:
            lines = source.splitlines()
            draft = read(_LETTERED.sub(r"- [ ] \1", "\n".join(lines[start:])))
            if slips := draft.slips or list(_slips(draft.entries, question)):
                yield from ((place, replace(slip, line=slip.line + start)) for slip in slips)
                continue
            words = _words(draft.entries, question)
            texts = [each.text for each in draft.all(OPTION)] or [o.text for o in options(question)]
            source = "\n".join(lines[:start]).rstrip() + f"\n\n{_lettered(texts, question)}"
            cells[place]["source"] = source.rstrip()
        if words != Words() or _body(source) not in shipped[name]:
            check["metadata"].update(words.as_metadata())


def with_our_words(source: str, question: Question) -> str:
    """A question's cell, with all that may be reworded written out in it."""
    lines = []
    for option in options(question):
        lines.append(f"- [{'x' if option.right else ' '}] {option.text}")
        lines += [f"  - {_spaced(option.why)}"] if option.why else []
    for name, messages in _messages(question).items():
        if len(messages) == 1 and "(" not in name:
            lines += [f"- Mistake ({name}):", f"  - {min(messages)}"]
    lines += [f"- Hint: {_indented(hint)}" for hint in question.hints]
    lines += [f"- Solution: {_indented(question.solution)}"] if question.solution else []
    wording = re.sub(r"\n{3,}", "\n\n", _LETTERED.sub("", source)).strip()
    return "\n\n".join([wording, "\n".join(lines)]).strip()


def options(question: Question) -> list[Option]:
    """The options of all of a question's answers, as its text lists them."""
    return [option for kind in _choices(question) for option in kind.options]


def _choices(question: Question) -> list[Choice | Choices]:
    return [kind for kind in question.answers.values() if isinstance(kind, Choice | Choices)]


def _lettered(texts: Sequence[str], question: Question) -> str:
    letters = [letter for kind in _choices(question) for letter in kind.letters]
    return "\n".join(f"- **({a})** {text}" for a, text in zip(letters, texts, strict=True))


def _indented(text: str) -> str:
    return textwrap.indent(text, "  ").strip()


def _spaced(text: str) -> str:
    return " ".join(text.split())


def _body(source: str) -> frozenset[str]:
    """A question's lines after its heading, whose number and points are no part of its wording."""
    after = HEADING.split(source)[-1].splitlines()[1:]
    return frozenset(filter(None, map(_spaced, after)))


@cache
def _wordings(unit: str) -> dict[str, set[frozenset[str]]]:
    """Each wording that the unit's questions have been released in."""
    found = defaultdict(set)
    for cells in (notebooks.read(path)["cells"] for path in editions(unit)):
        for name, (place, _) in question_cells(cells).items():
            found[name].add(_body(cells[place]["source"]))
    return found


def _first_labelled(source: str, ours: Collection[frozenset[str]]) -> int | None:
    """The line, from 0, where the options or labels begin. None if there is only wording."""
    lines = source.splitlines()
    first_option = None
    for number, line in enumerate(lines):
        if _LETTERED.match(line):
            first_option = number if first_option is None else first_option
        elif line.strip() and not any(_spaced(line) in each for each in ours):
            draft = read(line)
            is_labelled = _KEPT_BACK & {*draft.misspelt, *(e.label for e in draft.entries)}
            if first_option is not None and (is_labelled or line.startswith(("  ", "\t"))):
                return first_option
            if is_labelled:
                return number
    return None


def _messages(question: Question) -> dict[str, set[str]]:
    """What is said of each named mistake. Several answers may share a name."""
    found = defaultdict(set)
    kinds: list[Kind] = list(question.answers.values())
    for kind in kinds:  # it grows as it is read
        if isinstance(kind, Branching | Column):
            kinds += (kind.branches if isinstance(kind, Branching) else kind.cells).values()
        elif isinstance(kind, TrueFalse):
            found[kind.mistake].add(_spaced(kind.message))
        elif isinstance(kind, Number):
            for mistake in kind.mistakes:
                found[mistake.name].add(_spaced(mistake.message))
    return dict(found)


def _slips(entries: Sequence[Entry], question: Question) -> Iterator[Slip]:
    messages = _messages(question)
    solutions = [each for each in entries if each.label == "solution"]
    for entry in entries:
        if entry.label not in _REWORDABLE:
            yield Slip(entry.line, _KEY_IS_OURS)
        elif entry.label == "mistake" and entry.note not in messages:
            known = ", ".join(messages) or "none"
            yield Slip(entry.line, f"Name one of this question's mistakes in brackets: {known}.")
        elif entry.label == "mistake" and (entry.text or not entry.explanation):
            yield Slip(entry.line, "End this line at its colon, and indent your words beneath it.")
        elif entry.label != "mistake" and not (
            entry.text if entry.label == OPTION else entry.whole
        ):
            yield Slip(entry.line, "This line is empty. Write your words in it, or delete it.")
        elif entry in solutions[1:]:
            yield Slip(entry.line, "A question has one solution. Join this to the one above.")
    listed = [each for each in entries if each.label == OPTION]
    ours = options(question)
    if listed and len(listed) != len(ours):
        counts = f"It has {len(ours)} options, and this lists {len(listed)}."
        yield Slip(listed[0].line, f"{counts} {_KEY_IS_OURS}")
    elif any(each.is_ticked for each in listed):
        for entry, option in zip(listed, ours, strict=True):
            if entry.is_ticked != option.right:
                state = "right" if option.right else "wrong"
                yield Slip(
                    entry.line,
                    f"The option in this place is {state} in the key. Keep the options in their "
                    "order, and the ticks where they were.",
                )
    if len(_choices(question)) == 1 and len({each.text for each in listed}) < len(listed):
        yield Slip(listed[0].line, "Two options have the same text.")


def _other_options(texts: Sequence[str], question: Question) -> dict[str, str]:
    ours = options(question)
    pairs = enumerate(zip(map(str.strip, texts), ours, strict=False))
    changed = {str(place): text for place, (text, option) in pairs if text != option.text}
    return changed if len(texts) == len(ours) else {}


def _words(entries: Sequence[Entry], question: Question) -> Words:
    """Only what was changed, so that the rest still follows a test's personal numbers."""
    listed = [each for each in entries if each.label == OPTION]
    messages = _messages(question)
    hints = [each.whole for each in entries if each.label == "hint"]
    solution = "".join(each.whole for each in entries if each.label == "solution")
    return Words(
        options=_other_options([each.text for each in listed], question),
        explanations={
            str(place): entry.explanation
            for place, (entry, option) in enumerate(zip(listed, options(question), strict=False))
            if entry.explanation not in ("", _spaced(option.why))
        },
        mistakes={
            each.note: each.explanation
            for each in entries
            if each.label == "mistake" and messages[each.note] != {each.explanation}
        },
        hints=[] if list(map(_spaced, hints)) == list(map(_spaced, question.hints)) else hints,
        solution="" if _spaced(solution) == _spaced(question.solution) else solution,
    )
