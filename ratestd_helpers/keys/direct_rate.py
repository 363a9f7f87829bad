"""Unit 02: the standard, the worksheet, and the direct rate by hand and in Python."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..authoring import (
    Choice,
    Column,
    Comparison,
    Function,
    Group,
    Method,
    Mistake,
    Number,
    Option,
    Paper,
    Prediction,
    Question,
    Rate,
    Written,
    direct,
    in_an_aside,
    interpretation,
    numbered,
    skills,
    text,
)
from ..data import load
from ..rates import direct_rate
from .warm_ups import direct_rate as warm_up

CLOSENESS = ["Judge each option twice: how near in place, and how near in time?"]


def paper() -> Paper:
    """The lesson's questions, in the notebook's order."""
    states = Comparison(load("arizona_alaska_1960"), "us_1960_standard_million")
    in_python = _in_python(states)
    farthest = _farthest_standard()
    least_close = replace(farthest, id="least_close_standard", points=0, number="E1")
    questions = [
        *numbered(warm_up.questions(), "R"),
        *_standards(),
        _towns(),
        _million(),
        *_look_ups(states),
        least_close,
        *_by_hand(states),
        *numbered(_as_an_aside(in_python), "P"),
        _needed_inputs(),
    ]
    tables = [
        load(name)
        for name in (
            "arizona_alaska_1960",
            "us_1960_population",
            "us_1960_standard_million",
            "two_towns",
        )
    ]
    retired = [farthest, *in_python]
    return Paper("02-direct-rate", numbered(questions), [EXPLAIN], tables=tables, retired=retired)


def _standards() -> list[Question]:
    return [
        Question(
            "same_ages_guess",
            skills.DIRECT,
            0,
            Prediction([Option("Arizona"), Option("Alaska"), Option("About the same in both")]),
        ),
        Question(
            "england_wales_standard",
            skills.STANDARD,
            1,
            Choice(
                [
                    Option(
                        "The United States in 1960",
                        "That would suit two American states in 1960. It is far from England, and "
                        "ten years too early.",
                    ),
                    Option(
                        "Europe in the same year",
                        "The year is right, but another option is nearer in place.",
                    ),
                    Option("Great Britain in the same year", right=True),
                    Option(
                        "Great Britain forty years before",
                        "The place is close, but it is 40 years too early.",
                    ),
                ]
            ),
            hints=CLOSENESS,
            solution="Great Britain in 1970 contains both, and the year is right. England and "
            "Wales "
            "pooled would have been closer still.",
            covers=["Q7"],
        ),
        Question(
            "closest_standard",
            skills.STANDARD,
            1,
            Choice(
                [
                    Option(
                        "Their nation in 1974",
                        "The year is right, but another option is nearer in place.",
                    ),
                    Option("Their state in the same year", right=True),
                    Option(
                        "Their state in 1960", "The place is right, but it is 14 years too early."
                    ),
                ]
            ),
            hints=CLOSENESS,
            solution="The state in 1974 is the nearest in place, and it has the right year.",
            covers=["Q8"],
        ),
    ]


def _farthest_standard() -> Question:
    """It carries a point only in the notebooks of earlier releases."""
    return Question(
        "farthest_standard",
        skills.STANDARD,
        1,
        Choice(
            [
                Option(
                    "North Carolina in 1974",
                    "That has the right year. One option is far in both place and time.",
                ),
                Option(
                    "That county in 1974",
                    "That is the closest of all. The question asks for the least close.",
                ),
                Option(
                    "That county in 1970",
                    "That has the right place. One option is far in both place and time.",
                ),
                Option("The United States in 1970", right=True),
            ]
        ),
        hints=CLOSENESS,
        solution="The United States in 1970 is the farthest in place, and its year is wrong too.",
        covers=["Q9"],
        number="4",
    )


def _towns() -> Question:
    """The first worksheet. The lesson prints Seaview's, and the learner makes Millbrook's."""
    towns = Comparison(load("two_towns", "Seaview", "Millbrook"), load("two_towns", "Region"))
    seaview, millbrook = towns.groups
    products = " + ".join(
        f"{text(count)} × {text(rate, 5)}"
        for count, rate in zip(seaview.standard, seaview.rates, strict=True)
    )
    one_line = f"({products}) ÷ {text(seaview.standard.sum())} × 1,000 = {seaview.adjusted:.2f}"
    return Question(
        "towns_adjusted",
        skills.DIRECT,
        4,
        {
            "seaview_adjusted": _town_rate(towns, seaview).with_sums(one_line),
            "millbrook_adjusted": _town_rate(towns, millbrook),
        },
        hints=[
            "A town's specific rate in a row is its deaths divided by its people.",
            "Multiply each specific rate by the standard's people in that row. Add up, divide by "
            "the standard's size, and multiply by 1,000.",
        ],
        solution="\n".join(
            f"{_specific_rates(town)}\n{towns.worked_column(town)}\n{towns.worked_rate(town)}"
            for town in towns.groups
        ),
    )


def _town_rate(towns: Comparison, town: Group) -> Rate:
    size = town.standard.sum()
    deaths_weighted = town.events @ town.standard / size
    mistakes = [
        Mistake(
            "counts for rates",
            "You multiplied the standard's people by the town's deaths. First divide each row's "
            "deaths by the town's people in that row, to get a specific rate.",
            deaths_weighted,
            deaths_weighted * towns.per,
        ),
        Mistake(
            "rates of the whole town",
            "You divided each row's deaths by all the town's people. Divide them by the town's "
            "people in that row.",
            deaths_weighted / town.sizes.sum() * towns.per,
        ),
    ]
    return direct.adjusted(towns, town, extra=mistakes)


def _specific_rates(town: Group) -> str:
    """The step from a town's deaths to its rates, as a line of a worked solution."""
    rows = zip(town.labels, town.events, town.sizes, town.rates, strict=True)
    steps = "; ".join(
        f"at {label}, {text(deaths)} ÷ {text(people)} = {text(rate, 5)}"
        for label, deaths, people, rate in rows
    )
    return f"{town.name}, specific rates per person: {steps}."


def _million() -> Question:
    kind, working = direct.million(load("us_1960_population"), "85+")
    hints = ["Find this age group's share of the whole population first."]
    return Question("million_85_plus", skills.MILLION, 1, kind, hints, working)


def _look_ups(states: Comparison) -> list[Question]:
    """Questions on finding the worksheet's inputs in the table."""
    arizona, alaska = states.groups
    old = arizona.row("65-74")
    middle = arizona.row("35-44")
    wrong_row = "That comes from another row. Follow the row for {} across."
    rate = Rate(
        arizona.rates[old],
        4,
        per=1,
        mistakes=[
            direct.other_group("Alaska", alaska.rates[old]),
            Mistake("wrong row", wrong_row.format("65-74"), *arizona.rates[[old - 1, old + 1]]),
        ],
    )
    count = Number(
        arizona.standard[middle],
        mistakes=[
            Mistake(
                "own counts",
                "That is a state's own count. Look in the standard's column.",
                arizona.sizes[middle],
                alaska.sizes[middle],
            ),
            Mistake("wrong row", wrong_row.format("35-44"), np.delete(arizona.standard, middle)),
        ],
    )
    return [
        Question(
            "look_up",
            skills.INPUTS,
            2,
            {"arizona_rate_65_74": rate, "standard_count_35_44": count},
            hints=["Nothing needs working out. Find the row first, then the column."],
            solution=f"Arizona's rate at 65-74 is {rate.key:.4f} per person, which is "
            f"{rate.key * 1000:.1f} per 1,000. The standard has {count.key:,.0f} people aged "
            "35-44.",
            covers=["Q6a", "Q6b"],
        ),
        Question(
            "standard_rate",
            skills.INPUTS,
            1,
            Choice(
                [
                    Option("We do not need it", right=True),
                    Option(
                        "It is the count divided by a million",
                        "That is the age group's weight, its share of the people. It says nothing "
                        "about deaths.",
                    ),
                    Option(
                        "It is the mean of the states' rates",
                        "The standard is the whole United States. "
                        "Two states do not tell us its rate.",
                    ),
                    Option(
                        "We must look it up",
                        "Whose rates did Seaview's worksheet use: the town's or the standard's?",
                    ),
                ]
            ),
            hints=["Look back at Seaview's worksheet. What did it take from the standard?"],
            solution="The standard lends only its age structure. The rates are the groups' own.",
            covers=["Q6c"],
        ),
    ]


def _worksheet(states: Comparison, group: Group, gaps: dict[str, str], *covers: str) -> Question:
    """Ask for a state's blank products and its total. `gaps` has the row for each answer."""
    state = group.name.lower()
    cells = {name: direct.expected(states, group, label) for name, label in gaps.items()}
    total = direct.total(states, group, list(gaps), list(gaps.values()))
    worked = [states.worked_cell(group, label) for label in gaps.values()]
    own = [group.expected[group.row(label)] for label in gaps.values()]
    terms = " + ".join(text(term, 3) for term in [total.key - sum(own), *own])
    total_sum = f"{terms} = {text(total.key, 3)}"  # the worksheet adds up its other rows
    return Question(
        f"{state}_worksheet",
        skills.EXPECTED,
        3,
        {**cells, f"{state}_total": total.with_sums(total_sum)},
        hints=[
            "In each row, multiply the standard's people by the rate per person.",
            "For the total, add your two answers to the total of the other rows.",
        ],
        solution="\n".join([*worked, f"Total: {total_sum}."]),
        covers=covers,
    )


def _rate(states: Comparison, group: Group, *covers: str) -> Question:
    """Ask for a state's adjusted rate, which follows from the learner's total."""
    state = group.name.lower()
    return Question(
        f"{state}_adjusted",
        skills.DIRECT,
        2,
        direct.adjusted(states, group, f"{state}_total"),
        hints=[
            "Among how many people would those expected deaths happen?",
            "Start with your total ÷ 1,000,000. That is a rate per person.",
        ],
        solution=states.worked_rate(group),
        covers=covers,
    )


def _by_hand(states: Comparison) -> list[Question]:
    arizona, alaska = states.groups
    rows = len(arizona.labels)
    groups = len(states.groups)
    products = Number(
        rows * groups,
        mistakes=[
            Mistake(
                "one group only",
                "That covers one state. The other needs its own multiplications.",
                rows,
            ),
            Mistake(
                "totals counted",
                "A total comes from adding, not multiplying. Leave the totals out.",
                (rows + 1) * groups,
            ),
            Mistake(
                "standard counted",
                "The standard has no rates, so it needs no multiplications of its own.",
                rows * (groups + 1),
            ),
        ],
        sums=[f"{rows} × {groups} = {rows * groups}"],
    )
    return [
        Question(
            "arizona_55_64",
            skills.EXPECTED,
            1,
            direct.expected(states, arizona, "55-64"),
            hints=[
                "You need two numbers from the row for 55-64: the standard's count, and a rate."
            ],
            solution=states.worked_cell(arizona, "55-64"),
            covers=["Q10"],
        ),
        Question(
            "product_count",
            skills.EXPECTED,
            1,
            products,
            hints=["There is one multiplication for each age group in each state."],
            solution=f"{rows} age groups × {groups} states = {rows * groups} multiplications.",
            covers=["Q11"],
        ),
        _worksheet(states, arizona, {"arizona_under_1": "<1", "arizona_1_4": "1-4"}, "Q12", "Q13"),
        _rate(states, arizona, "Q13"),
        _worksheet(states, alaska, {"alaska_under_1": "<1", "alaska_55_64": "55-64"}, "Q14"),
        _rate(states, alaska, "Q14"),
    ]


def _as_an_aside(questions: list[Question]) -> list[Question]:
    """The questions in Python, under new ids and with no points."""
    ids = ["python_column", "python_function"]
    return [in_an_aside(q, new, *q.answers) for q, new in zip(questions, ids, strict=True)]


def _in_python(states: Comparison) -> list[Question]:
    """The questions in Python. They carry points only in the notebooks of the first release."""
    alaska = states.groups[1]
    return [
        Question(
            "alaska_expected",
            skills.PANDAS,
            1,
            Column({label: direct.expected(states, alaska, label) for label in alaska.labels}),
            hints=["Copy the line that made `arizona_expected`, and change one name in it."],
            solution="`alaska_expected = alaska_rates * standard_counts`\nPython does every row: "
            + states.worked_cell(alaska, "<1"),
            number="14",
        ),
        Question(
            "adjusted_rate",
            skills.PANDAS,
            3,
            _function(),
            hints=[
                "The first line is like your last answer, with `rates` and `counts` as the names.",
                "`expected.sum()` is the total of expected deaths, and `counts.sum()` is the "
                "standard's size. It is not always a million.",
            ],
            solution="`expected = rates * counts`\n"
            "`per_1000 = expected.sum() / counts.sum() * 1000`\n"
            f"These are the steps of the worksheet. {states.worked_rate(alaska)}",
            number="15",
        ),
    ]


def _function() -> Function:
    """Ask for a function that adjusts a rate, which is tried on three tables."""
    trials = []
    keys = []
    for rates, counts in [
        ([0.0031, 0.0074, 0.0412], [52_000, 31_000, 9_500]),
        ([0.0, 0.0125, 0.0068, 0.0231, 0.0917], [410, 1_230, 875, 640, 95]),
        ([0.0187, 0.0523], [2_750_000, 480_000]),
    ]:
        ages = pd.Index([f"{15 * row}-{15 * row + 14}" for row in range(len(rates))], name="age")
        table = pd.DataFrame({"rate": rates, "at_risk": counts}, index=ages)
        trials.append((table["rate"], table["at_risk"]))
        flat = table.reset_index()
        keys.append(Rate(direct_rate(flat, flat, per=1000, ci="none")["rate"][0]))
    mistakes = [
        Method(
            "million assumed",
            "Your function takes the standard to hold a million people, and ours do not. "
            "Divide by `counts.sum()`.",
            lambda rates, counts: rates @ counts / 1000,
        ),
        Method(
            "stopped at the total",
            "Your function returns the total of expected deaths. Divide it by the standard's size, "
            "then multiply by 1000.",
            lambda rates, counts: rates @ counts,
        ),
        Method(
            "total not divided",
            "Your function never divides by the standard's size, which is `counts.sum()`.",
            lambda rates, counts: rates @ counts * 1000,
        ),
        Method(
            "unweighted mean",
            "Your function takes the plain mean of the rates. Weight them by `counts`.",
            lambda rates, counts: rates.mean() * 1000,
        ),
        Method(
            "divided twice",
            "Your function averages the expected deaths. Add them up with `.sum()`.",
            lambda rates, counts: (rates * counts).mean() / counts.sum() * 1000,
        ),
    ]
    return Function("adjusted_rate(rates, counts)", trials, keys, mistakes)


def _needed_inputs() -> Question:
    return Question(
        "needed_inputs",
        skills.INPUTS,
        1,
        interpretation.inputs("y2zx1"),
        hints=["Which columns did the worksheets for Arizona and Alaska multiply?"],
        solution="Only (b) and (e): each group's rates, and the standard's counts.",
    )


EXPLAIN = Written(
    "explain_method",
    "Choose one standard population for both towns. In each age group, multiply the town's own "
    "death rate by the number of people in the standard, which gives the expected deaths. Add "
    "those up and divide by the size of the standard. The comparison is fair because both towns' "
    "rates now have the same weights, so their own shares in these age groups no longer count.",
    [
        "Gives the steps: own rates × the standard's counts, add, divide by the standard's size.",
        "Says that it is fair because both towns get the same weights.",
    ],
)
