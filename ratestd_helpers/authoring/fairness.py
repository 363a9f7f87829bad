"""What would make a question unfair or impossible to judge, in words for its author."""

import math
from collections.abc import Collection, Iterator

from ..marking import Branching, Choice, Choices, Column, Kind, Number, Prediction, Question, Status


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
    found, known = [], list(earlier)
    for name, kind in question.answers.items():
        found += [f"{name}: {fault}" for fault in _of_a_kind(kind)]
        found += [
            f"{name}: It follows from {other}, and no earlier answer has that name."
            for other in kind.depends_on
            if other not in known
        ]
        known.append(name)
    return list(dict.fromkeys(found))


def _of_a_kind(kind: Kind) -> Iterator[str]:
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


def _of_a_number(kind: Number) -> Iterator[str]:
    try:
        is_finite = math.isfinite(kind.key)
    except TypeError:
        is_finite = False
    if not is_finite:
        shown = kind.key if isinstance(kind.key, float) else f"a {type(kind.key).__name__}"
        yield f"Its key is {shown}, and must be one number. Check how it is computed."
        return
    if kind.key and kind.judge(0).status is Status.RIGHT:
        yield f"Its key, {kind.key:g}, rounds to 0, so 0 would pass. Ask for more decimal places."
    for mistake, value in kind.passing_mistakes():
        if not mistake.may_pass:
            yield (
                f"The mistake {mistake.name!r} gives {value:.6g}, which the tolerance cannot tell "
                f"from the key, {kind.key:.6g}. Change the table, ask for more decimals with "
                f".with_places({kind.places + 1}), or drop it with "
                f".without_mistakes({mistake.name!r})."
            )
