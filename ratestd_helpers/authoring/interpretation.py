"""Answers about what adjusting needs and what it changed, each with its wrong options."""

from collections.abc import Sequence

from ..marking import Choice, Choices, Follow, Number, Option, Rate, TrueFalse
from ..marking.mistakes import built_in_mistake
from .comparison import Comparison, Group

__all__ = [
    "CLOSED",
    "GREW",
    "OPENED",
    "SAME",
    "SHRANK",
    "TURNED",
    "conditions",
    "gap_change",
    "higher",
    "inputs",
    "leader",
    "same_ranking",
    "strata_higher",
    "tie_share",
]

TIE = 0.03  # rates this close, as a share of the larger, count as about the same

SAME = "Neither: they are about the same"
SHRANK = "A gap got smaller, with the same group higher"
GREW = "A gap got wider, with the same group higher"
TURNED = "A clear gap was reversed"
OPENED = "Two nearly equal rates moved clearly apart"
CLOSED = "The adjusted rates came out nearly equal"


def leader(first: float, second: float, tie: float = TIE) -> int:
    """Say which of two rates is clearly the higher.

    Parameters
    ----------
    first, second : float
        The rates.
    tie : float, default 0.03
        Rates this close, as a share of the larger, count as about the same.

    Returns
    -------
    int
        1 for the first, -1 for the second, and 0 for a tie.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.interpretation.leader(10.0, 10.2)
    0
    """
    if abs(first - second) <= tie * max(abs(first), abs(second)):
        return 0
    return 1 if first > second else -1


def higher(comparison: Comparison, names: Sequence[str], tie: float = TIE) -> Choice:
    """Ask which of two groups has the higher adjusted rate.

    Parameters
    ----------
    comparison : Comparison
        The table and its standard.
    names : list of str
        The names of the learner's own two adjusted rates, in the table's order. The answer may
        follow from those.
    tie : float, default 0.03
        Rates this close, as a share of the larger, count as about the same.

    Returns
    -------
    Choice
        Its options are the first group, the second, and neither.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> states = authoring.Comparison(rs.load("arizona_alaska_1960"), "us_1960_standard_million")
    >>> authoring.interpretation.higher(states, ["arizona", "alaska"]).typed
    '"b"'
    """
    first, second = comparison.pair
    same = SAME if tie else "Neither: they are exactly equal"

    def answer(one: float, two: float) -> str:
        by_leader = {1: first.name, -1: second.name, 0: same}
        return by_leader[leader(one, two, tie)]

    right = answer(first.adjusted, second.adjusted)
    by_crude = answer(first.crude, second.crude)
    options = []
    for text in (first.name, second.name, same):
        why = "That is what the crude rates say. " if text == by_crude else ""
        why += "Set the two adjusted rates side by side."
        options.append(Option(text, "" if text == right else why, text == right))
    return Choice(options, follows=Follow(names, answer))


def same_ranking(comparison: Comparison, names: Sequence[str], denied: bool = False) -> TrueFalse:
    """Ask whether the crude and the adjusted rates put two groups in the same order.

    Parameters
    ----------
    comparison : Comparison
        The table and its standard.
    names : list of str
        The names of the learner's own two adjusted rates, in the table's order. The answer may
        follow from those.
    denied : bool, default False
        Whether the statement says that the order changes.

    Returns
    -------
    TrueFalse
        The truth of the statement.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> states = authoring.Comparison(rs.load("arizona_alaska_1960"), "us_1960_standard_million")
    >>> authoring.interpretation.same_ranking(states, ["arizona", "alaska"]).key
    False
    """
    first, second = comparison.pair

    def is_true(one: float, two: float) -> bool:
        is_the_same = leader(one, two, 0) == leader(first.crude, second.crude, 0)
        return not is_the_same if denied else is_the_same

    def answer(one: float, two: float) -> bool | None:
        if max(one, two) <= 0:  # these are no rates to rank
            return None
        return is_true(one, two)

    return TrueFalse(
        is_true(first.adjusted, second.adjusted),
        "rankings not compared",
        "Write down which group has the higher crude rate, then which has the higher adjusted "
        "rate. Is it the same group?",
        follows=Follow(names, answer),
    )


def gap_change(comparison: Comparison, names: Sequence[str], order: Sequence[str]) -> Choice:
    """Ask what adjusting did to the gap between two groups.

    Parameters
    ----------
    comparison : Comparison
        The table and its standard.
    names : list of str
        The names of the learner's own two adjusted rates, in the table's order. The answer may
        follow from those.
    order : list of str
        The options as the notebook lists them, from this module's SHRANK, GREW, TURNED, OPENED and
        CLOSED.

    Returns
    -------
    Choice
        Each wrong option has its own message.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> states = authoring.Comparison(rs.load("arizona_alaska_1960"), "us_1960_standard_million")
    >>> from ratestd_helpers.authoring.interpretation import GREW, SHRANK, TURNED, gap_change
    >>> gap_change(states, ["arizona", "alaska"], [SHRANK, GREW, TURNED]).typed
    '"c"'
    """
    first, second = comparison.pair

    def answer(one: float, two: float) -> str:
        before = leader(first.crude, second.crude)
        after = leader(one, two)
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
    """Ask for the four conditions for adjusting, among three that are not.

    Parameters
    ----------
    order : str
        The options in order: 1 to 4 are the conditions, and x, y and z the others.

    Returns
    -------
    Choices
        `options` holds the texts to list in the notebook.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.interpretation.conditions("1x2y34z").typed
    '"a, c, e, f"'
    """
    options = {
        "1": Option("Two or more groups are being compared", right=True),
        "2": Option("The outcome is a rate or a proportion", right=True),
        "3": Option("One overall number is wanted for each group", right=True),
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
    """Ask for the two inputs of the direct method, among three things that it does not need.

    Parameters
    ----------
    order : str
        The options in order: 1 and 2 are the inputs, and x, y and z the others.

    Returns
    -------
    Choices
        `options` holds the texts to list in the notebook.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.interpretation.inputs("y2zx1").typed
    '"b, e"'
    """
    options = {
        "1": Option("Each group's rate in each stratum", right=True),
        "2": Option("The standard's count in each stratum", right=True),
        "x": Option(
            "The standard's rate in each stratum",
            "The standard lends only its composition. The rates are the groups' own.",
        ),
        "y": Option(
            "Each group's own count in each stratum",
            "Those are the weights that adjusting replaces. Once the rates are known, "
            "they go unused.",
        ),
        "z": Option(
            "Each group's crude rate across all strata",
            "The crude rate has the old weights built into it. The worksheet never uses it.",
        ),
    }
    return Choices([options[mark] for mark in order])


def strata_higher(comparison: Comparison, group: Group) -> Number:
    """Ask in how many strata one of two groups has the higher rate.

    Parameters
    ----------
    comparison : Comparison
        The table and its standard.
    group : Group
        The group that is asked about, as `comparison.group` gives it.

    Returns
    -------
    Number
        The count, with the usual mistakes.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> states = authoring.Comparison(rs.load("arizona_alaska_1960"), "us_1960_standard_million")
    >>> alaska = states.group("Alaska")
    >>> authoring.interpretation.strata_higher(states, alaska).key
    7.0
    """
    other = comparison.other(group)
    mistakes = [
        built_in_mistake(
            "other direction",
            f"That counts the rows in which the rate for {other.name} is the higher.",
            (other.rates > group.rates).sum(),
        ),
        built_in_mistake(
            "every stratum",
            "That is every row. Compare the two rates in each row, one row at a time.",
            len(group.rates),
        ),
    ]
    key = float((group.rates > other.rates).sum())
    return Number(key, mistakes=[each for each in mistakes if key not in each.values])


def tie_share(lead_inside: float, lead_outside: float, moved: str, rest: str) -> Rate:
    """Ask for the share of the standard in some strata at which two groups' rates are equal.

    Parameters
    ----------
    lead_inside, lead_outside : float
        One group's rate minus the other's, inside those strata and outside them.
    moved, rest : str
        What the messages call the people inside and outside.

    Returns
    -------
    Rate
        The share in per cent. It is read off a slider, so it may be one point off.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.interpretation.tie_share(3.0, -1.0, "the old", "the young").key
    25.0
    """
    tie = 100 * lead_outside / (lead_outside - lead_inside)
    mistakes = [
        built_in_mistake(
            "other share", f"That is the share of {rest}. Give the share of {moved}.", 100 - tie
        ),
        built_in_mistake(
            "equal weights", "On equal weights one side is still ahead. Keep moving the slider.", 50
        ),
    ]
    read_off: list[float] = [round(tie) - 1, round(tie), round(tie) + 1]
    if tie % 10 > 8:  # just short of a round ten
        read_off.append(round(tie, -1))
    look_again = "Set the slider to your answer. Is one side still clearly the higher?"
    return Rate(tie, 0, read_off, mistakes, 100, "in per cent", otherwise=look_again)
