"""All that an instructor's test is made from."""

import hashlib
import json
from dataclasses import dataclass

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

    @property
    def fingerprint(self) -> str:
        """A digest of all that the test's text and keys depend on, but for its name."""
        told = [self.groups, self.ages, self.people, self.events, self.standard, self.per]
        return hashlib.sha256(json.dumps(told).encode()).hexdigest()[:10]
