"""Answers about what adjusting needs and what it changed, each with its wrong options."""

from collections.abc import Sequence

from ..marking import Choice, Choices, Follow, Mistake, Number, Option, Rate, TrueFalse
from .comparison import Comparison, Group

TIE = 0.03  # rates this close, as a share of the larger, count as about the same

SAME = "Neither: they are about the same"
SHRANK = "A gap got smaller, with the same group higher"
GREW = "A gap got wider, with the same group higher"
TURNED = "A clear gap turned the other way round"
OPENED = "Two nearly equal rates moved clearly apart"
CLOSED = "The adjusted rates came out nearly equal"


def leader(first: float, second: float, tie: float = TIE) -> int:
    """1 if the first is clearly higher, -1 if the second is, and 0 for a tie."""
    if abs(first - second) <= tie * max(abs(first), abs(second)):
        return 0
    return 1 if first > second else -1


def higher(comparison: Comparison, names: Sequence[str], tie: float = TIE) -> Choice:
    """Which group has the higher adjusted rate? `names` holds the learner's own two."""
    first, second = comparison.pair
    same = SAME if tie else "Neither: they are exactly equal"

    def answer(one: float, two: float) -> str:
        return {1: first.name, -1: second.name, 0: same}[leader(one, two, tie)]

    right, by_crude = answer(first.adjusted, second.adjusted), answer(first.crude, second.crude)
    options = []
    for text in (first.name, second.name, same):
        why = "That is what the crude rates say. " if text == by_crude else ""
        why += "Set the two adjusted rates side by side."
        options.append(Option(text, "" if text == right else why, text == right))
    return Choice(options, follows=Follow(names, answer))


def same_ranking(comparison: Comparison, names: Sequence[str], denied: bool = False) -> TrueFalse:
    """The claim, or its denial, that crude and adjusted rates put the groups in one order."""
    first, second = comparison.pair

    def answer(one: float, two: float) -> bool:
        return (leader(one, two, 0) == leader(first.crude, second.crude, 0)) != denied

    return TrueFalse(
        answer(first.adjusted, second.adjusted),
        "rankings not compared",
        "Write down which group has the higher crude rate, then which has the higher adjusted "
        "rate. Is it the same group?",
        follows=Follow(names, answer),
    )


def gap_change(comparison: Comparison, names: Sequence[str], order: Sequence[str]) -> Choice:
    """What did adjusting do to the gap? `order` lists the options as the notebook does."""
    first, second = comparison.pair

    def answer(one: float, two: float) -> str:
        before, after = leader(first.crude, second.crude), leader(one, two)
        if not after:
            return CLOSED
        if before != after:
            return TURNED if before else OPENED
        return GREW if abs(one - two) > abs(first.crude - second.crude) else SHRANK

    right = answer(first.adjusted, second.adjusted)
    why = {
        SHRANK: "Then one group would be clearly higher before, and less so after. Is that so?",
        GREW: "Then one group would be clearly higher before, and more so after. Is that so?",
        TURNED: "Then one group would be clearly higher before, and the other after. Is that so?",
        OPENED: "Then the two crude rates would be about the same. Are they?",
        CLOSED: "Then the two adjusted rates would be about the same. Are they?",
    }
    options = [Option(text, "" if text == right else why[text], text == right) for text in order]
    return Choice(options, follows=Follow(names, answer))


def conditions(order: str) -> Choices:
    """The four conditions for adjusting (1 to 4) among three decoys (x, y, z), in this order."""
    options = {
        "1": Option("Two or more groups are being compared", right=True),
        "2": Option("The outcome is a rate or a proportion", right=True),
        "3": Option("One overall figure is wanted for each group", right=True),
        "4": Option("A confounder is present", right=True),
        "x": Option(
            "The groups are about the same size",
            "A rate already allows for size, so groups of any size can be compared.",
        ),
        "y": Option(
            "The crude rates are clearly different",
            "Equal crude rates can hide a real difference, so they may need adjusting too.",
        ),
        "z": Option(
            "The standard population's own rates are known",
            "Adjusting in this way needs each group's rates, and nobody else's.",
        ),
    }
    return Choices([options[mark] for mark in order])


def inputs(order: str) -> Choices:
    """The two inputs of the direct method (1, 2) among three decoys (x, y, z), in this order."""
    options = {
        "1": Option("Each group's rate in each stratum", right=True),
        "2": Option("The standard's count in each stratum", right=True),
        "x": Option(
            "The standard's rate in each stratum",
            "The standard lends only its make-up. The rates are the groups' own.",
        ),
        "y": Option(
            "Each group's own count in each stratum",
            "Those are the weights that adjusting replaces. Once the rates are known, "
            "they go unused.",
        ),
        "z": Option(
            "Each group's crude rate over all strata",
            "The crude rate has the old weights built into it. The worksheet never uses it.",
        ),
    }
    return Choices([options[mark] for mark in order])


def strata_higher(comparison: Comparison, group: Group) -> Number:
    """In how many strata is this group's rate the higher one?"""
    other = comparison.other(group)
    mistakes = [
        Mistake(
            "other direction",
            f"That counts the rows in which the rate for {other.name} is the higher.",
            (other.rates > group.rates).sum(),
        ),
        Mistake(
            "every stratum",
            "That is every row. Compare the two rates in each row, one row at a time.",
            len(group.rates),
        ),
    ]
    key = float((group.rates > other.rates).sum())
    return Number(key, mistakes=[each for each in mistakes if key not in each.values])


def tie_share(lead_inside: float, lead_outside: float, moved: str, rest: str) -> Rate:
    """The per cent of the standard in some strata at which a lead there cancels one elsewhere."""
    tie = 100 * lead_outside / (lead_outside - lead_inside)
    mistakes = [
        Mistake(
            "other share", f"That is the share of {rest}. Give the share of {moved}.", 100 - tie
        ),
        Mistake(
            "equal weights", "On equal weights one side is still ahead. Keep moving the slider.", 50
        ),
    ]
    read_off = [*range(round(tie) - 1, round(tie) + 2), *([round(tie, -1)] if tie % 10 > 8 else [])]
    look_again = "Set the slider to your answer. Is one side still clearly the higher?"
    return Rate(tie, 0, read_off, mistakes, 100, "in per cent", otherwise=look_again)
