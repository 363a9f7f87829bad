"""The answer that a question's options or Answer: line ask for, with its key and mistakes.

Without `Decimals:`, a ratio must be right to 2 decimals, and a whole number or one from 1,000 up to
none. Any other needs 1, or two significant figures if that is more.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_lowercase

from ...marking import (
    Choice,
    Choices,
    Kind,
    Mistake,
    Number,
    Option,
    Rate,
    Ratio,
    Status,
    TrueFalse,
)
from ...marking.verdicts import UnreadableAnswer
from ...marking.working import Meaning, Step, meanings, written
from ...marking.working.tree import digits
from ..rounding import places_for
from .reading import OPTION, Entry, Slip

MOST_DECIMALS = 8
LARGEST_RATIO = 20  # a larger one is most likely written out of 100
_TRUTH = {"true": True, "false": False}
_OF_A_NUMBER = ("unit", "decimals", "mistake")
_SUM = "a number or a sum, such as 54 ÷ 8,000 × 1,000"
_FAULTS = {
    "divided by zero": "It divides by 0.",
    "working and result differ": "The sum does not come to the result after its equals sign.",
}


class Refusal(Exception):
    """A slip that leaves nothing more to find in its answer."""

    def __init__(self, line: int, message: str) -> None:
        self.slip = Slip(line, message)


@dataclass(frozen=True)
class Answer:
    """What one box, or one list of options, asks for."""

    kind: Kind
    unit: str = ""  # the words beside its box
    working: str = ""


def only(entries: Sequence[Entry], label: str) -> Entry | None:
    """The entry with a label that may be given once."""
    found = [each for each in entries if each.label == label]
    if len(found) > 1:
        raise Refusal(
            found[1].line, f"There is a line {label.capitalize()}: above already. Keep one of them."
        )
    return found[0] if found else None


def answer(entries: Sequence[Entry], line: int, takes_several: bool) -> Answer:
    """The answer of these entries. `line` is where to report that they have none."""
    options = [each for each in entries if each.label == OPTION]
    key = only(entries, "answer")
    if options and key:
        raise Refusal(key.line, "Remove this line, and tick the right option, as - [x]")
    truth = _TRUTH.get(key.text.lower().strip(" .*")) if key else None
    if key and truth is None:
        return _number(key, entries)
    if not key and not options:
        raise Refusal(
            line,
            "This has no answer. Add a line such as Answer: 54 ÷ 8,000 × 1,000, or options that "
            "start with - [ ] and - [x], or a line Model answer: for writing.",
        )
    for each in entries:
        if each.label in _OF_A_NUMBER:
            raise Refusal(
                each.line,
                f"Only a number has a line {each.label.capitalize()}:. Remove it. To explain an "
                "answer, indent a line beneath it.",
            )
    if key:
        return Answer(TrueFalse(bool(truth), f"chose {str(not truth).lower()}", key.explanation))
    return Answer(_choice(options, takes_several))


def _choice(options: Sequence[Entry], takes_several: bool) -> Kind:
    texts: list[str] = []
    for each in options:
        text = re.sub(r"^\(?[a-z]\) +", "", each.text)  # the release letters them
        if not text:
            raise Refusal(each.line, "This option is empty. Write it after the brackets.")
        if text in texts:
            raise Refusal(each.line, "An option above has the same text. Change one of them.")
        texts.append(text)
    right = sum(each.is_ticked for each in options)
    if not right:
        raise Refusal(options[0].line, "No option is ticked. Start the right one with - [x]")
    if right == len(options):
        raise Refusal(options[0].line, "No option is wrong. Add one that starts with - [ ]")
    if len(options) > len(ascii_lowercase):
        raise Refusal(options[-1].line, "There are more options than letters. Keep 26 at most.")
    made = [Option(t, o.explanation, o.is_ticked) for t, o in zip(texts, options, strict=True)]
    return Choices(made) if right > 1 or takes_several else Choice(made)


def _number(key: Entry, entries: Sequence[Entry]) -> Answer:
    if key.explanation:
        raise Refusal(key.line + 1, "Start this line with Solution:, or join it to the sum above.")
    unit_line = only(entries, "unit")
    unit = " ".join(unit_line.whole.split()) if unit_line else ""
    meaning = _sum(key)
    per = _base(unit) or meaning.per
    if meaning.per not in (None, per):
        raise Refusal(key.line, f"Its base is not that of the unit, {unit}. Make them the same.")
    if per and not unit:
        unit = "%" if per == 100 else f"per {per:,}"
    value = meaning.tree.value
    is_a_ratio = not per and bool(re.search(r"(?i)\b(ratio|SMR)\b", unit))
    if is_a_ratio and value > LARGEST_RATIO:
        raise Refusal(
            key.line,
            "Give the plain ratio, such as 1.25 for an SMR of 125. Students may then type either. "
            f"If it really is {value:g}, leave “ratio” and “SMR” out of the unit.",
        )
    decimals = only(entries, "decimals")
    places = _decimals(decimals) if decimals else _usual_decimals(value, is_a_ratio)
    is_a_sum = isinstance(meaning.tree, Step)
    working = f"{written(meaning.tree)} = {digits(float(f'{value:.7g}'))}" if is_a_sum else ""
    sums = [working] if working else []
    kind: Number
    if per:
        kind = Rate(value, places, per=per, unit="in per cent" if per == 100 else "", sums=sums)
    elif is_a_ratio:
        kind = Ratio(value, places, sums=sums)
    else:
        kind = Number(value, places, sums=sums)
    if value and kind.judge(0).status is Status.RIGHT:
        raise Refusal((decimals or key).line, "The answer rounds to 0. Ask for more decimals.")
    mistakes = [_mistake(each, kind) for each in entries if each.label == "mistake"]
    if decimals:
        rounding = {0: "a whole number", 1: "1 decimal"}.get(places, f"{places} decimals")
        unit = ", ".join(filter(None, [unit, f"to {rounding}"]))
    return Answer(kind.with_mistakes(*mistakes), unit, working)


def _mistake(entry: Entry, kind: Number) -> Mistake:
    meaning = _sum(entry)
    value = meaning.tree.value
    if meaning.per and isinstance(kind, Rate):
        value *= kind.per / meaning.per
    if not entry.explanation:
        raise Refusal(entry.line, "Say what went wrong, on an indented line beneath this one.")
    mistake = Mistake(entry.note or entry.text, entry.explanation, value)
    if kind.with_mistakes(mistake).passing_mistakes():
        raise Refusal(
            entry.line,
            f"This mistake gives {value:.6g}, which would pass for the answer, {kind.key:.6g}. "
            f"Remove it, change the numbers, or ask for Decimals: {kind.places + 1}",
        )
    return mistake


def _sum(entry: Entry) -> Meaning:
    """The line's sum, read as a student's would be."""
    try:
        meaning = meanings(entry.text.strip("`$ "))[0]
    except UnreadableAnswer as problem:
        fault = _FAULTS.get(problem.reason.name, "This cannot be read as a sum.")
        raise Refusal(entry.line, f"{fault} After the colon, write only {_SUM}.") from None
    if words := meaning.worded.unknown:
        place = "on a line Unit:" if entry.label == "answer" else "on an indented line beneath"
        raise Refusal(entry.line, f"Write only {_SUM}. Put words such as “{words[0]}” {place}")
    return meaning


def _base(unit: str) -> int | None:
    """The base in a unit such as "deaths per 1,000 a year"."""
    found = re.search(r"(?i)%|‰|\bper ?cent\b|(?:\bper |/ ?)(?:\d[\d,. ]*\d|\w+( thousand)?)", unit)
    try:
        return meanings(f"5 {found[0].replace('/', 'per ')}")[0].per if found else None
    except UnreadableAnswer:
        return None


def _decimals(entry: Entry) -> int:
    if not re.fullmatch(f"[0-{MOST_DECIMALS}]", entry.whole):
        raise Refusal(entry.line, f"Write a number from 0 to {MOST_DECIMALS}, as in Decimals: 2")
    return int(entry.whole)


def _usual_decimals(key: float, is_a_ratio: bool) -> int:
    """As the course asks: two for a ratio, none for a count, and else one or two digits' worth."""
    if is_a_ratio:
        return 2
    if abs(key) >= 1000 or math.isclose(key, round(key)):
        return 0
    return max(1, places_for(key, digits=2))
