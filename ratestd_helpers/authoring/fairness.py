"""What would make a question unfair or impossible to judge, in words for its author."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from ..errors import listed
from ..marking import Branching, Choice, Choices, Column, Kind, Number, Prediction, Question, Status
from ..marking.diagnosis.worked import ROUNDING, DefaultSums, Worked, read_sum
from ..marking.mistakes import built_in_mistake

_SUM = '"58 ÷ 10,000 × 1,000 = 5.8"'


def faults(question: Question, earlier: Collection[str] = ()) -> list[str]:
    """Find what would make a question unfair or impossible to judge. A release does this too.

    Parameters
    ----------
    question : Question
        The question.
    earlier : list of str, optional
        The names of the answers that come before it, which it may follow from.

    Returns
    -------
    list of str
        Each fault with its remedy. The list is empty for a sound question.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> answer = authoring.Number(12.4, mistakes=[authoring.Mistake("crude", "Adjust it.", 12.2)])
    >>> question = authoring.Question("rate", authoring.skills.DIRECT, 1, answer)
    >>> authoring.faults(question)  # doctest: +ELLIPSIS
    ["rate: The mistake 'crude' gives 12.2, which the tolerance cannot tell from the key..."]
    """
    found = []
    known = list(earlier)
    for name, kind in question.answers.items():
        found += [f"{name}: {fault}" for fault in _of_a_kind(kind)]
        found += [
            f"{name}: It follows from {other}, and no earlier answer has that name."
            for other in kind.depends_on
            if other not in known
        ]
        known.append(name)
    if question.sums and not isinstance(question.sums, DefaultSums):
        keys = [each.key for each in _numbers_in(question.answers.values()) if _has_a_key(each)]
        found += [f"{question.id}: {fault}" for fault in _of_sums(question.sums, keys)]
    return list(dict.fromkeys(found))


def without_idle_mistakes(question: Question) -> Question:
    """The question without the built-in mistakes that cannot be told from its keys."""
    if isinstance(question.asks, Kind):
        return replace(question, asks=_without_idle(question.asks))
    return replace(question, asks={n: _without_idle(kind) for n, kind in question.asks.items()})


def _without_idle(kind: Kind) -> Kind:
    if isinstance(kind, Branching):
        return replace(kind, branches={n: _without_idle(k) for n, k in kind.branches.items()})
    if isinstance(kind, Column):
        return replace(kind, cells={n: _idle_dropped(k) for n, k in kind.cells.items()})
    return _idle_dropped(kind) if isinstance(kind, Number) else kind


def _idle_dropped(kind: Number) -> Number:
    """A mistake with several results keeps those that are wrong."""
    passing = kind.passing_mistakes() if _has_a_key(kind) else []
    kept = []
    for each in kind.mistakes:
        idle = [value for mistake, value in passing if mistake is each]
        if not idle or each.may_pass or not each.is_built_in:
            kept.append(each)
        elif wrong := [value for value in each.values if value not in idle]:
            kept.append(built_in_mistake(each.name, each.message, wrong, uses=each.uses))
    return replace(kind, mistakes=kept) if passing else kind


def _numbers_in(kinds: Iterable[Kind]) -> Iterator[Number]:
    """The numeric answers, with those that are a branch or a cell of another."""
    for kind in kinds:
        if isinstance(kind, Branching):
            yield from _numbers_in(kind.branches.values())
        elif isinstance(kind, Column):
            yield from _numbers_in(kind.cells.values())
        elif isinstance(kind, Number):
            yield kind


def _of_a_kind(kind: Kind) -> Iterator[str]:
    """The faults of one answer, and of any that it is made of."""
    if isinstance(kind, Branching | Column):
        for part in (kind.branches if isinstance(kind, Branching) else kind.cells).values():
            yield from _of_a_kind(part)
    elif isinstance(kind, Number):
        yield from _of_a_number(kind)
    elif isinstance(kind, Choice | Choices) and not isinstance(kind, Prediction):
        right = sum(option.right for option in kind.options)
        if isinstance(kind, Choice) and right != 1:
            yield f"A Choice needs one option with right=True, and this has {right}."
        if isinstance(kind, Choices) and not 0 < right < len(kind.options):
            yield "Choices need at least one option with right=True, and one without."
        if len({option.text for option in kind.options}) < len(kind.options):
            yield "Two options have the same text."


def _has_a_key(kind: Number) -> bool:
    """Whether the key is one finite number."""
    try:
        return math.isfinite(kind.key)
    except TypeError:
        return False


def _of_sums(sums: object, keys: Sequence[float]) -> Iterator[str]:
    """The faults of declared sums, which must come to one of these keys."""
    if not isinstance(sums, list | tuple) or not all(isinstance(line, str) for line in sums):
        yield f"Its sums must be a list of texts, such as [{_SUM}]."
    elif unreadable := [line for line in sums if not read_sum(line)]:
        yield (
            f"Its calculation {unreadable[0]!r} cannot be read. Write it with numbers, signs "
            f"and one equals sign, such as {_SUM}."
        )
    elif keys and not any(map(Worked(sums).reaches, keys)):
        shown = listed((f"{key:.6g}" for key in keys), last="or")
        yield (
            f"None of its sums comes to within {ROUNDING:.0%} of the key, {shown}. Add the last "
            "step, or give the numbers more decimals."
        )


def _of_a_number(kind: Number) -> Iterator[str]:
    """The faults of a numeric answer's key, sums and mistakes."""
    if not _has_a_key(kind):
        shown = kind.key if isinstance(kind.key, float) else f"a {type(kind.key).__name__}"
        yield f"Its key is {shown}, and must be one number. Check how it is computed."
        return
    if kind.has_authors_sums:
        yield from _of_sums(kind.sums, [kind.key])
    if kind.key and kind.judge(0).status is Status.RIGHT:
        yield f"Its key, {kind.key:g}, rounds to 0, so 0 would pass. Ask for more decimal places."
    for mistake, value in kind.passing_mistakes():
        if not mistake.may_pass and not mistake.is_built_in:
            yield (
                f"The mistake {mistake.name!r} gives {value:.6g}, which the tolerance cannot tell "
                f"from the key, {kind.key:.6g}. Change the table, ask for more decimals with "
                f".with_places({kind.places + 1}), or drop it with "
                f".without_mistakes({mistake.name!r})."
            )
