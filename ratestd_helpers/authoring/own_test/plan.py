"""All that an instructor's test is made from."""

from dataclasses import dataclass

from ...errors import RatestdError, listed

FORMAT = 1  # of the draws and the questions. Students' marks rest on what this one gives.
POOLED = "pooled"
Counts = tuple[int, ...]  # one for each age group


@dataclass(frozen=True)
class OwnTest:
    """Two groups' real counts, and how they are to be compared."""

    unit: str
    groups: tuple[str, ...]
    ages: tuple[str, ...]
    people: tuple[Counts, ...]  # for each group, as `events` is
    events: tuple[Counts, ...]
    standard: Counts | str  # its counts, "pooled", or the name of one of the groups
    per: int
    called: str  # the events, such as "deaths"
    pass_mark: float

    def __post_init__(self) -> None:
        named = isinstance(self.standard, str)
        weights = [*self.people, *(() if isinstance(self.standard, str) else [self.standard])]
        rules = {
            "people and events name the same two groups": (
                len(set(self.groups)) == len(self.people) == len(self.events) == 2
            ),
            "there are two age groups or more, each with its own label": (
                len(set(self.ages)) == len(self.ages) > 1
            ),
            "every list has one whole number for each age group": all(
                len(counts) == len(self.ages) and all(type(n) is int and n >= 0 for n in counts)
                for counts in [*weights, *self.events]
            ),
            "every age group has people": all(all(counts) for counts in weights),
            'the standard is a list of counts, "pooled", or a group\'s name': (
                not named or self.standard in (POOLED, *self.groups)
            ),
            "the base is a whole number, such as 1000": type(self.per) is int and self.per > 0,
            "the pass mark is a number of points up to 100": (
                isinstance(self.pass_mark, int | float) and 0 < self.pass_mark <= 100
            ),
        }
        if broken := [rule for rule, holds in rules.items() if not holds]:
            raise RatestdError(f"In the set-up cell of {self.unit}, see that {listed(broken)}.")
