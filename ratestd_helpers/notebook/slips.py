"""One-line remedies for the slips that stop a cell before any check can run."""

import ast
import re
from collections.abc import Collection
from difflib import get_close_matches
from tokenize import TokenError

SET_UP = (
    "The set-up cell has not been run since this notebook was opened. "
    "In the Run menu, choose Run All Above Selected Cell, then run this cell again."
)
COMMA_IN_SUM = (
    "Python took the comma in {number} as the end of a number, so this calculation went astray. "
    "Write thousands without commas (20000) and decimals with a point (2.5)."
)
NAME_A_VERSION = (
    'The first code cell must name the version in straight quotes, as in version = "published". '
    "Mend that cell and run it, then run the set-up cell."
)
_LETTER = 'Put the letter in quotes, with nothing else: "{}".'
_QUERY = (
    "Compare with == and put text in single quotes, as in .query(\"population == 'Miami'\"). "
    "A name from the notebook needs @ in front."
)
_UNCLOSED = "A bracket was opened and never closed."
_TIMES = "Python needs a * to multiply: 8 * (1 + 2), not 8(1 + 2)."

# What the line looks like, and what to do about it. The first match wins.
_SYNTAX = [
    (r"[“”‘’„]", 'Python needs straight quotes. Delete the curly ones and type them again: "b".'),
    (r"\.\.|…", "Delete all three dots, so that only your answer follows the = sign."),
    (
        r"=.*\d\s*(?!e\d)[A-Za-z]{2,}[\w ,]*$",
        "Type just the number. Leave out its unit, or put that after a # sign.",
    ),
    (
        r"(?<![\d.,])([1-9]\d{0,2}(?:,\d{3})*,0\d\d(?:,\d{3})*)(?!\d)",
        "Leave the comma out of {0}: type {1}.",
    ),
    (r"(\d+,0\d+)", "Write decimals with a point, not a comma: type {2}."),
    (
        r"([\d.]+)\s*%\s*$",
        "Leave out the % sign: type just the number, in the unit that is asked for.",
    ),
    (r"[$€£]", "Leave out the currency sign: type just the number."),
    (
        r"[×÷·−–]|[\d)]\s*[xX:]\s*[\d(.]",
        "Python writes times as *, divided by as / and minus as -.",
    ),
    (r"=\s*\(?([a-hA-H])[).]*\s*$", _LETTER),
    (
        r"=\s*((?:[a-hA-H][,)\s]+)+[a-hA-H]\)?)\s*$",
        'Put all the letters in one pair of quotes, like "a, b".',
    ),
    (r"\d \d{3}", "Leave the spaces out of a number: type 20000, not 20 000."),
    (r"^[^=]*=\s*$", "Nothing follows the = sign. Type your answer there, before the # sign."),
    (
        r"=.*[^=<>!]=[^=]",
        "Use one = sign on a line. After it, type the calculation or its result, not both.",
    ),
    (
        r"(?<![\d.])0\d+(?![\d.])",
        "Leave out the 0 in front of a whole number, or add the missing point.",
    ),
]
_PYTHON_SAYS = {
    "unterminated string": 'Quotes come in pairs. Put one on each side: "b".',
    "never closed": _UNCLOSED,
    "incomplete input": _UNCLOSED,
    "unmatched": "A bracket is closed that was never opened.",
    "outside function": "`return` belongs inside the function. Begin its line with four spaces.",
    "'ellipsis'": "This uses an earlier answer that is still three dots. Fill that in first.",
    "'tuple'": "This uses a number that was typed with a comma. Retype that one without.",
    "'str'": "This calculates with an answer that is in quotes. Take the quotes off that number.",
    "'int' object is not callable": _TIMES,
    "'float' object is not callable": _TIMES,
    "'method'": "A word like .sum needs its empty brackets to do anything. Write .sum().",
    "argument: 'against'": 'Say which group to compare with, as in against="Alaska".',
    "by zero": "This divides by 0. If the divisor has commas in it, leave them out.",
}


def remedy(error: BaseException, known: Collection[str], set_up: bool) -> str | None:
    """What to tell a beginner about an error in their own cell, or None if it is no such slip."""
    if isinstance(error, SyntaxError):
        return f"Line {error.lineno}: {_syntax(error)}"
    if isinstance(error, NameError) and error.name:
        return _unknown_name(error.name, known, set_up)
    if isinstance(error, TypeError | ZeroDivisionError | AttributeError):
        return _by_message(str(error))
    return None


def table_remedy(error: Exception) -> str | None:
    """What to tell a beginner whose own line made pandas fail."""
    message = str(error)
    if isinstance(error, KeyError):
        return (
            f"The table has no such column or row: {message}. Check the spelling, the capitals and "
            "the quotes. Put the table's name alone in a cell to see what it has."
        )
    if isinstance(error, NameError):
        return f"In this query, {message}. Check the column's spelling. {_QUERY}"
    if isinstance(error, SyntaxError | TokenError) or "cannot assign without a target" in message:
        return f"pandas could not read this query. {_QUERY}"
    if isinstance(error, AttributeError):
        return (
            f'pandas says: {message}. Check the spelling. A column is picked like this: t["rate"].'
        )
    if "truth value" in message:
        return "`and` and `or` do not work on whole columns. Put the conditions in one .query()."
    if "identically-labeled" in message or "duplicate labels" in message:
        return 'The rows of these two columns do not match. Label both with .set_index("age").'
    return _by_message(message)


def _by_message(message: str) -> str | None:
    return next((said for sign, said in _PYTHON_SAYS.items() if sign in message), None)


def _syntax(error: SyntaxError) -> str:
    if isinstance(error, IndentationError):
        return (
            "The spaces at the start of this line are wrong. Lines inside a function begin with "
            "four spaces, and other lines with none."
        )
    line = (error.text or "").partition("#")[0]
    for pattern, said in _SYNTAX:
        if found := re.search(pattern, line):
            typed = found[found.lastindex or 0]
            return said.format(typed, typed.replace(",", ""), typed.replace(",", "."))
    return _by_message(error.msg) or (
        f'Python could not read this ({error.msg}). An answer looks like name = 12.5 or name = "b".'
    )


def _unknown_name(name: str, known: Collection[str], set_up: bool) -> str:
    word = name.casefold()
    if word in ("true", "yes", "false", "no"):
        return f"Type {word in ('true', 'yes')}, with a capital letter and no quotes."
    if re.fullmatch("[a-h]{1,7}", word) and len(set(word)) == len(word):
        return f'A letter needs quotes: type "{name}", not {name}. Several go like this: "a, b".'
    if not set_up:
        return SET_UP
    if close := get_close_matches(name, known, n=1, cutoff=0.9):
        return f"Python does not know the name {name}. Did you mean {close[0]}?"
    return (
        f"Python does not know the name {name}. If it is text, or an option's letter, put it in "
        "quotes. If an earlier cell makes it, run that cell first."
    )


def comma_in_calculation(source: str) -> str | None:
    """`92,650 * 2` runs without an error, and gives the pair (92, 1300)."""
    try:
        statements = ast.parse(source).body
    except (SyntaxError, ValueError):
        return None
    for statement in statements:
        if isinstance(statement, ast.Assign) and isinstance(statement.value, ast.Tuple):
            found = re.search(
                r"[\d.]+(,\d[\d.]*)+", ast.get_source_segment(source, statement) or ""
            )
            if found and any(isinstance(part, ast.BinOp) for part in statement.value.elts):
                return COMMA_IN_SUM.format(number=found[0])
    return None
