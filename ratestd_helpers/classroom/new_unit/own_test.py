"""The cells of a test on an instructor's table. Its text is true on every version."""

from collections.abc import Sequence

import numpy as np

from ...authoring import PUBLISHED, Choice, Choices, Question, own_test
from ...authoring.case_study.case import Case
from ...authoring.own_test import OwnTest
from ...authoring.own_test.plan import POOLED
from ...authoring.own_test.questions import SIDES
from ...formats.notebooks import Json
from ...materials import VERSION
from .cells import BEGIN, END, check, code, escaped, for_nbgrader, literal, markdown, notebook

PASS_MARK = 90

_OPENING = """\
# {title}

This test shows whether you can adjust two rates for age, and say what the results mean. It has \
100 points, and **{pass_mark:g} counts as mastery**. It takes about {minutes} minutes, in 3 parts.

Its numbers are **invented**. They were drawn at random near the real ones for {first} and \
{second}, so do not quote them, or count on what you know of the two.

- Type a number, or the whole calculation. Give two decimals. For a number below 1, give three \
digits after any zeros, as in 0.0417.
- A check only shows **how your answer was read**, not whether it is right. There are no hints.
- A mistake loses points once. Later blanks that use it can still earn theirs.
- Where you may choose several options, a wrong one loses points.

The **version** is the set of numbers that you are tested on. If your instructor asks for it, give \
your login as the version before you begin, and you get numbers of your own. Otherwise leave it as \
it is. In a learning platform, it is set for you."""
_FINISHING = """\
## Finishing

First look for blank or unreadable answers. Then finish the test here if it opened inside your \
learning platform. Otherwise download it and hand it in."""
_NAME_THE_VERSION = (
    "The next cell names the version. Keep its quotes. Run it, then run the set-up cell below it."
)
_RUN_ALL = (
    "Choose **Run All Cells** in the **Run** menu, and save with **Ctrl+S** (**Cmd+S** on a Mac). "
    "To have the test marked, change `False` to `True` below, save again, and run the cell."
)


def master(case: Case, name: str, title: str, pass_mark: float | None) -> Json:
    """The test's notebook."""
    title = title or f"A test on {case.groups[0]} and {case.groups[1]}"
    return notebook(_Master(case, _plan(case, name, pass_mark or PASS_MARK)).cells(title))


def _plan(case: Case, name: str, pass_mark: float) -> OwnTest:
    """A standard that is the groups' own people stays so on each version."""
    people = tuple(tuple(map(int, row)) for row in case.at_risk)
    counts = tuple(map(int, case.standard_counts))
    own = {POOLED: np.sum(people, axis=0), **dict(zip(case.groups, people, strict=True))}
    shares = np.divide(counts, sum(counts))
    same = (n for n, row in own.items() if np.allclose(np.divide(row, sum(row)), shares, atol=5e-6))
    return OwnTest(
        name,
        tuple(case.groups),
        tuple(case.ages),
        people,
        tuple(tuple(map(int, row)) for row in case.events),
        next(same, counts),
        case.per,
        case.events_word,
        pass_mark,
    )


def _answer(name: str, *lines: str, solution: Sequence[str] = ()) -> Json:
    return for_nbgrader(code("\n".join([*lines, BEGIN, *solution, END])), name, is_answer=True)


def _set_up(test: OwnTest) -> str:
    told = {
        "ages": test.ages,
        "people": dict(zip(test.groups, test.people, strict=True)),
        "events": dict(zip(test.groups, test.events, strict=True)),
        "standard": test.standard,
        "per": test.per,
        "called": test.called,
        "pass_mark": test.pass_mark,
        "format": own_test.FORMAT,
        "fingerprint": test.fingerprint,
    }
    name = literal(test.unit)
    return "\n".join(
        [
            "import ratestd_helpers as rs\n",
            "# Every version is drawn near these counts. Leave them as they are.",
            f"rs.authoring.add_test(\n    {name},",
            *(f"    {argument}={literal(value)}," for argument, value in told.items()),
            ")",
            f"rs.begin({name})",
            f"tables = rs.tables({name}, {VERSION})",
        ]
    )


class _Master:
    """Writes the parts. Their solutions are code, so that they hold on every version."""

    def __init__(self, case: Case, test: OwnTest) -> None:
        self._case = case
        self._test = test
        self._paper = own_test.paper(test, PUBLISHED)
        self._first, self._second = map(escaped, test.groups)
        self._events = escaped(test.called)
        self._base = f"per {test.per:,}"

    def cells(self, title: str) -> list[Json]:
        test = self._test
        opening = _OPENING.format(
            title=escaped(title),
            pass_mark=test.pass_mark,
            minutes=20 + 2 * len(test.ages),
            first=self._first,
            second=self._second,
        )
        return [
            markdown(opening),
            markdown(_NAME_THE_VERSION, tag="without-view"),
            _answer(VERSION, f'{VERSION} = "{PUBLISHED}"  # or your login, in the quotes'),
            for_nbgrader(code(_set_up(test)), "set_up", is_answer=False),
            *self._crude(),
            *self._direct(),
            *self._indirect(),
            markdown(_FINISHING),
            markdown(_RUN_ALL, tag="without-view"),
            code("rs.score(finished=False)"),
        ]

    def _part(self, heading: str, words: str) -> Json:
        return markdown(f"## {heading}\n\n{words}", tag="part")

    def _table(self, table: str, title: str, *more: str, **headings: str) -> Json:
        named = [f"{column}={literal(heading)}" for column, heading in headings.items()]
        title = literal(f"{title} (invented numbers)")
        return code(f'rs.figures.table(tables["{table}"], {title}, {", ".join([*more, *named])})')

    def _counts(self, title: str) -> Json:
        at_risk, events = map(_capital, [self._case.at_risk_word, self._test.called])
        return self._table("counts", title, at_risk=at_risk, events=events)

    def _rates(self, title: str, *more: str) -> Json:
        heading = f"{_capital(self._test.called)} {self._base}"
        return self._table("rates", title, f"per={self._test.per}", *more, rate=heading)

    def _asked(self, number: int, words: str, boxes: Sequence[str], solution: str) -> list[Json]:
        """A question's cells. `boxes` are its blank answer cell's lines."""
        question = self._paper.find(f"case_{number}")
        assert isinstance(question, Question)
        text = f"### Question {number} ({question.points:g} points)\n\n{words}"
        if isinstance(kind := question.asks, Choice | Choices):
            options = zip(kind.letters, kind.options, strict=True)
            text += "\n" + "".join(f"\n- **({n})** {escaped(each.text)}" for n, each in options)
        return [
            markdown(text),
            _answer(f"{question.id}_answer", *boxes, solution=[solution]),
            check(question),
        ]

    def _for_each_group(self, name: str, unit: str) -> list[str]:
        pairs = zip(SIDES, self._test.groups, strict=True)
        return [f"{side}_{name} = ...  # {group}: {unit}" for side, group in pairs]

    def _crude(self) -> list[Json]:
        test = self._test
        at_risk = escaped(self._case.at_risk_word)
        return [
            self._part(
                "Part 1: The crude rates",
                f"The table gives the {at_risk} and the {self._events} in {self._first} and "
                f"{self._second}, by age.",
            ),
            self._counts("The counts by age"),
            *self._asked(
                1,
                f"Find each crude rate, in {self._events} {self._base}.",
                self._for_each_group("crude", self._case.rate_unit),
                f'crude = rs.crude_rate(tables["counts"], by="population", per={test.per})\n'
                'first_crude, second_crude = crude["rate"]',
            ),
            *self._asked(
                2,
                f"In each group, what per cent of the {at_risk} are in the oldest age group, "
                f"{escaped(test.ages[-1])}?",
                self._for_each_group("oldest", "per cent"),
                'people = tables["counts"]["at_risk"].to_numpy().reshape(2, -1)\n'
                "first_oldest, second_oldest = 100 * people[:, -1] / people.sum(axis=1)",
            ),
        ]

    def _standard(self) -> str:
        standard = self._test.standard
        if standard == POOLED:
            return f"{self._first} and {self._second} pooled"
        if isinstance(standard, str):
            return f"the population of {escaped(standard)}"
        return escaped(self._case.standard_name)

    def _worksheet(self) -> list[Json]:
        test = self._test
        unit = f"expected {test.called}"
        boxes = []
        solution = ['sheet = rs.worksheet(tables["counts"], tables["standard"], by="population")']
        solution += ['expected = sheet["expected"].to_numpy().reshape(2, -1)']
        for place, (side, group) in enumerate(zip(SIDES, test.groups, strict=True)):
            rows = {f"{side}_{row}": age for row, age in enumerate(test.ages, 1)}
            boxes += [f"# {group}", *(f"{n} = ...  # {age}: {unit}" for n, age in rows.items())]
            boxes += [f"{side}_total = ...  # Total: {unit}"]
            solution += [f"{', '.join(rows)} = expected[{place}]"]
            solution += [f"{side}_total = expected[{place}].sum()"]
        words = (
            f"Draw up the worksheet. For both groups, give the {self._events} expected in the "
            "standard at each age, and their total."
        )
        return self._asked(3, words, boxes, "\n".join(solution))

    def _direct(self) -> list[Json]:
        meanings = self._paper.kinds["case_7"].typed
        return [
            self._part(
                "Part 2: The direct method",
                f"Now adjust for age. The standard is {self._standard()}. The rates are those "
                "of Part 1's counts, rounded. You may work from either.",
            ),
            self._rates("The rates by age, and the standard", 'standard=tables["standard"]'),
            *self._worksheet(),
            *self._asked(
                4,
                f"Find each adjusted rate, in {self._events} {self._base}.",
                self._for_each_group("adjusted", self._case.rate_unit),
                f'scale = {self._test.per} / tables["standard"]["at_risk"].sum()\n'
                "first_adjusted = first_total * scale\nsecond_adjusted = second_total * scale",
            ),
            *self._asked(
                5,
                f"Find the ratio of the adjusted rates, for {self._first} against {self._second}.",
                ["case_5 = ...  # a ratio"],
                "case_5 = first_adjusted / second_adjusted",
            ),
            *self._asked(
                6,
                "Once age is allowed for, which has the higher rate?",
                ["case_6 = ...  # a letter in quotes"],
                'case_6 = "a" if first_adjusted > second_adjusted else "b"',
            ),
            *self._asked(
                7,
                "What is true of either group's adjusted rate? Choose all that apply.",
                ["case_7 = ...  # letters in quotes"],
                f"case_7 = {meanings}",
            ),
        ]

    def _indirect(self) -> list[Json]:
        return [
            self._part(
                "Part 3: The indirect method",
                f"Now compare {self._first} with {self._second} in the other way. "
                f"{_capital(self._second)} is the reference.",
            ),
            self._counts("The counts again"),
            self._rates("The rates again"),
            *self._asked(
                8,
                f"By the indirect method, how many {self._events} are expected in {self._first}?",
                [f"case_8 = ...  # expected {self._test.called}"],
                'events = tables["counts"]["events"].to_numpy().reshape(2, -1)\n'
                "case_8 = (people[0] * events[1] / people[1]).sum()",
            ),
            *self._asked(
                9,
                f"Find the SMR, the standardized mortality or morbidity ratio, of {self._first}.",
                ["case_9 = ...  # a ratio"],
                "case_9 = events[0].sum() / case_8",
            ),
            *self._asked(
                10,
                "What does that SMR show?",
                ["case_10 = ...  # a letter in quotes"],
                'case_10 = "b" if case_9 > 1 else "c"',
            ),
        ]


def _capital(words: str) -> str:
    return words[:1].upper() + words[1:]
