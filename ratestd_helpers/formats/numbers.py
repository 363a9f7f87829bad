"""Numbers as people write them, with a decimal point or comma and marks between thousands."""

import re
from collections.abc import Iterable
from decimal import Decimal

OTHER_MARK = {".": ",", ",": "."}


def _form(decimal: str) -> re.Pattern[str]:
    """The pattern of a number that has this decimal mark."""
    mark = f"[{OTHER_MARK[decimal]} '’]"
    point = re.escape(decimal)
    whole = rf"\d+|[1-9]\d{{0,2}}(?:{mark}\d{{2,3}})*{mark}\d{{3}}"  # lakhs come in twos
    return re.compile(rf"[+-]?(?:(?:{whole})(?:{point}\d*)?|{point}\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_FORMS = {decimal: _form(decimal) for decimal in OTHER_MARK}


def normalized(text: str, decimal: str) -> str | None:
    """The number as Python writes it, or None if it is no number with this decimal mark."""
    if not _FORMS[decimal].fullmatch(text):
        return None
    return re.sub(f"[{OTHER_MARK[decimal]} '’]", "", text).replace(",", ".")


def by_decimal_mark(text: str) -> dict[str, Decimal]:
    """The text's value under each decimal mark that fits it. "9,322" has two values."""
    written = {decimal: normalized(text, decimal) for decimal in OTHER_MARK}
    # Decimal refuses an exponent of more than 18 digits.
    return {mark: Decimal(n) for mark, n in written.items() if n and not re.search(r"[eE].{9}", n)}


def is_ambiguous(text: str) -> bool:
    """Whether its one mark could be either kind, as in 1,234."""
    return bool(re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", text))


def proven_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that these texts prove, by being numbers under that mark alone."""
    fitting = ([mark for mark, form in _FORMS.items() if form.fullmatch(text)] for text in texts)
    return {marks[0] for marks in fitting if len(marks) == 1}


def usual_mark(separator: str) -> str:
    """The decimal mark that goes with a file's separator.

    A file is separated by semicolons because its numbers have decimal commas.
    """
    return "," if separator == ";" else "."
