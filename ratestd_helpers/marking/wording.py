"""The words for a verdict. Backticks mark code; no message gives a key away."""

from collections.abc import Mapping

from ..errors import listed
from .papers import MarkedQuestion
from .verdicts import UNREAD, Reason, Status, Verdict

GENERAL = {
    # Not attempted
    "unset": "It has no value yet. Run the answer cell (click it, then press Shift+Enter), "
    "and leave the name as it was given.",
    "dots": "Put your answer in place of the three dots, and keep the name before the = sign. "
    "Then run that cell and this one.",
    "nothing": "It is empty. Put your answer after the = sign, then run that cell and this one.",
    # UnreadableAnswer
    "foreign": "It holds {what}. Give {wanted}.",
    "not a number": "{given} is not a number. Type digits, like 12.5, without quotes.",
    "not finite": "It holds {given}, which comes from a missing value or from dividing by 0. "
    "Look at each step of the calculation.",
    "more than a number": "{given} is more than one plain number. Type the number alone, or take "
    "the quotes off a calculation so that Python works it out.",
    "several numbers": "It holds several values, and one number is wanted. In a calculation, "
    "write numbers without commas: 20000, not 20,000.",
    "a whole column": "It holds a whole column, and one number is wanted. Add the column up with "
    "`.sum()`, or type the one number that you need from it.",
    "other rows": "Its rows are labelled {found}. They should be {wanted}. Check which rows you "
    "kept, and which column you grouped or labelled them by.",
    "not a column": "It is not {wanted}. Show it in a cell of its own, to see what it holds.",
    "not a letter": "It is not a letter. Give {wanted}.",
    "not a name": "It is not a name. Give {wanted}.",
    "no such option": "{given} is not among the options. Give {wanted}.",
    "several options": "It names several options, and only one is right. Give {wanted}.",
    "not true or false": "Type True or False.",
    "function failed": "Your function stopped with an error on one of our tables: `{error}`. "
    "Try it yourself in a new cell to see the line.",
    "dots in function": "Three dots are still left in your function. Replace them all.",
    "comma in function": "A comma in your function splits a number in two. Write 1000, not 1,000.",
    "method not called": "A method does nothing without its brackets. Write `.sum()`, not `.sum`.",
    "no return": "Your function hands nothing back. End it with a `return` line.",
    "printed": "Your function prints its result, so nothing comes back. Use `return`, not `print`.",
    # Read, and not right
    "wrong base": "The digits are right, but {used}. The question asks for it {asked}. {remedy}.",
    "rounded too far": "That is rounded too far to tell whether it is right. Keep more decimals.",
    "cut off": "That looks cut short rather than rounded. Type two decimals, or the whole "
    "calculation.",
    "near miss": "That is close, but further off than rounding at the end explains. Look for a "
    "mistyped digit, and keep all the decimals until the last step.",
    "no known method": "That matches none of the usual slips. Check the figures that you started "
    "from, then each step that you took.",
    "wrong rows": "These rows are not right: {rows}.",
    "option missed": "One right option is missing.",
    "options missed": "More than one right option is missing.",
    "returned a column": "Your function returns a whole column, and one number is wanted. "
    "Add the column up with `.sum()`.",
    "outside names": "Your function reads {names} from the notebook, so it cannot work on another "
    "table. Inside it, use only the names in its first line.",
    "constant function": "Your function gives the same result for every table. It should work "
    "the result out from the names in its first line.",
    "wrong function": "Your function gives a wrong result on a table that you have not seen. "
    "Follow it line by line on a small table, and see that no figure is typed into it.",
    # Right
    "follow-through": "This step is sound and earns its points, but it carries over a slip "
    "from {names}. Mend that, then redo the steps after it.",
    "prediction": "A prediction carries no points. Read on to see how it fares.",
}
_NAME_NO_CAUSE = ("wrong rows", "option missed", "options missed")
EITHER = "More than one slip leads to this figure. Which was yours?"

SYMBOLS = {
    Status.RIGHT: "✓",
    Status.PARTLY_RIGHT: "◐",
    Status.MISTAKE: "✗",
    Status.WRONG: "✗",
    Status.UNREADABLE: "?",
    Status.NOT_ATTEMPTED: "○",
}
HEADLINES = {
    Status.NOT_ATTEMPTED: "Not answered yet.",
    Status.UNREADABLE: "This answer could not be read.",
    Status.RIGHT: "Right.",
    Status.PARTLY_RIGHT: "Partly right.",
    Status.MISTAKE: "Not yet.",
    Status.WRONG: "Not yet.",
}


def explain(reason: Reason) -> str:
    if reason.message or reason.name not in GENERAL:
        return reason.message
    return GENERAL[reason.name].format(**reason.facts)


def sentences(verdict: Verdict) -> list[str]:
    said = [text for reason in verdict.reasons if (text := explain(reason))]
    return [EITHER, *said] if verdict.either else said


def named_mistakes(marked: MarkedQuestion) -> dict[str, str]:
    """Each mistake that the answers show, with its message. Rival causes count as one."""
    named = {}
    for verdict in marked.verdicts.values():
        if verdict.status in (Status.MISTAKE, Status.PARTLY_RIGHT):
            known = [reason for reason in verdict.reasons if reason.name not in _NAME_NO_CAUSE]
            for causes in [known] if verdict.either else [[reason] for reason in known]:
                named[" or ".join(r.name for r in causes)] = " Or: ".join(map(explain, causes))
    return named


def headline(marked: MarkedQuestion) -> str:
    if marked.status is not Status.RIGHT:
        return HEADLINES[marked.status]
    if any(verdict.carried for verdict in marked.verdicts.values()):
        return "Right method."
    return HEADLINES[Status.RIGHT] if marked.question.points else "Noted."


def answer_lines(verdicts: Mapping[str, Verdict], judged: bool = True) -> list[str]:
    """A line for each answer. Unless `judged`, only say how it was read."""
    lines = []
    unread: dict[str, list[str]] = {}
    for name, verdict in verdicts.items():
        said = sentences(verdict)
        if verdict.status in UNREAD:
            unread.setdefault(" ".join(said), []).append(f"`{name}`")
            continue
        symbol = f"{SYMBOLS[verdict.status]} " if judged and len(verdicts) > 1 else ""
        read = f"{symbol}`{name}`" + (f" = {verdict.given}." if verdict.given else ":" * bool(said))
        if not judged or not said:
            lines.append(read)
        elif verdict.either or len(said) == 1:
            lines.append("\n• ".join([f"{read} {said[0]}", *said[1:]]))
        else:
            lines.append("\n• ".join([read, *said]))
    return [*lines, *(f"{listed(names)}: {said}" for said, names in unread.items())]
