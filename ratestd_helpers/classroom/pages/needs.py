"""Who needs help, and with what."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ...grading.outline import Item
from ...marking import Choice, Choices, Skill
from ..standing import Row

WEAK = 0.7  # of the points, in the whole unit or in one skill
MUCH_BLANK = 0.25  # of the questions that have points


@dataclass(frozen=True)
class Weakness:
    """A skill in which a student is weak, or a question that has no skill."""

    name: str
    skill: Skill | None
    earned: float
    most: float


@dataclass(frozen=True)
class Need:
    """One student's difficulties. Lateness and a resit's cap are none, so they play no part."""

    row: Row
    earned: float
    most: float  # of the points that have been marked
    blank: int
    asked: int
    weak: list[Weakness]  # the one that cost most comes first
    repeated: dict[str, list[Item]]  # each mistake that was made in several questions

    @property
    def share(self) -> float:
        return self.earned / self.most if self.most else 1

    @property
    def left_much_blank(self) -> bool:
        return self.blank > 1 and self.blank >= MUCH_BLANK * self.asked

    @property
    def needs_help(self) -> bool:
        return _is_weak(self.earned, self.most) or self.left_much_blank


def of_class(rows: Sequence[Row], items: Sequence[Item]) -> list[Need]:
    """The difficulties of each student who has a score, from the lowest share of the points up."""
    counted = [item for item in items if item.marked.points]
    return sorted((_need(row, counted) for row in rows if row.tally), key=lambda need: need.share)


def by_skill(needs: Sequence[Need]) -> dict[Skill | None, list[Row]]:
    """The students who are weak in each skill, and could be taught it again together."""
    groups = defaultdict(list)
    for need in needs:
        for weakness in need.weak:
            groups[weakness.skill].append(need.row)
    return groups


def _is_weak(earned: float, most: float) -> bool:
    return earned < WEAK * most - 1e-9


def _need(row: Row, items: Sequence[Item]) -> Need:
    grades = row.tally.grades if row.tally else {}
    points = defaultdict[Skill | str, list[tuple[float, float]]](list)
    made = defaultdict(list)
    blank = 0
    for item in items:
        grade = grades.get(item.key)
        if not grade or (grade.pending and not grade.by_hand):
            continue
        most = item.marked.points
        points[item.skill or item.title].append((min(grade.score, most), most))
        if finding := row.findings.get(item.marked.grade_id):
            blank += finding.is_blank
            # Numbers from another version match wrong methods only by chance.
            if _names_methods(item) and not row.fits_another_version:
                for name in finding.mistakes.keys() - set(item.options):
                    made[name].append(item)
        elif item.marked.is_by_hand and not grade.by_hand and not grade.score:
            blank += 1  # only blank writing gets a 0 without being read
    totals = [
        Weakness(
            topic if isinstance(topic, str) else topic.name,
            None if isinstance(topic, str) else topic,
            sum(earned for earned, _ in pairs),
            sum(most for _, most in pairs),
        )
        for topic, pairs in points.items()
    ]
    weak = [each for each in totals if _is_weak(each.earned, each.most)]
    return Need(
        row,
        sum(each.earned for each in totals),
        sum(each.most for each in totals),
        blank,
        len(items),
        sorted(weak, key=lambda each: each.earned - each.most),
        {name: where for name, where in sorted(made.items()) if len(where) > 1},
    )


def _names_methods(item: Item) -> bool:
    """Whether its mistakes are wrong methods. The same option of two questions is not one."""
    kinds = item.question.answers.values() if item.question else ()
    return not all(isinstance(kind, Choice | Choices) for kind in kinds)
