"""One-line remedies for the slips that show in a cell's text, and the form of every remedy.

Those that depend on the values in a cell are in `run_remedies`.
"""

import ast
import linecache
import re
import warnings

MOST_QUOTED = 160  # characters of Python's own message
STOPPED = "You stopped this cell before it had finished."
A_COMMA = "A comma slipped in."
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
_TEXT_OR_COMMENT = re.compile(
    r"""#[^\n]*|("{3}|'{3})(?:\\.|[^\\])*?\1|(["'])(?:\\.|[^\\\n])*?\2""", re.DOTALL
)

# What the line looks like, and what to do about it. The first match wins.
# These come first, as they explain a quote or a bracket that has no partner.
_BEFORE_PAIRS = [
    (r"[“”‘’„]", 'Python needs straight quotes. Delete the curly ones and type them again: "b".'),
    (r"=\s*\(?([a-hA-H])[).]*\s*$", _LETTER),
    (
        r"=\s*((?:[a-hA-H][,)\s]+)+[a-hA-H]\)?)\s*$",
        'Put all the letters in one pair of quotes, like "a, b".',
    ),
]
_AFTER_PAIRS = [
    (r"^return\b", "`return` belongs inside the function. Begin its line with four spaces."),
    (
        r"\.{3}(?!\))|…|[\d=\s]\.\.(?!\.)",
        "Delete all three dots, so that only your answer follows the = sign.",
    ),
    (
        r"=.*\b\d+\s*(?!e\d|(?:if|else|for|is|and|or)\b)[A-Za-z]{2,}[\w ,]*$",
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
        r"[×÷·−–]|[\d)]\s*[xX:]\s*[\d(.](?![^\[{]*[\]}])",
        "Python writes times as *, divided by as / and minus as -.",
    ),
    (r"\d \d{3}", "Leave the spaces out of a number: type 20000, not 20 000."),
    (r"^[^=]*=\s*$", "Nothing follows the = sign. Type your answer there, before the # sign."),
    (
        r"^\s*\w+\s*=.*[^=<>!]=(?!=|[^(]*\))",
        "Use one = sign on a line. After it, type the calculation or its result, not both.",
    ),
    (
        r"(?<![\w.])0\d+(?![\d.])",
        "Leave out the 0 in front of a whole number, or add the missing point.",
    ),
]


def with_error(remedy: str, error: BaseException) -> str:
    """The remedy and then Python's own words, on one line."""
    message = str(error.msg if isinstance(error, SyntaxError) else error)
    words = " ".join(f"{type(error).__name__}: {message}".split()).removesuffix(":")
    if len(words) > MOST_QUOTED:
        words = f"{words[: MOST_QUOTED - 1]}…"
    return f"{' '.join(remedy.splitlines())} ({words})"


def syntax_remedy(error: SyntaxError) -> str | None:
    """What to tell a beginner whose cell Python could not read, or None if unsure."""
    number = error.lineno or 1
    if isinstance(error, IndentationError):
        return (
            f"Line {number}: The spaces at the start of this line are wrong. Lines inside a "
            "function, a loop or an `if` begin with four more spaces, and other lines with none."
        )
    lines = without_text("".join(linecache.getlines(error.filename or ""))).split("\n")
    line = "".join(lines[number - 1 : number])
    if said := _first_match(_BEFORE_PAIRS, line):
        return f"Line {number}: {said}"
    # One that comes later in the cell is not what Python stopped at.
    if (unpaired := _unpaired(lines)) and unpaired[0] <= number:
        return "Line {}: {}".format(*unpaired)
    said = _first_match(_AFTER_PAIRS, line)
    return f"Line {number}: {said}" if said else None


def without_text(source: str) -> str:
    """The code without its comments, and with `_` in place of each text in quotes."""

    def replacement(found: re.Match[str]) -> str:
        return "" if found[0].startswith("#") else " _ " + "\n" * found[0].count("\n")

    return _TEXT_OR_COMMENT.sub(replacement, source)


def _first_match(patterns: list[tuple[str, str]], line: str) -> str | None:
    for pattern, said in patterns:
        if found := re.search(pattern, line):
            typed = found[found.lastindex or 0]
            return said.format(typed, typed.replace(",", ""), typed.replace(",", "."))
    return None


def _unpaired(lines: list[str]) -> tuple[int, str] | None:
    """The line of the first quote or bracket without a partner, and what to say of it.

    `tokenize` would report these differently in each version of Python.
    """
    opened: list[tuple[int, str]] = []
    for number, line in enumerate(lines, 1):
        for mark in line:
            if mark in "\"'":
                return number, 'Quotes come in pairs. Put one on each side: "b".'
            if mark in "([{":
                opened.append((number, mark))
            elif mark in ")]}" and not opened:
                return number, "A bracket is closed that was never opened."
            elif mark in ")]}" and (last := opened.pop()[1]) + mark not in ("()", "[]", "{}"):
                return number, f"A bracket was opened with {last} and closed with {mark}."
    return (opened[-1][0], "A bracket was opened and never closed.") if opened else None


def calls_a_number(node: ast.AST) -> bool:
    """Whether this is a call such as `8(1 + 2)` or `(1 + 2)(8)`."""
    if not isinstance(node, ast.Call):
        return False
    parts = [part for part in ast.walk(node.func) if isinstance(part, ast.expr)]
    return all(
        isinstance(part, ast.BinOp | ast.UnaryOp)
        or (isinstance(part, ast.Constant) and isinstance(part.value, int | float))
        for part in parts
    )


def lacks_times_sign(source: str) -> bool:
    """Whether a cell calls a number anywhere."""
    try:
        with warnings.catch_warnings(action="ignore"):  # this runs while one is being shown
            return any(map(calls_a_number, ast.walk(ast.parse(source))))
    except (SyntaxError, ValueError):
        return False


def comma_in_calculation(source: str) -> str | None:
    """The remedy for `92,650 * 2`, which runs without an error and gives the pair (92, 1300)."""
    try:
        statements = ast.parse(source).body
    except (SyntaxError, ValueError):
        return None
    for statement in statements:
        if isinstance(statement, ast.Assign | ast.Expr) and isinstance(statement.value, ast.Tuple):
            found = re.search(
                r"[\d.]+(,\d[\d.]*)+", ast.get_source_segment(source, statement) or ""
            )
            if found and any(isinstance(part, ast.BinOp) for part in statement.value.elts):
                return COMMA_IN_SUM.format(number=found[0])
    return None
