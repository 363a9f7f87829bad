"""Splitting a question's Markdown into its heading, wording, options and labelled lines."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches

OPTION = "option"
STRAY_KEY = "stray key"
# Each way to write a label, with the label that it stands for.
LABELS = {
    **{each: each for each in ("name", "points", "answer", "unit", "decimals", "mistake")},
    **{each: each for each in ("why", "hint", "solution", "box", "model answer", "guide")},
    "id": "name",
    "marks": "points",
    "units": "unit",
    "decimal places": "decimals",
    "explanation": "why",
    "feedback": "why",
    "worked solution": "solution",
    "model": "model answer",
    "marking guide": "guide",
}
# Other tools' words, which are never left in the wording, since they may give the key away.
_FOREIGN = {
    **dict.fromkeys(("key", "ans", "correct", "correct answer", "right answer"), "answer"),
    **dict.fromkeys(("wrong", "wrong answer", "common mistake"), "mistake"),
    "tip": "hint",
    "tolerance": "decimals",
}
_ANYWHERE = ("name", "points")  # the wording may go on after these
_RUNS_ON = ("solution", "model answer")  # their further lines need no indent

_BULLET = r"(?:[-*+•–]|\d+[.)])"
_HEADING = re.compile(r"(?i)#{1,6} *question\b *(?P<number>\d+[a-z]?\b)?[ .:–—-]*(?P<rest>.*)")
_WORTH = re.compile(r"(?i) *[(\[] *(\S+?) *(?:points?|marks?|pts?) *[)\]] *")
_OPTION = re.compile(rf"(?:{_BULLET} *)?\[(?P<tick>[ xX]?)\](?!\() *(?P<text>.*)")
_ODD_OPTION = re.compile(
    rf"(?:{_BULLET}|\(?[a-z][.)])? *(?:\[ *[xX*✓✔√vV]? *\](?!\()|\( *[xX*] *\)|[☑☒✅])"
    r"|\*[a-z]\) "
)
_LABELLED = re.compile(
    rf"(?:{_BULLET} *)??[*_]*(?P<word>[^\W\d_]+(?: [^\W\d]\w*)??)(?: \d+)?"
    r"(?: *\((?P<note>[^()]*)\))?[*_]* *(?P<sign>[:=])(?:[*_]+(?= |$))? *(?P<text>.*)"
)
# A key in the middle of a line, or as text2qti, GIFT or R/exams would have it.
_STRAY_KEY = re.compile(
    r"\bAnswer: *[\d(]|\[[xX]\]\s|(?i:\((correct|right)( answer)?\))|^exsolution:"
    r"|^= *[\d.,]+( *\+- *[\d.%]+)?$|(?<!\S)\{\s*([=~#]|TRUE\b|FALSE\b)"
)
_NO_COLON = re.compile(rf"(?i)(?:{_BULLET} *)?[*_]*(answer|mistake|solution)[*_]* *[-–;]? *[\d(]")


@dataclass
class Entry:
    """An option or a labelled line, with the lines beneath it."""

    line: int  # from 1
    label: str  # a value of LABELS, or OPTION
    text: str
    note: str = ""  # what stands in brackets after the label, or a box's name
    is_ticked: bool = False
    beneath: list[str] = field(default_factory=list)

    @property
    def explanation(self) -> str:
        """The lines beneath it, as one paragraph."""
        marker = rf"(?i)^\s*(?:{_BULLET} |> ?)?(?:(?:why|explanation|feedback): *)?"
        return " ".join(" ".join(re.sub(marker, "", each) for each in self.beneath).split())

    @property
    def whole(self) -> str:
        """Its text and the lines beneath it, as they were laid out."""
        return f"{self.text}\n{textwrap.dedent(chr(10).join(self.beneath))}".strip()


@dataclass(frozen=True)
class Slip:
    """What is wrong with a line, with the remedy."""

    line: int
    message: str


@dataclass
class Draft:
    """A cell as it was read, whether or not it makes a whole question."""

    heading_line: int = 0  # 0 if it has no heading
    number: str = ""
    worth: str = ""  # the points in the heading, as typed
    before: str = ""  # any text above the heading
    wording: str = ""
    entries: list[Entry] = field(default_factory=list)
    slips: list[Slip] = field(default_factory=list)
    misspelt: list[str] = field(default_factory=list)  # the labels that its slips seem to mean

    def all(self, label: str) -> list[Entry]:
        return [each for each in self.entries if each.label == label]


def read(source: str) -> Draft:
    """Read any Markdown. Nothing that follows the first option or label stays in the wording."""
    draft = Draft()
    wording: list[str] = []
    last: Entry | None = None
    margin = 0
    for number, line, is_code in _lines(source):
        text = line.strip()
        indent = len(line) - len(line.lstrip())
        entry = None if is_code else _entry(number, text)
        if last and (not text or (indent >= margin + 2 and not _stands_alone(entry))):
            last.beneath.append(line)
        elif entry and entry.label == "why" and last:
            last.beneath.append(entry.text)
        elif entry:
            draft.entries.append(entry)
            if last or entry.label not in _ANYWHERE:
                if not last and wording and _has_unknown_label(wording[-1]):
                    draft.slips.append(Slip(number - 1, _UNKNOWN))
                last = entry
                margin = indent
        elif not is_code and (heading := _HEADING.fullmatch(text)):
            if draft.heading_line or last:
                draft.slips.append(Slip(number, "Give each question a cell of its own."))
            else:
                draft.before = "\n".join(wording).strip()
                wording = _take_heading(draft, number, heading)
        elif not is_code and (meant := _meant(text, last)):
            draft.misspelt.append(meant)
            draft.slips.append(Slip(number, _respelling(meant)))
        elif last and last.label in _RUNS_ON:
            last.beneath.append(line)
        elif last:
            draft.slips.append(Slip(number, _STRAY))
        else:
            wording.append(line)
    draft.wording = "\n".join(wording).strip()
    return draft


_STRAY = (
    "This line belongs to nothing. Move it up into the question's wording, indent it by two "
    "spaces to join it to the line above, or start it with a label such as Hint: or Solution:"
)
_UNKNOWN = (
    "This is no label that ratestd knows, such as Answer:, Mistake:, Hint: or Solution:. If the "
    "line is part of the wording, leave an empty line after it."
)


def _has_unknown_label(line: str) -> bool:
    found = _LABELLED.fullmatch(line.strip())
    return bool(found and found["sign"] == ":" and found["text"])


def _lines(source: str) -> Iterator[tuple[int, str, bool]]:
    """Each line's number and text, and whether it is in a fenced block of code."""
    lines = source.replace("\N{NO-BREAK SPACE}", " ").expandtabs(4).splitlines()
    fences = [n for n, line in enumerate(lines) if line.lstrip().startswith(("```", "~~~"))]
    blocks = list(zip(fences[::2], fences[1::2], strict=False))  # an open fence hides nothing
    for n, line in enumerate(lines):
        yield n + 1, line, any(first <= n <= last for first, last in blocks)


def _entry(number: int, text: str) -> Entry | None:
    if option := _OPTION.fullmatch(text):
        return Entry(number, OPTION, option["text"], is_ticked=bool(option["tick"].strip()))
    found = _LABELLED.fullmatch(text)
    if not found or found["sign"] != ":":
        return None
    first, _, second = found["word"].partition(" ")
    if first.lower() == "box":
        return Entry(number, "box", found["text"], found["note"] or second)
    label = LABELS.get(found["word"].lower())
    return Entry(number, label, found["text"], (found["note"] or "").strip()) if label else None


def _stands_alone(entry: Entry | None) -> bool:
    """Whether an indented line is an entry of its own, and not an explanation."""
    return entry is not None and entry.label != "why"


def _take_heading(draft: Draft, number: int, heading: re.Match[str]) -> list[str]:
    """Note the heading's number and points. Any other words in it begin the wording."""
    draft.heading_line = number
    draft.number = heading["number"] or ""
    rest = heading["rest"]
    if worth := _WORTH.search(rest):
        draft.worth = worth[1]
        rest = rest.replace(worth[0], " ")
    elif re.search(r"(?i)\( *\d[^()]*\)$|\d *(points?|marks?)\b", rest):
        draft.slips.append(Slip(number, "Write the points in brackets, as in (2 points)."))
    rest = rest.strip(" .:#")
    return [rest, ""] if rest else []


def _meant(text: str, last: Entry | None) -> str:
    """The label that a line seems to be a misspelling of, or "" for ordinary text."""
    text = text.lstrip("> ")
    if _ODD_OPTION.match(text):
        return OPTION
    if found := _NO_COLON.match(text):
        return found[1].lower()
    is_working = last is not None and last.label in _RUNS_ON
    if _STRAY_KEY.search(text) and not is_working:
        return STRAY_KEY
    if not (found := _LABELLED.fullmatch(text)):
        return ""
    known = LABELS | _FOREIGN
    word = found["word"].lower()
    if found["sign"] == "=":  # a line of working, unless it gives the key
        return "answer" if known.get(word) == "answer" and not is_working else ""
    close = get_close_matches(word, known, n=1, cutoff=0.75)
    # "Solution" is near to "Population", and "name" to "same".
    is_close = close and close[0][0] == word[0] and abs(len(close[0]) - len(word)) <= 2
    return known[close[0]] if is_close else ""


def _respelling(label: str) -> str:
    if label == OPTION:
        return "Start a right option with - [x] and a wrong one with - [ ]"
    if label == STRAY_KEY:
        return "Give the key a line of its own, which starts with Answer: or with - [x]"
    return (
        f"Did you mean {label.capitalize()}: here? Start the line so, with the colon. If it is "
        "ordinary text, start it with other words."
    )
