"""Judging a learner's function by its results on tables that they have not seen."""

import inspect
import io
import math
import warnings
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, cast

from .causes import cause_of
from .kinds import Kind
from .libraries import is_instance
from .numbers import Number
from .operands import failure_in
from .plain import DOTS, NOTHING, Absent, Foreign, Plain, plain
from .reading import readings
from .tolerance import agrees
from .verdicts import Reason, Status, UnreadableAnswer, Verdict

# The causes of an error that have words of their own in `wording`.
_REASONS = {"dots": "dots in function", "comma": "comma in function", "method": "method not called"}


@dataclass(frozen=True)
class Method:
    """A known wrong way to write a function, and what to say about it.

    Parameters
    ----------
    name : str
        A few words for the class report.
    message : str
        What the learner did and what to try.
    compute : function
        The wrong function itself.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> wrong = authoring.Method("upside down", "Deaths go on top.", lambda d, n: n / d)
    >>> wrong.compute(2, 10)
    5.0
    """

    name: str
    message: str
    compute: Callable[..., float]


@dataclass(frozen=True)
class Function(Kind):
    """An answer that is a function. It is judged on arguments that the learner has not seen.

    Parameters
    ----------
    signature : str
        How the function begins, such as "rate(deaths, people)".
    trials : list of tuple
        The arguments of each call.
    keys : list of Number
        The right result of each call.
    mistakes : list of Method, optional
        The wrong functions to recognise.
    follows : None
        It follows from nothing.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> asked = authoring.Function("rate(d, n)", [(5, 2000)], [authoring.Rate(5 / 2000 * 1000)])
    >>> asked.judge(asked.reduce(lambda d, n: d / n * 1000)).status.value
    'right'
    """

    signature: str
    trials: Sequence[tuple[Any, ...]]
    keys: Sequence[Number]
    mistakes: Sequence[Method] = ()

    @property
    def wanted(self) -> str:
        return f"a function that begins `def {self.signature}:`"

    def reduce(self, value: Any) -> Plain:
        if not callable(value):
            answer = plain(value)
            return answer if isinstance(answer, Absent) else Foreign("a value, not a function")
        printed = io.StringIO()
        # Under nbgrader, a warning that reached stderr would cost all the points.
        with redirect_stdout(printed), redirect_stderr(io.StringIO()), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                results = [plain(value(*deepcopy(arguments))) for arguments in self.trials]
                error = cause = ""
            except (Exception, SystemExit) as problem:
                results = []
                error = f"{type(problem).__name__}: {problem}"[:200]
                cause = _cause(problem, value)
        if results and all(result == DOTS for result in results):
            return DOTS
        return {
            "results": results,
            "error": error,
            "cause": cause,
            "printed": bool(printed.getvalue()),
            "outside": _columns_from_outside(value),
        }

    def _judge(self, answer: Plain) -> Verdict:
        run = cast(dict[str, Any], answer)
        results = run["results"]
        if run["error"]:
            raise UnreadableAnswer(
                _REASONS.get(run["cause"], "function failed"), error=run["error"]
            )
        if all(result == NOTHING for result in results):
            raise UnreadableAnswer("printed" if run["printed"] else "no return")
        if any(isinstance(result, tuple) for result in results):
            raise UnreadableAnswer("comma in function")
        if any(isinstance(result, dict | list) for result in results):
            return self._mistaken(Reason("returned a column"))

        verdicts = [key.judge(result) for key, result in zip(self.keys, results, strict=True)]
        if all(verdict.status is Status.RIGHT for verdict in verdicts):
            return Verdict(Status.RIGHT, 1.0)
        first = verdicts[0]
        if first.status is Status.PARTLY_RIGHT and all(
            v.reasons == first.reasons for v in verdicts
        ):
            return Verdict(first.status, first.share, reasons=first.reasons)
        if known := [method for method in self.mistakes if self._explains(method, results)]:
            return self._mistaken(*(Reason(method.name, method.message) for method in known))
        if run["outside"]:
            return self._mistaken(Reason("outside names", facts={"names": run["outside"]}))
        if all(result == results[0] for result in results):
            return self._mistaken(Reason("constant function"))
        return Verdict(Status.WRONG, 0.0, reasons=(Reason("wrong function"),))

    def _explains(self, method: Method, results: list[Plain]) -> bool:
        return all(
            isinstance(result, int | float)
            and not isinstance(result, bool)
            and math.isfinite(result)
            and agrees(readings(result)[0], method.compute(*arguments), places=2)
            for result, arguments in zip(results, self.trials, strict=True)
        )

    @staticmethod
    def _mistaken(*reasons: Reason) -> Verdict:
        return Verdict(Status.MISTAKE, 0.0, reasons=reasons, either=len(reasons) > 1)


def _cause(error: BaseException, function: Any) -> str:
    """The kind of slip that stopped the function, or "" if that is not known."""
    with suppress(Exception):  # a learner's odd object must not stop the marking
        failure = failure_in(error, inspect.unwrap(function).__globals__)
        if failure and (cause := cause_of(failure)):
            return cause.kind
    return ""


def _columns_from_outside(function: Any) -> str:
    """The notebook's columns that the function reads in place of its arguments."""
    if not inspect.isfunction(function):
        return ""
    known = function.__globals__
    names = [
        name for name in function.__code__.co_names if is_instance(known.get(name), "pandas.Series")
    ]
    return ", ".join(f"`{name}`" for name in names)
