"""The text that a key dictates in each cell of a question. Any other text in a cell is kept."""

import re

from ...marking import Choice, Choices, Kind, Prediction, Question, TrueFalse, Written
from ...notebook.scoring.stated import in_points

BEGIN = "### BEGIN SOLUTION"
END = "### END SOLUTION"

_WORTH = re.compile(r"[\d.]+ points?|a prediction|optional|no points")
_OPTION_LIST = re.compile(r"(?m)(?:^- \*\*\([a-z]\)\*\*.*(?:\n +\S.*)*\n*)+")
_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


def in_words(number: int) -> str:
    return _NUMBERS[number] if number < len(_NUMBERS) else str(number)


def right_letters(kind: Choice | Choices) -> list[str]:
    lettered = zip(kind.letters, kind.options, strict=True)
    return [letter for letter, option in lettered if option.right]


def question_text(source: str, label: str, question: Question) -> str:
    """The Markdown cell of a question, with the key's number, points and options."""
    if question.points:
        worth = in_points(question.points)
    elif question.is_prediction:
        worth = "a prediction"
    else:
        worth = "no points"
    options = question.prompt.removeprefix(question.wording).strip()
    before, *after = _OPTION_LIST.split(_headed(source, worth, f"### {label}"))
    paragraphs = [part.strip("\n") for part in [before, options, *after]]
    return "\n\n".join(filter(None, paragraphs))


def written_text(source: str, written: Written) -> str:
    """The Markdown cell that asks for a written answer, with the key's points."""
    return _headed(source, in_points(written.points))


def _headed(source: str, worth: str, title: str = "") -> str:
    """Put the worth first in the heading's brackets, before any other words that they hold."""
    heading, newline, rest = source.partition("\n")
    old_title, _, bracketed = heading.partition("(")
    words = [each.strip() for each in bracketed.rstrip().removesuffix(")").split(", ")]
    kept = [each for each in words if each and not _WORTH.fullmatch(each)]
    return f"{title or old_title.rstrip()} ({', '.join([worth, *kept])}){newline}{rest}"


def answer_code(source: str, question: Question) -> str:
    """The answer cell, with the key's letters and its True or False in the solution."""
    for name, kind in question.answers.items():
        if isinstance(kind, Choice | Choices | TrueFalse):
            source = _solved(source, name, kind)
        if isinstance(kind, Choices):
            label = rf"(?m)^({name} *= *\.\.\. *#.*)\b(?:{'|'.join(_NUMBERS)}) letters"
            source = re.sub(label, rf"\g<1>{in_words(len(right_letters(kind)))} letters", source)
    return source


def _solved(source: str, name: str, kind: Kind) -> str:
    if BEGIN not in source:
        source = f"{source.rstrip()}\n{BEGIN}\n{END}"
    blank, _, solution = source.partition(BEGIN)
    stated = re.search(rf"""(?m)^{name} *= *("[^"]*"|'[^']*'|True|False) *(#.*)?$""", solution)
    if stated:
        is_a_guess = isinstance(kind, Prediction) and stated[1][1:-1] in list(kind.letters)
        if not is_a_guess:
            solution = solution[: stated.start(1)] + kind.typed + solution[stated.end(1) :]
    # A solution that works its letter out is left alone. Running the master tests it.
    elif not re.search(rf"(?m)^[^#\n]*\b{name}\b[\w, ]*=(?!=)", solution):
        solution = solution.replace(END, f"{name} = {kind.typed}\n{END}", 1)
    return blank + BEGIN + solution


def model_text(written: Written) -> str:
    """The cell of a written answer, which holds its model and its marking guide."""
    each = "One point" if written.each == 1 else f"{in_words(written.each).capitalize()} points"
    guide = "\n".join(f"- {item}" for item in written.guide)
    return f"{BEGIN}\n{written.model}\n\n{each} for each:\n\n{guide}\n{END}"
