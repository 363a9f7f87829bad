"""The unit, tables and questions that an instructor adds in a notebook."""

import inspect
import tempfile
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from types import FunctionType
from typing import Any

import pandas as pd

from ..data import read_table
from ..errors import RatestdError, suggest
from ..marking import Question, Skill, Written
from ..marking.hidden import Hidden
from ..materials import UNITS, VERSION
from ..stored import is_format
from . import own_test
from .case_study.case import FORMAT, Case
from .guides import questions_from
from .versions import PUBLISHED, version_named

Guide = Callable[..., Question | Written | Sequence[Question | Written]]


@dataclass
class Additions:
    """What one notebook has added so far."""

    unit: str = ""
    pass_mark: float | None = None
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    # In order, and with any repeats: in a kernel a repeat is a cell run again, and the last counts.
    questions: list[Question | Written] = field(default_factory=list)
    test: own_test.OwnTest | None = None  # its questions are the library's, as the course's are
    case: Case | None = None


_OF_THIS_KERNEL = Additions()
_collector: ContextVar[Additions | None] = ContextVar("additions", default=None)


def current() -> Additions:
    """The additions that are being gathered, or else those of this kernel."""
    return _collector.get() or _OF_THIS_KERNEL


@contextmanager
def collecting() -> Iterator[Additions]:
    """Gather the additions of another notebook, apart from this kernel's."""
    token = _collector.set(Additions())
    try:
        yield current()
    finally:
        _collector.reset(token)


def add_unit(name: str, pass_mark: float | None = None) -> None:
    """Say that this notebook is a unit of your own. Call it in the set-up cell, before `rs.begin`.

    Parameters
    ----------
    name : str
        The name of the unit's folder in source/.
    pass_mark : float, optional
        With this many points to pass, the unit is a test: its checks show no verdict, hint or
        solution.

    Returns
    -------
    None
        `rs.begin` and `rs.score` then know the unit.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> authoring.add_unit("clinics")
    >>> rs.begin("clinics")
    ✓ Ready.
    Go on to the next cell.
    """
    if not isinstance(name, str) or not name or name in UNITS:
        raise RatestdError(
            f"{name!r} cannot be the name of a new unit. Give its own folder's name, in quotes."
        )
    if not isinstance(pass_mark, int | float | None):
        raise RatestdError(f"A pass mark is a number of points, such as 9, not {pass_mark!r}.")
    current().unit = name
    current().pass_mark = pass_mark
    current().test = None


def add_test(
    name: str,
    *,
    ages: Sequence[str],
    people: Mapping[str, Sequence[int]],
    events: Mapping[str, Sequence[int]],
    standard: Sequence[int] | str,
    per: int,
    called: str,
    pass_mark: float,
    format: int,
    fingerprint: str,
) -> None:
    """Say that this notebook is a test on your own table. `ratestd new-unit --test` writes this.

    Each version has numbers of its own, drawn near these, and the library works out its keys. The
    draws depend on the name too, so keep that once students have begun.

    Parameters
    ----------
    name : str
        The name of the unit's folder in source/.
    ages : list of str
        The age groups, from the youngest.
    people, events : dict
        For each of two groups, by its name, a whole number for each age group.
    standard : list of int or str
        The standard's people in each age group, "pooled", or the name of one of the groups.
    per : int
        The base of the rates.
    called : str
        What the events are, such as "deaths".
    pass_mark : float
        The points that it takes to pass, of 100.
    format : int
        Which draws and questions are meant. It is 1.
    fingerprint : str
        A digest of the counts and their labels. The test is refused if they no longer fit it.

    Returns
    -------
    None
        `rs.begin`, `rs.tables` and `rs.check` then know the test.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> rs.authoring.add_test(
    ...     "clinics", ages=["0-64", "65+"], people={"North": [9000, 1000], "South": [4000, 6000]},
    ...     events={"North": [18, 40], "South": [12, 180]}, standard="pooled", per=1000,
    ...     called="deaths", pass_mark=90, format=1, fingerprint="0af0415737",
    ... )
    >>> list(rs.tables("clinics", "ada"))
    ['counts', 'rates', 'standard']
    """
    is_known = is_format(format, own_test.FORMAT, "This test")
    test = own_test.OwnTest(
        name,
        tuple(people),
        tuple(ages),
        tuple(tuple(counts) for counts in people.values()),
        tuple(tuple(events[group]) for group in people if group in events),
        standard if isinstance(standard, str) else tuple(standard),
        per,
        called,
        pass_mark,
    )
    if not is_known or test.fingerprint != fingerprint:
        raise RatestdError(
            "The table in the set-up cell has been changed, which would change every student's "
            "numbers. Undo the change. For another table, or other names for the groups, make a "
            "test with `ratestd new-unit --test`."
        )
    if not isinstance(pass_mark, int | float) or not 0 < pass_mark <= 100:
        raise RatestdError(f"The pass mark is a number of points up to 100, not {pass_mark!r}.")
    add_unit(name, pass_mark)
    current().test = test


def add_table(name: str, table: str | PathLike[str] | pd.DataFrame) -> pd.DataFrame:
    """Add a table of your own, for the notebook to show and for guides to work from.

    Parameters
    ----------
    name : str
        One word. A guide gets its own copy of the table by having an argument of this name.
    table : str, path or pandas.DataFrame
        The table's lines as text, separated by commas or tabs; the name of a file beside the
        notebook; or a DataFrame. Text and files are read as `rs.read_table` reads them.

    Returns
    -------
    pandas.DataFrame
        A copy for the notebook. Changes to it do not reach any key.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> town = authoring.add_table("town", '''
    ...     age,people,deaths
    ...     0-64,9000,18
    ...     65+,1000,40
    ... ''')
    >>> list(town)
    ['age', 'at_risk', 'events']
    """
    if not isinstance(name, str) or not name.isidentifier() or name == VERSION:
        raise RatestdError(f'{name!r} cannot name a table. Use one word, such as "clinics".')
    if isinstance(table, str) and "\n" in table.strip():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, name).write_text(textwrap.dedent(table).strip("\n"), encoding="utf-8")
            table = read_table(Path(folder, name))
    elif not isinstance(table, pd.DataFrame):
        table = read_table(table)
    current().tables[name] = table.copy(deep=True)
    return table.copy(deep=True)


def add_case(format: int, fingerprint: str, **fields: Any) -> Case:
    """Add the numbers and words of a case study. `ratestd new-unit` writes this call.

    Parameters
    ----------
    format : int
        The version of the questions that the unit was made with.
    fingerprint : str
        A digest of the numbers that the unit's text was written for. Others are refused.
    **fields : lists, numbers and text
        The groups, the age bands, their counts, the standard, and the words for them.

    Returns
    -------
    Case
        The case, for figures to show. A guide gets it by having an argument named `case`.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> case = authoring.add_case(
    ...     1, "b8de603d06", groups=["North", "South"], ages=["0-64", "65+"],
    ...     events=[[18, 40], [12, 180]], at_risk=[[9000, 1000], [4000, 6000]],
    ...     standard_counts=[13000, 7000], reference_rates=[3, 30], per=1000,
    ...     standard_name="the clinics pooled", reference_name="South",
    ... )
    >>> case.rate_unit
    'deaths per 1,000'
    """
    is_known = is_format(format, FORMAT, "This unit")
    case = Case(**fields, unit=current().unit)
    if not is_known or case.fingerprint != fingerprint:
        raise RatestdError(
            "The table in the set-up cell has been changed, so the unit's text and solutions are "
            "no longer true of it. Undo the change. For another table, or other names for the "
            "groups, make a unit with `ratestd new-unit`."
        )
    current().case = case
    return case


def add_question(guide: Guide) -> None:
    """Add the question that a function returns. Write it above the `def`, with an @ in front.

    Parameters
    ----------
    guide : function
        It returns a `Question`, a `Written`, or a list of them. Each argument is the name of a
        table from `add_table`, or `version`. It sees the notebook's imports, and none of its
        variables.

    Returns
    -------
    None
        `rs.check`, `rs.hint`, `rs.solution` and `rs.award` then know the question.

    Notes
    -----
    In a lesson, students get the guide in a folded cell, because the instant check needs it. In a
    test, put the guide between hidden-test markers. To correct a key, edit the guide and run
    `ratestd grade` again. Writing needs no guide: add a Manually graded answer cell, with your
    model answer between solution markers.

    A release refuses repeated names, a cell of the wrong type or points, a guide that fails or
    comes after its check, a solution that does not earn the points, and whatever `faults` finds. In
    a test with versions, it tries ten personal versions too. nbgrader's Generate button makes the
    same checks, but it removes the earlier release first, and cannot add a question once there are
    grades. In a course folder made before ratestd 0.2, run `ratestd release` once before you use
    that button.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> @authoring.add_question
    ... def guide():
    ...     answer = authoring.Rate(58 / 10_000 * 1000)
    ...     return authoring.Question("clinic_rate", authoring.skills.CRUDE, 1, answer, ["Divide."])
    >>> rs.hint("clinic_rate")
    Hint
    Divide.
    """
    if not isinstance(guide, FunctionType):
        raise RatestdError(
            "Write @authoring.add_question on the line above a def that returns the question."
        )
    names = inspect.signature(guide).parameters
    arguments = {name: _argument(name, guide.__globals__) for name in names}
    current().questions.extend(questions_from(guide, arguments))


def add_hidden_question(
    question_id: str, number: str, points: float, answers: Mapping[str, Mapping[str, Any]]
) -> None:
    """Add a question without its key. Releasing a unit writes this call for each hidden guide.

    Parameters
    ----------
    question_id, number : str
        The question's id and its number.
    points : float
        What it is worth.
    answers : dict
        For each answer's name, what kind of answer it is.

    Returns
    -------
    None
        `rs.check` then shows how the answers were read, and nothing more.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> authoring.add_hidden_question("quiz_1", "1", 2, {"quiz_1": {"kind": "number"}})
    >>> rs.check("quiz_1")  # doctest: +ELLIPSIS
    ○ Not answered yet.
    `quiz_1`: It has no value yet...
    """
    kinds = {name: Hidden(description) for name, description in answers.items()}
    # In grading, a guide in an earlier cell may have given the question its key already.
    if question_id not in [each.id for each in current().questions]:
        hidden = Question(question_id, Skill("", "", ""), points, kinds, number=number)
        current().questions.append(hidden)


def _argument(name: str, notebook: Mapping[str, Any]) -> object:
    """The value for a guide's argument: the version, or a copy of a table."""
    tables = current().tables
    if name == VERSION:
        return version_named(notebook.get(VERSION, PUBLISHED))
    if name == "case" and name not in tables:
        if current().case is None:
            raise RatestdError("This question needs the unit's table. Run the set-up cell first.")
        return current().case
    if name not in tables:
        raise RatestdError(
            f"This question needs the table {name!r}. Run the cell above that adds it, with "
            f"authoring.add_table. {suggest(name, tables) if tables else ''}".strip()
        )
    return tables[name].copy(deep=True)
