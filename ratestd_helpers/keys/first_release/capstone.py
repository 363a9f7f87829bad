"""Unit 09 as it was first released, when its answers were calls of the library."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import pandas as pd

from ...authoring import (
    Branching,
    Choice,
    Column,
    Follow,
    Kind,
    Mistake,
    Number,
    Option,
    Paper,
    Pick,
    Question,
    Rate,
    Ratio,
    Tables,
    Written,
    rounded,
    skills,
    text,
)
from ...data import STANDARDS, example_file, load, read_table
from ...rates import crude_rate, direct_rate, rate_ratio, specific_rates
from ..capstone import MODEL_STANDARD, PASS_MARK, PER, PICK, UNIT

FILE = "denmark_deaths.csv"
OLD = ["65-69", "70-74", "75-79", "80-84", "85-89", "90+"]


@dataclass(frozen=True)
class Task:
    """The results that the keys are taken from, for one sex and a run of years."""

    sex: str
    first: int
    last: int

    @cached_property
    def everyone(self) -> pd.DataFrame:
        return load("denmark_mortality").query(f"{self.first} <= year <= {self.last}")

    @cached_property
    def series(self) -> pd.DataFrame:
        return self.everyone[self.everyone["sex"] == self.sex]

    @cached_property
    def ends(self) -> pd.DataFrame:
        return self.series[self.series["year"].isin([self.first, self.last])]

    @cached_property
    def rates(self) -> pd.DataFrame:
        by_age = specific_rates(self.ends, by="year")
        return by_age.pivot(index="age", columns="year", values="rate")

    @cached_property
    def crude(self) -> pd.Series:
        return crude_rate(self.series, "year").set_index("year")["rate"]

    @cached_property
    def adjusted(self) -> dict[str, pd.DataFrame]:
        return {s: direct_rate(self.series, s, by="year").set_index("year") for s in STANDARDS}

    @cached_property
    def both_sexes(self) -> pd.DataFrame:
        return self.everyone.groupby(["year", "age"], as_index=False)[["events", "at_risk"]].sum()

    @cached_property
    def ratios(self) -> dict[str, pd.Series]:
        return {
            s: rate_ratio(self.ends, s, by="year", against=self.first).iloc[1] for s in STANDARDS
        }


def paper(given: Tables) -> Paper:
    """The test's questions, set on these tables."""
    sex, first, last = given["task"].iloc[0]
    task = Task(sex, int(first), int(last))
    questions = [*_the_file(task), *_the_strata(task), *_adjusting(task), *_the_trend(task)]
    return Paper(UNIT, questions, _writing(task), PASS_MARK)


def _both_sexes(value: float) -> Mistake:
    return Mistake("both sexes", "That is for both sexes together. Keep the rows of one.", value)


@cache
def _rows_and_lines() -> tuple[int, int]:
    """How many rows the example file is read as, and how many lines it has."""
    file = example_file(FILE)
    return len(read_table(file)), len(file.read_text(encoding="utf-8").splitlines())


def _the_file(task: Task) -> list[Question]:
    rows, lines = _rows_and_lines()
    own, both = (table[table["year"] == task.last] for table in (task.series, task.both_sexes))

    def total(column: str) -> Number:
        key = own[column].sum()
        everyone = both[column].sum()
        mistakes = [
            _both_sexes(everyone),
            Mistake(
                "total added to its parts",
                "That adds the rows for each sex to those for both, so everyone counts twice.",
                2 * everyone,
            ),
            Mistake(
                "all years",
                "That is for every year. Keep only the last.",
                task.series[column].sum(),
            ),
        ]
        return Number(key, mistakes=mistakes)

    return [
        Question(
            "capstone_1a",
            skills.FILES,
            4,
            {
                "danish_rows": Number(
                    rows,
                    mistakes=[
                        Mistake(
                            "lines of the file", "That counts titles, totals and notes too.", lines
                        ),
                        Mistake(
                            "last row's number", "Rows are numbered from 0. Add one.", rows - 1
                        ),
                    ],
                )
            },
            solution=f"`len(rs.read_table(file))` is {rows:,}: one row for each year, age group "
            "and entry under Sex.",
        ),
        Question(
            "capstone_1b",
            skills.FILES,
            4,
            Choice(
                [
                    Option(
                        "Nothing: that gives the country's deaths",
                        "Look at the different entries in the column Sex.",
                    ),
                    Option(
                        "The deaths of the oldest would be left out",
                        "The last age group is open, and holds everyone from 90 on.",
                    ),
                    Option("Every death would be counted twice", right=True),
                    Option(
                        "Every death would be counted four times",
                        "That would be so in the file itself. `read_table` left out the rows that "
                        "total the ages.",
                    ),
                ]
            ),
            solution="The rows for both sexes are the sum of those for each, so they must not be "
            "added to them.",
        ),
        Question(
            "capstone_1c",
            skills.TABLES,
            8,
            {"last_deaths": total("events"), "last_person_years": total("at_risk")},
            solution=f"The {len(own)} rows for {task.sex} in {task.last} add up to "
            f"{text(own['events'].sum())} deaths and {text(own['at_risk'].sum(), 1)} person-years.",
        ),
    ]


def _the_strata(task: Task) -> list[Question]:
    years = (task.first, task.last)
    both = crude_rate(task.both_sexes, "year").set_index("year")["rate"]
    rates = task.rates
    fell = int((rates[task.last] < rates[task.first]).sum())
    everyone, old = (
        part.groupby("year")[["events", "at_risk"]].sum()
        for part in (task.ends, task.ends[task.ends["age"].isin(OLD)])
    )
    shares = old / everyone * 100

    def crude(year: int) -> Rate:
        message = "That is the plain mean of the specific rates. Divide the totals."
        mistakes = [
            _both_sexes(both[year]),
            Mistake("unweighted mean", message, rates[year].mean()),
        ]
        deaths, people = everyone.loc[year]
        line = f"{text(deaths)} ÷ {text(people, 1)} × 100,000 = {task.crude[year]:.1f}"
        return Rate(task.crude[year], 0, mistakes=mistakes, per=PER, sums=[line])

    def share(year: int) -> Rate:
        message = "That is their share of the deaths. Use the person-years."
        of_deaths = Mistake("share of the deaths", message, shares["events"][year])
        key = shares["at_risk"][year]
        division = f"{text(old['at_risk'][year], 1)} ÷ {text(everyone['at_risk'][year], 1)}"
        line = f"{division} × 100 = {key:.1f}"
        return Rate(key, 1, (), [of_deaths], 100, "in per cent", sums=[line])

    crudes = {year: crude(year) for year in years}
    olds = {year: share(year) for year in years}
    return [
        Question(
            "capstone_2a",
            skills.CRUDE,
            8,
            {"first_crude": crudes[task.first], "last_crude": crudes[task.last]},
            solution="\n".join(f"{year}: {each.sums[0]}." for year, each in crudes.items()),
        ),
        Question(
            "capstone_2b",
            skills.TABLES,
            8,
            {"first_share_old": olds[task.first], "last_share_old": olds[task.last]},
            solution="\n".join(f"{year}: {each.sums[0]}%." for year, each in olds.items()),
        ),
        Question(
            "capstone_2c",
            skills.CROSSING,
            4,
            {
                "groups_that_fell": Number(
                    fell,
                    mistakes=[
                        Mistake(
                            "other direction", "That counts those that rose.", len(rates) - fell
                        )
                    ],
                )
            },
            solution=f"The rate is lower in {task.last} in {fell} of the {len(rates)} age groups.",
        ),
        Question(
            "capstone_2d",
            skills.RULES,
            4,
            Choice(
                [
                    Option(
                        "The size of the change, but not its direction",
                        "It could change the direction too, since the specific rates cross.",
                        fell in (0, len(rates)),
                    ),
                    Option(
                        "Both the size of the change and its direction",
                        "The direction can change only if the specific rates cross.",
                        0 < fell < len(rates),
                    ),
                    Option(
                        "Neither the size of the change nor its direction",
                        "The size is fixed only if the ratio is the same at every age.",
                    ),
                ]
            ),
            solution="If every age group moved one way, so does every weighted average of them. "
            f"Here {fell} of {len(rates)} fell. They did not all move by the same ratio, so the "
            "size depends on the weights.",
        ),
    ]


def _on_each_standard(
    make: Callable[[str, list[Mistake]], Kind],
    value: Callable[[str], float],
    follows: Follow | None = None,
) -> Branching:
    """Make an answer on the learner's standard. The other standards' keys are its mistakes."""

    def branch(named: str) -> Kind:
        message = "That is what {} gives. Did you use it? The standard that you named is {}."
        others = [
            Mistake("other standard", message.format(other, named), value(other))
            for other in STANDARDS
            if other != named
        ]
        return make(named, others)

    return Branching(PICK, {name: branch(name) for name in STANDARDS}, follows=follows)


def _adjusting(task: Task) -> list[Question]:
    model = task.adjusted[MODEL_STANDARD]
    ratio = task.ratios[MODEL_STANDARD]

    def rate(year: int, column: str = "rate") -> Branching:
        crude = Mistake("crude rate", "That is the crude rate.", task.crude[year])

        def key(standard: str) -> float:
            return float(task.adjusted[standard][column][year])

        def make(standard: str, others: list[Mistake]) -> Rate:
            return Rate(key(standard), 0, mistakes=[crude, *others], per=PER)

        return _on_each_standard(make, key)

    def change(column: str, follows: Follow | None = None) -> Branching:
        crude = task.crude[task.last] / task.crude[task.first]

        def make(standard: str, others: list[Mistake]) -> Ratio:
            key = task.ratios[standard][column]
            mistakes = [
                Mistake("upside down", "That is upside down. Put the last year on top.", 1 / key),
                Mistake("crude ratio", "That is the ratio of the crude rates.", crude),
            ]
            answer = Ratio(key, mistakes=[*mistakes, *others])
            if column != "ratio":  # a limit has no working by hand
                return answer
            first, last = task.adjusted[standard]["rate"][[task.first, task.last]]
            return answer.with_sums(f"{last:.1f} ÷ {first:.1f} = {key:.3f}")

        return _on_each_standard(make, lambda standard: task.ratios[standard][column], follows)

    divided = Follow(["first_adjusted", "last_adjusted"], lambda a, b: b / a if a else 0)
    on_model = f"On {MODEL_STANDARD}, for example:"
    fall = ratio["upper"] < 1
    rise = ratio["lower"] > 1
    return [
        Question(
            "capstone_3a",
            skills.WHICH_STANDARD,
            2,
            {PICK: Pick(list(STANDARDS))},
            solution="Any built-in standard earns these points. Your reason is marked apart.",
        ),
        Question(
            "capstone_3b",
            skills.DIRECT,
            12,
            {"first_adjusted": rate(task.first), "last_adjusted": rate(task.last)},
            solution=f'`rs.direct_rate(ends, my_standard, by="Year")`. {on_model} '
            f"{model['rate'][task.first]:.1f} and {model['rate'][task.last]:.1f}.",
        ),
        Question(
            "capstone_3c",
            skills.INTERVAL,
            4,
            {"last_lower": rate(task.last, "lower"), "last_upper": rate(task.last, "upper")},
            solution='`rs.direct_rate(ends, my_standard, by="Year")` has them, as `lower` and '
            f"`upper`. {on_model} {model['lower'][task.last]:.1f} to "
            f"{model['upper'][task.last]:.1f}.",
        ),
        Question(
            "capstone_3d",
            skills.COMPARING,
            9,
            {
                "change_ratio": change("ratio", divided),
                "change_lower": change("lower"),
                "change_upper": change("upper"),
            },
            solution='`rs.rate_ratio(ends, my_standard, by="Year", against=first_year)`. '
            f"{on_model} {ratio['ratio']:.3f}, from {ratio['lower']:.3f} to {ratio['upper']:.3f}.",
        ),
        Question(
            "capstone_3e",
            skills.COMPARING,
            4,
            Choice(
                [
                    Option(
                        "Age for age it rose, by more than chance explains",
                        "Then the whole interval would lie above 1.",
                        bool(rise),
                    ),
                    Option(
                        "Any change is no more than chance could explain",
                        "Then the interval would hold 1.",
                        not (fall or rise),
                    ),
                    Option(
                        "It changed, and the cause was a change in medical care",
                        "Adjusted rates show that something besides age changed, and not what.",
                    ),
                    Option(
                        "Age for age it fell, by more than chance explains",
                        "Then the whole interval would lie below 1.",
                        bool(fall),
                    ),
                ]
            ),
            solution="See on which side of 1 the whole interval lies. It says nothing of causes.",
        ),
    ]


def _the_trend(task: Task) -> list[Question]:
    def column(standard: str) -> Column:
        crude = "Those are the crude rates."
        return Column(
            {
                str(year): Rate(rate, 0, (), [Mistake("crude rate", crude, task.crude[year])], PER)
                for year, rate in task.adjusted[standard]["rate"].items()
            },
            labelled=True,
        )

    return [
        Question(
            "capstone_4a",
            skills.TABLES,
            9,
            {"adjusted_by_year": Branching(PICK, {name: column(name) for name in STANDARDS})},
            solution='`rs.direct_rate(mine, my_standard, by="Year").set_index("Year")["rate"]`, '
            "where `mine` holds the rows of your sex from the first year to the last.",
        )
    ]


def _writing(task: Task) -> list[Written]:
    """The written answers, with models on the version's own figures."""
    model = task.adjusted[MODEL_STANDARD]["rate"]
    ratio = task.ratios[MODEL_STANDARD]
    who = {"Female": "women", "Male": "men"}[task.sex]
    first = task.first
    last = task.last
    fall, least, most = (
        rounded(100 - 100 * ratio[name], 0) for name in ("ratio", "upper", "lower")
    )
    direction = "but could not turn the trend round, since every age group moved the same way."
    if not (task.rates[last] < task.rates[first]).all():
        direction = (
            "and since not every age group fell, a very unusual one could turn the trend round."
        )
    return [
        Written(
            "capstone_defence",
            "I chose the European standard of 2013. Denmark's neighbours publish their rates on "
            "it, so the minister can set these figures beside theirs. A younger standard would "
            f"lower both rates and change their ratio a little, {direction}",
            [
                "Gives a reason that does not depend on the result: closeness, or other reports.",
                "Says what another standard would change, and what it would not.",
            ],
            each=2,
        ),
        Written(
            "capstone_caption",
            f"Deaths per 100,000 person-years among Danish {who}, {first}-{last}: the crude rate, "
            "and the rate adjusted to the European standard of 2013. The adjusted rate falls "
            "steeply, while the crude rate hides the fall.",
            [
                "The figure shows the crude and the adjusted rate for every year, each named.",
                "Its title states the message, and its axis gives the unit.",
                "The caption says who, where and when, and names the standard.",
            ],
            each=2,
        ),
        Written(
            "capstone_brief",
            f"The risk of death among Danish {who} has fallen. The crude rate hides this: it was "
            f"{task.crude[first]:,.0f} per 100,000 a year in {first} and {task.crude[last]:,.0f} "
            f"in {last}, because more of them are now old. With the ages of the European "
            f"standard throughout, the"
            f" rate would have gone from {model[first]:,.0f} to {model[last]:,.0f}. "
            f"That is a fall of {fall:.0f}%, and chance leaves room only for {least:.0f}% to "
            f"{most:.0f}%. These figures do not say what caused the fall. For planning hospitals "
            "and care, use the real number of deaths, which the adjusted rate does not give.",
            [
                "Opens with a plain answer to the minister's question.",
                "Gives the crude rates, and explains them by the ageing of the population.",
                "Gives the adjusted change with its unit or as a percentage, and the standard.",
                "Says how little of the change chance could explain.",
                "States a limit: no cause is shown, or the adjusted rate is not the burden.",
            ],
            each=2,
        ),
    ]
