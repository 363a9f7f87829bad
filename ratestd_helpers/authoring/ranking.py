"""The right and wrong methods for ranks, a funnel's limits, and bounds on withheld counts."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ..marking import Choice, Follow, Mistake, Number, Option, Rate, Ratio
from ..marking.diagnosis.worked import DefaultSums
from ..marking.mistakes import built_in_mistake
from ..rates.notes import TOO_FEW
from .rounding import rounded, text

__all__ = ["INNER", "MOST_WITHHELD", "OUTER", "Gapped", "Point", "rank"]

# The standard errors to the 95% and the 99.8% limits, as they are taken by hand.
INNER = 2
OUTER = 3
_UNROUNDED_OUTER = 3.09
MOST_WITHHELD = TOO_FEW - 1
PER = 100_000

_PLACES = [
    "Below the lower outer limit",
    "Between the two lower limits",
    "Inside the inner limits",
    "Between the two upper limits",
    "Above the upper outer limit",
]


def rank(rates: pd.Series, name: str, *mistakes: Mistake) -> Number:
    """Ask for one group's rank, counted from the lowest rate."""
    key = int(rates.rank()[name])
    rate = built_in_mistake(
        "rate for the rank", "That is the rate. Give its place in the order.", rates[name]
    )
    from_the_top = built_in_mistake(
        "counted from the highest",
        "That is counted from the highest rate. The lowest rate comes first.",
        len(rates) + 1 - key,
    )
    return Number(
        key,
        mistakes=[each for each in (from_the_top, rate, *mistakes) if key not in each.values],
        otherwise="Put the rates in order, from the lowest, and count down to this one. "
        "Give its place as a whole number.",
    )


@dataclass(frozen=True)
class Point:
    """One group in a funnel plot."""

    observed: float
    expected: float

    @property
    def wobble(self) -> float:
        """The standard error of the count. The name is kept for earlier programs."""
        return float(self.expected**0.5)

    @property
    def z(self) -> float:
        return (self.observed - self.expected) / self.wobble

    @property
    def _called(self) -> dict[str, float]:
        return {
            "the observed deaths": self.observed,
            "the expected deaths": self.expected,
            "the standard error (the root of the expected deaths)": self.wobble,
        }

    def outer_limit(self, side: int) -> Ratio:
        """Ask for an outer limit, as an SMR. `side` is 1 for the upper, and -1 for the lower."""

        def at(errors: float) -> float:
            return 1 + side * errors * self.wobble / self.expected

        mistakes = [
            built_in_mistake(
                "count's limit",
                "That is the limit in deaths. Divide it by the expected deaths.",
                at(OUTER) * self.expected,
            ),
            built_in_mistake(
                "inner limit", "That is the inner limit. Go one standard error further.", at(INNER)
            ),
            built_in_mistake(
                "one standard error",
                "That is one standard error away. How many to the outer limit?",
                at(1),
            ),
            built_in_mistake("other limit", "That is the limit on the other side.", at(-OUTER)),
            built_in_mistake(
                "distance alone",
                "That is how far the limit lies from the middle line. Where does that put it?",
                abs(at(OUTER) - 1),
            ),
            built_in_mistake(
                "divided by the observed",
                "That divides the limit by the observed deaths. Divide it by the expected.",
                at(OUTER) * self.expected / self.observed if self.observed else [],
            ),
            built_in_mistake(
                "around the observed",
                "That starts from the observed deaths. A funnel's limits lie around the expected.",
                *(
                    (self.observed + side * OUTER * count**0.5) / self.expected
                    for count in (self.observed, self.expected)
                ),
            ),
        ]
        sums = DefaultSums(self._limit_sums(side))
        called = {**self._called, "the number of standard errors to the outer limit": OUTER}
        return Ratio(
            at(OUTER), also=[at(_UNROUNDED_OUTER)], mistakes=mistakes, sums=sums, called=called
        )

    def _limit_sums(self, side: int) -> tuple[str, str]:
        """The working of an outer limit: in deaths, and then as an SMR."""
        count = self.expected + side * OUTER * self.wobble
        expected = text(self.expected)
        sign = "+" if side > 0 else "−"
        return (
            f"{expected} {sign} {OUTER} × {text(self.wobble)} = {text(count)}",
            f"{text(count)} ÷ {expected} = {count / self.expected:.2f}",
        )

    def worked_limit(self, side: int) -> str:
        """An outer limit, as a line of a worked solution."""
        in_deaths, as_smr = self._limit_sums(side)
        return f"{in_deaths} deaths, and {as_smr}."

    def z_score(self) -> Number:
        """Ask for the z-score."""
        excess = self.observed - self.expected
        mistakes = [
            built_in_mistake(
                "order reversed", "Take the expected deaths from the observed.", -self.z
            ),
            built_in_mistake(
                "excess alone",
                "That is the gap in deaths. Divide it by the standard error.",
                excess,
            ),
            built_in_mistake(
                "root left out",
                "You divided by the expected deaths. The standard error is their square root.",
                excess / self.expected,
            ),
            built_in_mistake(
                "SMR for the z-score",
                "That is the SMR. A z-score counts standard errors from expected to observed.",
                self.observed / self.expected,
            ),
            built_in_mistake(
                "nothing subtracted",
                "Subtract the expected deaths before you divide.",
                self.observed / self.wobble,
            ),
            built_in_mistake(
                "root of the observed",
                "You took the root of the observed deaths. Take that of the expected.",
                excess / self.observed**0.5,
                may_pass=True,
            ),
        ]
        routes = [excess / rounded(self.wobble, places) for places in (0, 1)]
        return Number(
            self.z, 1, routes, mistakes, sums=DefaultSums([self._z_sum()]), called=self._called
        )

    def _z_sum(self) -> str:
        excess = f"{text(self.observed)} − {text(self.expected)}"
        return f"({excess}) ÷ {text(self.wobble)} = {text(self.z)}"

    def worked_z(self) -> str:
        """The z-score, as lines of a worked solution."""
        return (
            f"The standard error is the root of {text(self.expected)}, "
            f"which is {text(self.wobble)}.\n"
            f"{self._z_sum()}."
        )

    def place(self, z_name: str) -> Choice:
        """Ask where it lies in the funnel. That follows from the z-score named `z_name`."""
        right = _place(self.z)

        def option(place: int) -> Option:
            if place == right:
                return Option(_PLACES[place], right=True)
            if (place - 2) * self.z < 0:
                return Option(_PLACES[place], "Were there more deaths than expected, or fewer?")
            spans = [f"under {INNER}", f"between {INNER} and {OUTER}", f"above {OUTER}"]
            needs = f"That needs a z-score whose size is {spans[abs(place - 2)]}."
            return Option(_PLACES[place], needs)

        follows = Follow([z_name], lambda z: _PLACES[_place(z)])
        return Choice([option(place) for place in range(len(_PLACES))], follows=follows)

    def worked_place(self) -> str:
        """Its place in the funnel, as a line of a worked solution."""
        return (
            f"The inner limits are at {INNER} standard errors either side, and the outer at "
            f"{OUTER}. So it lies {_PLACES[_place(self.z)].lower()}."
        )


def _place(z: float) -> int:
    """The position in `_PLACES` of a z-score, which is the number of limits below it."""
    return len([edge for edge in (-OUTER, -INNER, INNER, OUTER) if z > edge])


@dataclass(frozen=True)
class Gapped:
    """A group's rows, some of whose counts are withheld. Its rate is crude, per 100,000."""

    rows: pd.DataFrame

    @property
    def known(self) -> Sequence[float]:
        return list(self.rows["events"].dropna())

    @property
    def gaps(self) -> int:
        return len(self.rows) - len(self.known)

    def rate(self, filled: float) -> float:
        """The rate with this many events in all the gaps together."""
        return float((sum(self.known) + filled) / self.rows["at_risk"].sum() * PER)

    def least(self) -> Rate:
        """Ask for the least that the rate could be."""
        return self._bound(
            0,
            built_in_mistake(
                "other bound",
                "That is the most that it could be. What is the least that a blank could hide?",
                self.rate(self.gaps * MOST_WITHHELD),
            ),
            built_in_mistake(
                "blank taken for one",
                "That puts a death in each blank. To be safe, allow that a blank may hide none.",
                self.rate(self.gaps),
            ),
        )

    def most(self) -> Rate:
        """Ask for the most that the rate could be."""
        mistakes = [
            built_in_mistake(
                "blank read as none",
                "That counts only the deaths that are shown. How many more could a blank hide?",
                self.rate(0),
            ),
            built_in_mistake(
                "ten in a blank",
                "A count of ten would have been printed. What is the largest that is withheld?",
                self.rate(self.gaps * TOO_FEW),
            ),
        ]
        if self.gaps > 1:
            message = "Each blank may hide that many deaths, and there is more than one."
            mistakes.append(built_in_mistake("one blank filled", message, self.rate(MOST_WITHHELD)))
        return self._bound(MOST_WITHHELD, *mistakes)

    def _bound(self, each: int, *mistakes: Mistake) -> Rate:
        """Ask for the rate with `each` events in every gap."""
        filled = each * self.gaps
        events = sum(self.known) + filled
        shown = self.rows.dropna(subset="events")
        row_dropped = built_in_mistake(
            "people left out",
            "You left out the people in a row with a blank. They were at risk too.",
            events / shown["at_risk"].sum() * PER,
        )
        count = built_in_mistake("count", "That is the deaths. Turn them into a rate.", events)
        sums = DefaultSums([self.worked(each)])
        called = {
            "the people in all the rows": self.rows["at_risk"].sum(),
            "the deaths in all the rows": events,
        }
        every = [*mistakes, row_dropped, count]
        return Rate(self.rate(filled), 1, (), every, PER, sums=sums, called=called)

    def worked(self, each: int) -> str:
        """The sum for the rate with `each` events in every gap."""
        counts = " + ".join(map(text, self.rows["events"].fillna(each)))
        people = text(self.rows["at_risk"].sum())
        rate = self.rate(each * self.gaps)
        return f"({counts}) ÷ {people} × {PER:,} = {rate:.1f}"
