"""Finding a command that works, for a file that needs more options than it was given."""

from difflib import SequenceMatcher
from pathlib import Path

from ...data.files import headings
from ...errors import NeedsOptions, RatestdError
from .adjust import adjust
from .request import Request

MOST_TRIES = 8


def settled(request: Request, problem: NeedsOptions) -> tuple[Request | None, list[str]]:
    """The request with every guess that it needs, each tried, and the further reasons for them."""
    reasons: list[str] = []
    for _ in range(MOST_TRIES):
        options = dict(problem.options)
        if "population" in options:
            options["population"] = _population_beside(request.file)
        if None in options.values():
            return None, reasons
        better = request.having(options)
        if better == request:
            return None, reasons
        request = better
        try:
            adjust(request)
        except RatestdError as further:
            reasons.append(str(further))
            if not isinstance(further, NeedsOptions):
                return None, reasons
            problem = further
        else:
            return request, reasons
    return None, reasons


def _population_beside(file: Path) -> Path | None:
    """The file of people in the same folder whose name is most like this one's."""

    def likeness(path: Path) -> float:
        return SequenceMatcher(None, file.name, path.name).ratio()

    others = [p for p in file.parent.iterdir() if p != file and p.suffix == file.suffix]
    return max(
        (p for p in others if headings.role_of(p.stem) == "at_risk"), key=likeness, default=None
    )
