"""The words for a verdict. Backticks mark code; no message gives a key away."""

from collections.abc import Mapping

from ..errors import listed
from .questions import MarkedQuestion
from .verdicts import UNREAD, Reason, Status, Verdict

GENERAL = {
    # Not attempted
    "unset": "It has no value yet. Run the answer cell (click it, then press Shift+Enter), "
    "and leave the name as it was given.",
    "dots": "Put your answer in place of the three dots, and keep the name before the = sign. "
    "Then run that cell and this one.",
    "nothing": "It is empty. Put your answer after the = sign, then run that cell and this one.",
    # A typed calculation that cannot be read
    "no number": "There is no number in that. Type a number, like 12.5, or a calculation, like "
    "50 ÷ 4.",
    "two readings": "{given} can be read in two ways. Which do you mean? Type {one} or {other}.",
    "working and result differ": "Your working comes to {worked}, and after the = sign you have "
    "{stated}. Which do you mean? Correct one of them, or leave only one.",
    "remark differs": "“{given}” does not agree with the number before it. Which do you mean? "
    "Leave only one.",
    "word and sign differ": "“{given}” and the rest of your answer point in different directions. "
    "Which do you mean? Type the number alone, with a minus sign if it is below 0.",
    "word and ratio differ": "Does “{given}” agree with that number? A ratio below 1 means lower, "
    "and a ratio above 1 means higher. Type the ratio alone.",
    "ratio with a base": "A ratio has no base, and a % sign divides it by 100. Is that what you "
    "mean? Type the ratio alone.",
    "word may be a sign": "Does “{given}” mean that the number is below 0? Type the number "
    "alone, with a minus sign in front if it is.",
    "word not known": "Does “{given}” change the number or its sign? Type the number without it.",
    "a range": "With “{given}”, that could be many numbers. Type one number.",
    "unknown word": "The word “{given}” cannot be worked with. Use numbers, and + − × ÷.",
    "unknown sign": "The sign {given} cannot be worked with. Use numbers, and + − × ÷.",
    "misplaced sign": "The sign {given} has no number on one side of it. Add one, or take it out.",
    "misplaced marks": "The commas and points in {given} do not make one number. Type it with "
    "one decimal point at most.",
    "no sign between": "Two numbers have no sign between them. Put one in, or give one number.",
    "unfinished sum": "The calculation ends on a sign. Finish it, or take the sign off.",
    "unpaired bracket": "A bracket has no partner. Each ( needs a ) after it.",
    "divided by zero": "That calculation divides by 0. Look at what follows each ÷.",
    "out of range": "That calculation leads to a number that is too large or too small to work "
    "with, or to none at all. Look at its powers.",
    "too long": "That is too long to read. Use {most} at most.",
    "too deep": "That has too many brackets or signs inside each other. Use {most} at most.",
    "power too high": "That power is too high to work with. Use powers up to {most}. "
    "A power in per cent has to be a decimal: 35% is 0.35.",
    # Any other answer that cannot be read
    "foreign": "It holds {what}. Give {wanted}.",
    "not a number": "{given} is not a number. Type digits, like 12.5, without quotes.",
    "not finite": "It holds {given}, which comes from a missing value or from dividing by 0. "
    "Look at each step of the calculation.",
    "extreme number": "That number is too large or too small to work with. Count its digits, and "
    "look at any power.",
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
    "not judged": "It could not be judged, which is no fault of yours: {fault}. If you are in a "
    "class, tell your instructor.",
    # Read, and not right
    "follows from no slip": "That does follow from {names}, but it earns nothing, because those "
    "numbers do not seem to come from the tables. Work them out first.",
    "wrong base": "That is {out}{used}. The question asks for it {asked}. {remedy}.",
    "rounded too far": "That is rounded too far to tell whether it is right. Keep more decimals.",
    "cut off": "That looks cut short rather than rounded. Type two decimals, or the whole "
    "calculation.",
    "near miss": "That is near the answer, but further off than rounding at the end explains. "
    "Rounding on the way can do that, and so can a wrong number. Check each one that you used.",
    "no known method": "That is {off}.",
    "minus sign left off": "The size is right, but not the sign. A fall, or fewer than expected, "
    "has a minus sign.",
    "missing brackets": "Brackets are missing. × and ÷ are done before + and −, and from left to "
    "right, so put brackets round {part}.",
    "power without brackets": "Brackets are missing. A power is done before × and ÷, so put "
    "brackets round {part}.",
    "misplaced brackets": "The brackets join numbers that do not belong together. Which step has "
    "to come first?",
    "brackets left off": "That is what a calculator gives when the brackets are left off. Work "
    "out what is above and below the ÷ first, then divide.",
    "wrong row": "That uses {used}, found in the row for {label}. Check which row each number "
    "should come from.",
    "wrong column": "That uses {used}, found in the column for {label}. Check which column "
    "each number should come from.",
    "dropped zero": "In your calculation, {used} is {out}. Check which number belongs there, and "
    "copy it with all its digits and its decimal point.",
    "zero dropped in a term": "One part is out by a power of ten. Look at the zeros and the base "
    "in {part}.",
    "power of ten": "That is {out}. Check each step, and the zeros in each number.",
    "power of ten in a sum": "The digits are right, but the number is out by a power of ten. "
    "Count the zeros in each number and in the base.",
    "power of ten too": "The result would then still be out by a power of ten. Check the base.",
    "wrong operation": "You {did} where you need to {to_do}.",
    "divided the wrong way": "The division is upside down. Which number goes on top?",
    "subtracted the wrong way": "The subtraction is reversed. Which number comes first?",
    "extra step": "The calculation has a step too many. What is the {step} for?",
    "wrong divisor": "You divided by {used}. Instead, divide by {wanted}.",
    "wrong figure": "In place of {used}, you need {wanted}.",
    "wrong sign on a number": "{used} has the wrong sign there. Is it a rise or a fall?",
    "miscopied figure": "The steps are sound, but {used} seems to be miscopied. Check its digits.",
    "rounded on the way": "The steps are sound, but {used} is rounded too far. Keep more decimals "
    "until the last step.",
    "figures swapped": "{used} have changed places. Check where each one belongs.",
    "stopped early": "That is sound as far as it goes, but it stops early. You still have to "
    "{to_do}.",
    "one step only": "That is only {part}, which is one step on the way. Go on from there.",
    "figure as it stands": "That is one of the numbers that you start from. It still has to be "
    "worked with.",
    "worked left to right": "That is what a simple calculator gives when everything is keyed "
    "straight through. Work out each product first, then add.",
    "added before multiplying": "That adds up each column first, and multiplies the totals. "
    "Multiply within each row first, then add.",
    "weights left out": "That adds the rates as if they were counts. Multiply each by the people "
    "in its row first.",
    "counts for rates": "That uses the counts of events where rates are needed. Divide each count "
    "by its own denominator first.",
    "digits swapped": "That is what comes out if the digits of {used} are mixed up. Copy each "
    "number again.",
    "figure from the table": "That is the same as {label}, which is not what is asked for.",
    # The diagnosis words the rest of these three from what it finds.
    "figures not needed": "",
    "figure missing": "",
    "figures miscombined": "Check each number's size, which numbers go together, and the steps "
    "that join them.",
    "term counted twice": "Something has been added twice. A subtotal already holds its rows.",
    "term left out": "One of the things to be added is left out.",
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
    "Follow it line by line on a small table, and see that no table's number is typed into it.",
    # Right
    "follow-through": "This step is sound and earns its points, but it carries on a mistake "
    "from {names}. Correct that, then redo the steps after it.",
    "no option follows": "After the mistake in {names}, your numbers fit none of these options, "
    "so this costs you no more points. Correct that, then choose again.",
    "accepted": "Your instructor accepts this answer too.",
    "prediction": "A prediction carries no points. Read on to see how it fares.",
}
# A bare number does not show what was done, so these say only what is true of the number.
_IF = "That number comes out if"
OF_A_BARE_NUMBER = {
    "brackets left off": f"{_IF} the brackets are left off on a calculator.",
    "power without brackets": f"{_IF} there are no brackets round {{part}}.",
    "wrong row": f"{_IF} you use {{used}}, from the row for {{label}}.",
    "wrong column": f"{_IF} you use {{used}}, from the column for {{label}}.",
    "zero dropped in a term": f"{_IF} {{part}} is out by a factor of ten.",
    "wrong operation": f"{_IF} you {{do}} where you need to {{to_do}}.",
    "divided the wrong way": f"{_IF} a division is upside down.",
    "subtracted the wrong way": f"{_IF} a subtraction is reversed.",
    "wrong divisor": f"{_IF} you divide by {{used}} in place of {{wanted}}.",
    "one step only": "That is the same as {part}, which is only one step on the way.",
    "figure as it stands": "That is the same as one of the numbers that you start from.",
    "worked left to right": f"{_IF} everything is keyed straight through a simple calculator, and "
    "the products are not worked out first.",
    "added before multiplying": f"{_IF} each column is added up first, and the totals are "
    "multiplied.",
    "weights left out": f"{_IF} the rates are added without their weights.",
    "counts for rates": f"{_IF} the counts of events are used in place of the rates.",
    "digits swapped": f"{_IF} the digits of {{used}} are mixed up.",
    "term counted twice": f"{_IF} something is added twice.",
    "term left out": f"{_IF} part of a total is left out.",
}
_NAME_NO_CAUSE = ("wrong rows", "option missed", "options missed")
EITHER = "More than one mistake leads to this number. Which was yours?"
UNSURE = "Several mistakes can give that number. Here is the usual one, which may not be yours."
LIKELY = "Here is the likely cause."
METHOD = "The method: {}"
NO_METHOD = "Check the numbers that you started from, then each step that you took."
INVITE = "Type your whole calculation, and the check can look at each step."
NOT_PICKED = "This depends on your choice of {}. You have not chosen yet, so each was tried."

SYMBOLS = {
    Status.RIGHT: "✓",
    Status.PARTLY_RIGHT: "◐",
    Status.MISTAKE: "✗",
    Status.WRONG: "✗",
    Status.UNREADABLE: "?",
    Status.NOT_ATTEMPTED: "○",
}
NOT_JUDGED = "This answer could not be judged."
HEADLINES = {
    Status.NOT_ATTEMPTED: "Not answered yet.",
    Status.UNREADABLE: "This answer could not be read.",
    Status.RIGHT: "Right.",
    Status.PARTLY_RIGHT: "Partly right.",
    Status.MISTAKE: "Not yet.",
    Status.WRONG: "Not yet.",
}


def explain(reason: Reason) -> str:
    """The message for one reason."""
    if reason.message or reason.name not in GENERAL:
        return reason.message
    words = GENERAL | OF_A_BARE_NUMBER if "bare" in reason.facts else GENERAL
    said = [words[reason.name].format(**reason.facts), reason.facts.get("more")]
    return " ".join(filter(None, said))


def _in_full(reason: Reason) -> str:
    """The message as its learner reads it: with any doubt, and with what to do next."""
    facts = reason.facts
    doubt = UNSURE if "unsure" in facts else LIKELY if "likely" in facts else ""
    said = [doubt, explain(reason)]
    if reason.message and facts.keys() >= {"off", "method"}:
        said.insert(0, GENERAL[reason.name].format(**facts))
    if method := facts.get("method"):
        said.append(METHOD.format(method[0].lower() + method[1:]))
    elif reason.name == "no known method" and not reason.message:
        said.append(NO_METHOD)
    else:
        said.append(facts.get("first step", ""))
    if "invite" in facts:
        said.append(INVITE)
    if "not picked" in facts:
        said.append(NOT_PICKED.format(facts["not picked"]))
    return " ".join(filter(None, said))


def sentences(verdict: Verdict) -> list[str]:
    """All that there is to say about one answer."""
    said = [text for reason in verdict.reasons if (text := _in_full(reason))]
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
    """The first words of a question's feedback."""
    if marked.faults:
        return NOT_JUDGED
    if marked.status is not Status.RIGHT:
        return HEADLINES[marked.status]
    if any(verdict.carried for verdict in marked.verdicts.values()):
        return "Right method."
    return "Noted." if marked.question.is_prediction else HEADLINES[Status.RIGHT]


def as_read(verdict: Verdict) -> str:
    """The answer as it was understood, with its working."""
    return f"{verdict.working} = {verdict.given}" if verdict.working else verdict.given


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
        read = f"{symbol}`{name}`"
        if verdict.given:
            read += f" = {as_read(verdict)}."
        elif said:
            read += ":"
        if not judged or not said:
            lines.append(read)
        elif verdict.either or len(said) == 1:
            lines.append("\n• ".join([f"{read} {said[0]}", *said[1:]]))
        else:
            lines.append("\n• ".join([read, *said]))
    return [*lines, *(f"{listed(names)}: {said}" for said, names in unread.items())]
