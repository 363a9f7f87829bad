"""Words for the numbers of a right working, so that a message can say which one is wanted.

A number is named by the first that it has of these: the answer's `called`, the one entry of a table
with its value, an earlier answer that this one follows from, or its own short working.
"""

from dataclasses import dataclass

from ..verdicts import Reason
from ..working.tree import (
    PLUS,
    POWER,
    Figure,
    Step,
    Sum,
    digits,
    figures,
    is_power_of_ten,
    parts,
    quoted,
    written,
)
from .changes import terms, weighted_sums
from .entries import significant_digits
from .worked import Worked, is_same

LONGEST = 3  # numbers: more than these are not written out in a message
_TO_DO = {
    "+": "add {} and {}",
    "−": "take {1} from {0}",
    "×": "multiply {} by {}",
    "÷": "divide {} by {}",
    "^": "raise {} to the power of {}",
}


def is_constant(part: Sum) -> bool:
    """Whether this is a base, or the 2 of a mean: a number that nobody looks up."""
    size = abs(part.value)
    return isinstance(part, Figure) and (
        size in (0, 0.5, 2) or (size >= 1 and is_power_of_ten(size))
    )


def _steps_left(part: Sum, reached: list[float]) -> list[Step]:
    """The steps whose results are not yet reached, in the order in which they are worked out."""
    if isinstance(part, Figure) or any(is_same(each, part.value) for each in reached):
        return []
    return [*_steps_left(part.left, reached), *_steps_left(part.right, reached), part]


@dataclass(frozen=True)
class Names:
    """Names the numbers of one answer's working."""

    worked: Worked

    def known(self, value: float) -> str:
        """The author's words for a number, or else its table's, or else nothing."""
        called = {words for words, each in self.worked.called if is_same(value, each)}
        if value in (1, 2):  # these are more often a step of the method
            return ""
        if called:
            return called.pop() if len(called) == 1 else ""
        # A table may hold a short number by chance, and then its words would mislead.
        is_short = significant_digits(value) < (3 if value >= 1 else 2)
        is_by_chance = significant_digits(value) < 4 and self.worked.tables.is_a_crude_rate(value)
        return "" if is_short or is_by_chance else self.in_a_table(value)

    def in_a_table(self, value: float) -> str:
        """A long number shows that the learner has seen its table, whichever that is."""
        tables = self.worked.entries if significant_digits(value) > 4 else self.worked.tables
        return tables.words_for(value, self.worked.nouns)

    def of_typed(self, value: float) -> str:
        """Words for a number that the learner typed, if it is too long to fit by chance."""
        if significant_digits(value) < 3:
            is_telling = significant_digits(value) > 1 or value > 1000
            return self.known(value) if is_telling and self.worked.entries.places(value) < 2 else ""
        return self.known(value) or self.in_a_table(value)

    def wrong_place(self, name: str, part: Sum, right: Sum) -> Reason:
        """The reason for a part of a typed calculation that stands where `right` belongs."""
        used = written(part)
        if is_same(-part.value, right.value):
            return Reason("wrong sign on a number", facts={"used": used})
        place = self.of_typed(part.value) if isinstance(part, Figure) else ""
        used += f", the same as {place}" if place else ""
        return Reason(name, facts={"used": used, "wanted": self.wanted(right)})

    def step_not_taken(self, typed: Sum, key: float) -> str:
        """The first step of the right working whose result the typed one does not reach."""
        reached = [each.value for each in parts(typed)]
        to_take = _steps_left(self.worked.leading_to(key)[0], reached)
        return f"One step of a right working is to {self._to_do(to_take[0])}." if to_take else ""

    def _to_do(self, step: Step) -> str:
        return _TO_DO[step.sign].format(self.wanted(step.left), self.wanted(step.right))

    def wanted(self, part: Sum) -> str:
        """A part of the right working, in words if there are any. No answer is given away."""
        if words := self.known(part.value):
            return words
        if is_constant(part):
            return digits(part.value)
        asked = [name for name, key in self.worked.earlier if is_same(part.value, key)]
        if len(asked) == 1:
            return f"your answer to `{asked[0]}`"
        part = self.worked.in_full(part)
        if len(figures(part)) > LONGEST:
            is_a_total = isinstance(part, Step) and part.sign == PLUS
            return (
                "the total that the method gives"
                if is_a_total
                else "a result that you work out first"
            )
        if any(
            is_same(each.value, key) for each in figures(part) for _, key in self.worked.earlier
        ):
            return (
                f"what you get when you {self._to_do(part)}"
                if isinstance(part, Step)
                else "an earlier answer"
            )
        return quoted(part) if isinstance(part, Figure) else f"the result of {quoted(part)}"

    def plan(self, key: float) -> str:
        """The right working's last line as a sentence with no numbers, where it has the words."""
        rights = self.worked.leading_to(key)
        for right in sorted(rights, key=lambda each: len(figures(each))):
            if isinstance(right, Step) and (words := self._in_words(right)):
                return f"Work out {words}."
        for right in rights:
            if any(part is right for part, _, _ in weighted_sums(right)):
                return f"Multiply within each of the {len(terms(right))} rows, then add."
        return ""

    def _in_words(self, step: Step) -> str:
        if step.sign == PLUS and len(terms(step)) > 2:
            named = [self.known(each.value) for each in terms(step)]
            if not all(named):
                return ""
            return f"the total of all {len(named)} rows, from {named[0]} to {named[-1]}"
        sides = []
        for side in (step.left, step.right):
            words = self.known(side.value) or (digits(side.value) if is_constant(side) else "")
            is_first = side is step.left and step.sign != POWER
            # Before the base, a rate's own name would say nothing of how it is found.
            if (
                isinstance(side, Step)
                and is_first
                and (not words or is_power_of_ten(step.right.value))
            ):
                inner = self._in_words(side)
                words = inner and f"{inner},"
            sides.append(words)
        signs = {"+": "plus", "−": "minus", "×": "times", "÷": "divided by"}
        return f" {signs[step.sign]} ".join(sides) if all(sides) and step.sign in signs else ""
