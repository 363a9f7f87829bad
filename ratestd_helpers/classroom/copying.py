"""Signs that work on a personal version is not the student's own. They cost no points."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..authoring.versions import Retake
from ..errors import listed
from ..keys import PUBLISHED, version_named
from ..notebook.rules import rules_in
from ..notebook.scoring.findings import Finding, version_of
from ..notebook.scoring.master import Master

FEWEST_FITTING = 5  # numbers that fit another version only. Fewer could be chance.
ROUNDING = 0.003  # as a share of the key, for cells that were rounded before adding

Findings = Mapping[str, Finding]


@dataclass(frozen=True)
class ComparedWork:
    """What is compared of one student's work."""

    findings: Findings
    group: str
    is_anonymous: bool
    is_from_a_package: bool = False  # whose version is Moodle's username, which we may not have
    is_on_paper: bool = False  # whose version was given out, and checked when it was collected


def flags(
    work: Mapping[str, ComparedWork], masters: Sequence[Master]
) -> tuple[dict[str, list[str]], set[str]]:
    """Each student's flags, and the students whose numbers fit another version."""
    everyone = {student: own.findings for student, own in work.items()}
    versions = {student: v for student, found in everyone.items() if (v := version_of(found))}
    takers = defaultdict(list)
    said = defaultdict(list)
    for student, version in versions.items():
        takers[version].append(student)
    every_rule = [rules_in(master.metadata, master.file) for master in masters]
    required = any(rules and rules.login_versions for rules in every_rule)
    for student, version in versions.items():
        if work[student].is_on_paper or (version == PUBLISHED and not required):
            continue
        group = work[student].group
        mates = [s for s in takers[version] if s == student or (group and work[s].group == group)]
        logins = {version_named(name) for s in mates for name in (s, s.partition("@")[0]) if name}
        if retake := Retake.named(version):
            logins |= {Retake.of_student(login, retake.number).version for login in logins}
        may_be_the_login = work[student].is_from_a_package and version != PUBLISHED
        if required and not (version in logins or work[student].is_anonymous or may_be_the_login):
            said[student].append(f"The version is {version!r}, and should be the login.")
        if version != PUBLISHED and (others := [s for s in takers[version] if s not in mates]):
            said[student].append(f"Shares the personal version {version!r} with {listed(others)}.")
    fitting = _better_fits(everyone, versions)
    for student, (version, count) in fitting.items():
        said[student].append(
            f"{count} numbers are wrong on this student's version, {versions[student]!r}, and "
            f"right on {version!r}, handed in by {listed(takers[version], most=3)}."
        )
    return said, set(fitting)


def _better_fits(
    everyone: Mapping[str, Findings], versions: Mapping[str, str]
) -> dict[str, tuple[str, int]]:
    """The other version that a student's wrong numbers are right on, and how many of them are."""
    students = list(versions)
    numbers = [
        {name: each for finding in everyone[s].values() for name, each in finding.numbers.items()}
        for s in students
    ]
    names = sorted({name for own in numbers for name in own})
    if not names:
        return {}
    table = np.array([[own.get(name, (None,) * 3) for name in names] for own in numbers], float)
    given, keys, places = table.transpose(2, 0, 1)
    slack = np.maximum(0.51 * 10.0**-places, ROUNDING * abs(keys))
    found = {}
    wrongs = ((abs(given - keys) > slack) & ~np.isnan(given)).sum(axis=1)
    for row, student in enumerate(students):
        if wrongs[row] < FEWEST_FITTING:
            continue
        fits = abs(given[row] - keys) <= slack
        counts = (fits & ~fits[row]).sum(axis=1)
        wrong = (~fits[row] & ~np.isnan(given[row])).sum()
        # Among many wrong numbers and many versions, a few will fit by chance.
        if (count := int(counts.max())) >= max(FEWEST_FITTING, wrong / 3):
            found[student] = versions[students[int(counts.argmax())]], count
    return found
