"""An example of a command, for a file that needs more options than it was given."""

from typing import Any

from ...data.sex_and_time import kind_of_labels
from ...errors import NeedsOptions, RatestdError, listed
from .adjust import adjust
from .request import Request

MOST_TRIES = 8
# Only the user can say which figures, and whose, are meant.
NEVER_GUESSED = {"events", "at_risk", "rate", "population", "reference_population"}
# A rate is labelled with its groups and its standard, so these cannot make it wrong.
HARMLESS = {"by", "standard"}


def settled(request: Request, problem: NeedsOptions) -> tuple[Request | None, list[str]]:
    """The request with every guess that it needs, each tried, and what to say before it."""
    reasons: list[str] = []
    guessed: list[str] = []
    for _ in range(MOST_TRIES):
        if not _may_be_guessed(problem.options):
            return None, reasons
        better = request.having(problem.options)
        if better == request:
            return None, reasons
        request = better
        guessed += [name for name in problem.options if name not in HARMLESS]
        try:
            adjust(request)
        except RatestdError as further:
            reasons.append(str(further))
            if not isinstance(further, NeedsOptions):
                return None, reasons
            problem = further
        else:
            return request, [*reasons, _introduction(guessed)]
    return None, reasons


def _may_be_guessed(options: dict[str, Any]) -> bool:
    if None in options.values() or options.keys() & NEVER_GUESSED:
        return False
    # Sheets that are not years or sexes may hold different measures.
    return "sheet" not in options or bool(kind_of_labels(options["sheet"]))


def _introduction(guessed: list[str]) -> str:
    if not guessed:
        return "For example:"
    flags = listed(f"--{name.replace('_', '-')}" for name in dict.fromkeys(guessed))
    return (
        f"The example below guesses at {flags}, and a wrong guess gives a wrong rate. Check it "
        "against the agency's notes first:"
    )
