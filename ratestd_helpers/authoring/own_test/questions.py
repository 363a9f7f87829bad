"""An instructor's test on one version: its tables, and its questions with their keys."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import product

import numpy as np
import pandas as pd

from ...marking import (
    Choice,
    Choices,
    Follow,
    Kind,
    Mistake,
    Number,
    Option,
    Paper,
    Question,
    Rate,
    Ratio,
)
from ...marking.diagnosis.worked import DefaultSums
from ...rates.columns import Floats
from .. import contrasts, direct, interpretation, skills
from ..comparison import Comparison, Group
from ..rounding import each_rounded, factor, places_for, rounded, text
from ..versions import Tables
from .numbers import drawn
from .plan import OwnTest

SIDES = ("first", "second")  # what the names of each group's answers begin with
_ROUNDING = 0.01  # how far rounding on the way may move an answer, as a share of it
_ADJUSTED = [f"{side}_adjusted" for side in SIDES]


def tables(test: OwnTest, version: str) -> Tables:
    """The version's `counts`, its `rates` as they are printed, and its `standard`."""
    return {name: table.copy() for name, table in _tables(test, version).items()}


@lru_cache(maxsize=16)
def _tables(test: OwnTest, version: str) -> Tables:
    own = drawn(test, version)
    rows = [
        (group, *row)
        for group, people, events in zip(test.groups, own.people, own.events, strict=True)
        for row in zip(test.ages, people, events, strict=True)
    ]
    counts = pd.DataFrame(rows, columns=["population", "age", "at_risk", "events"])
    exact = counts["events"] / counts["at_risk"]
    # The smallest rate has three digits, as far as the five decimals of a table allow.
    places = min(places_for(exact.min() * test.per, digits=3), 5)
    printed = each_rounded(exact * test.per, places) / test.per
    return {
        "counts": counts,
        "rates": counts.drop(columns="events").assign(rate=printed),
        "standard": pd.DataFrame({"age": test.ages, "at_risk": own.standard}),
    }


@lru_cache(maxsize=16)
def paper(test: OwnTest, version: str) -> Paper:
    """The test's questions on this version. They are worth 100 points."""
    given = _tables(test, version)
    rates = given["rates"]

    def as_printed(group: Group) -> Floats:
        return np.asarray(rates["rate"][rates["population"] == group.name], dtype=float)

    both = Comparison(given["counts"], given["standard"], "age", test.per, test.called, as_printed)
    asked = [*_crude(both), *_adjusted(both), *_indirect(both, as_printed(both.groups[1]))]
    return Paper(test.unit, asked, [], test.pass_mark, version, tables=list(given.values()))


def _fair(kind: Number) -> Number:
    """The answer, asked for finely enough to tell the wrong methods from its key.

    A method that still gives the key, as the crude rate does on a group's own people, is dropped.
    """
    places = places_for(kind.key, digits=2 if isinstance(kind, Ratio) else 3)
    routes = [each for each in kind.also if math.isclose(each, kind.key, rel_tol=_ROUNDING)]
    kind = replace(kind, places=max(kind.places, places), also=routes)
    passing = [mistake for mistake, _ in kind.passing_mistakes() if not mistake.may_pass]
    return replace(kind, mistakes=[each for each in kind.mistakes if each not in passing])


def _worked(answers: Mapping[str, Number], both: Comparison) -> str:
    """A solution with each group's last sum."""
    pairs = zip(both.groups, answers.values(), strict=True)
    return "\n".join(f"{group.name}: {kind.sums[-1]}." for group, kind in pairs)


def _result(kind: Number) -> str:
    return text(kind.key, max(kind.places + 1, 2))


def _ending_in_its_key(kind: Number, *sums: str) -> Number:
    """The answer with this working. The last line gets the key as its result."""
    return replace(kind, sums=DefaultSums([*sums[:-1], f"{sums[-1]} = {_result(kind)}"]))


def _crude(both: Comparison) -> list[Question]:
    rates, shares = {}, {}
    for side, group in zip(SIDES, both.groups, strict=True):
        people = text(group.sizes.sum())
        printed = group.sizes @ (both.columns(group)[1] / group.standard) / group.sizes.sum()
        rate: Number = direct.crude(both, group)
        rate = _fair(replace(rate, also=[*rate.also, printed * both.per]))
        dividing = f"{text(group.events.sum())} ÷ {people} × {both.per:,}"
        rates[f"{side}_crude"] = _ending_in_its_key(rate, dividing)
        mistakes = [
            direct.other_group(both.other(group).name, _oldest(both.other(group).sizes)),
            Mistake(
                "share of the events",
                f"That is a share of the {both.events}. Use the column of people.",
                _oldest(group.events),
            ),
        ]
        share = _fair(Rate(_oldest(group.sizes), 1, (), mistakes, 100, "in per cent"))
        dividing = f"{text(group.sizes[-1])} ÷ {people} × 100"
        shares[f"{side}_oldest"] = _ending_in_its_key(share, dividing)
    return [
        Question("case_1", skills.CRUDE, 12, rates, solution=_worked(rates, both)),
        Question("case_2", skills.CONFOUNDING, 8, shares, solution=_worked(shares, both)),
    ]


def _oldest(counts: Floats) -> float:
    return float(100 * counts[-1] / counts.sum())


def _cell(both: Comparison, group: Group, row: int) -> Number:
    """One product of the worksheet, with its working from the printed rate and from the counts."""
    count = group.standard[row]
    as_printed = both.columns(group)[1][row]
    exact = f"{text(group.events[row])} ÷ {text(group.sizes[row])}"
    sums = [
        f"{text(count)} × {text(as_printed / count, 12)} = {factor(as_printed, 3)}",
        f"{text(count)} × {exact} = {factor(group.expected[row], 3)}",
    ]
    return replace(_fair(direct.expected(both, group, group.labels[row])), sums=DefaultSums(sums))


def _adjusted(both: Comparison) -> list[Question]:
    first, second = both.pair
    sheet: dict[str, Kind] = {}
    worksheet = []
    rates = {}
    for side, group in zip(SIDES, both.groups, strict=True):
        cells = {f"{side}_{row + 1}": _cell(both, group, row) for row in range(len(group.labels))}
        for label, cell in zip(group.labels, cells.values(), strict=True):
            worksheet.append(f"{group.name}, {label}: {cell.sums[-1]}.")
        worksheet.append(both.worked_total(group))
        sheet |= {**cells, f"{side}_total": _fair(direct.total(both, group, list(cells)))}
        rate = _fair(direct.adjusted(both, group, f"{side}_total"))
        dividing = both.rate_sum(group).partition(" = ")[0]
        rates[f"{side}_adjusted"] = _ending_in_its_key(rate, dividing)
    follows = Follow(_ADJUSTED, lambda top, bottom: top / bottom)
    top, bottom = map(_result, rates.values())
    ratio: Number = contrasts.ratio(both, first, second, follows)
    totals = [[float(column.sum()) for column in both.columns(group)] for group in both.groups]
    ratio = _fair(replace(ratio, also=[*ratio.also, *(a / b for a, b in product(*totals))]))
    ratio = _ending_in_its_key(ratio, f"{top} ÷ {bottom}")
    meanings = [
        Option(
            f"It says how many {both.events} there really were",
            "It says what would happen if the group had the standard's ages.",
        ),
        Option("It can be compared with the other group's, on this standard", right=True),
        Option(
            "It can be compared with an adjusted rate on any standard",
            "Only rates on the same standard can be compared.",
        ),
        Option("It could change if another standard were chosen", right=True),
        Option(
            "It allows for every way in which the two groups differ",
            "It allows for age alone, and only as finely as the age groups go.",
        ),
    ]
    return [
        Question("case_3", skills.EXPECTED, 28, sheet, solution="\n".join(worksheet)),
        Question("case_4", skills.DIRECT, 14, rates, solution=_worked(rates, both)),
        Question("case_5", skills.CONTRAST, 8, ratio, solution=f"{ratio.sums[-1]}."),
        Question(
            "case_6",
            skills.MEANING,
            3,
            interpretation.higher(both, _ADJUSTED),
            solution=f"The adjusted rates are {top} for {first.name}, and {bottom} for "
            f"{second.name}.",
        ),
        Question(
            "case_7",
            skills.LIMITS,
            4,
            Choices(meanings),
            solution="An adjusted rate is a group's own rates on the standard's ages. It is made "
            "for comparing with others on that standard, and it allows for age alone.",
        ),
    ]


def _indirect(both: Comparison, printed: Floats) -> list[Question]:
    """The first group against the rates of the second, which are `printed` rounded."""
    first, second = both.pair
    observed = float(first.events.sum())
    key = float(first.sizes @ second.rates)
    routes = [
        float(each_rounded(first.sizes * rates, places).sum())
        for rates in (second.rates, printed)
        for places in (9, 2, 1)
    ]
    wrong = [
        Mistake(
            "reference's crude rate",
            f"You applied the crude rate of {second.name} to everyone, which makes no allowance "
            "for age. Multiply row by row, then add.",
            second.crude / both.per * first.sizes.sum(),
        ),
        Mistake(
            "unweighted mean",
            f"You applied the plain mean of the rates of {second.name} to everyone. Multiply row "
            "by row, then add.",
            second.rates.mean() * first.sizes.sum(),
        ),
        Mistake(
            "direct method's expected deaths",
            f"You multiplied by the standard's people. Here they are the people of {first.name}.",
            second.expected.sum(),
        ),
    ]
    own = Mistake(
        "own rates",
        f"The rates of {first.name} only give back its own {both.events}. Use those of "
        f"{second.name}.",
        observed,
    )
    products = zip(first.sizes, printed, strict=True)
    adding = " + ".join(f"{text(size)} × {text(rate, 12)}" for size, rate in products)
    expected = _fair(Number(key, 0, routes, [*wrong, own]))
    worked = f"{adding} = {text(float(first.sizes @ printed), expected.places + 1)}"
    expected = replace(expected, sums=DefaultSums([worked]))
    mistakes = [
        Mistake("upside down", "That is expected ÷ observed. Put observed on top.", key / observed),
        Mistake(
            "mean of the ratios",
            "That averages the age groups' own ratios. Add up first, and divide once.",
            float(np.mean(first.rates / second.rates)),
        ),
        *(Mistake(each.name, each.message, observed / each.values[0]) for each in wrong),
    ]
    also = [observed / rounded(total, n) for total in routes for n in (9, expected.places)]
    follows = Follow(["case_8"], lambda total: observed / total)
    smr = _fair(Ratio(observed / key, also=also, mistakes=mistakes, follows=follows))
    smr = _ending_in_its_key(smr, f"{text(observed)} ÷ {_result(expected)}")
    return [
        Question("case_8", skills.REFERENCE_RATES, 10, expected, solution=f"{worked}."),
        Question("case_9", skills.SMR, 10, smr, solution=f"{smr.sums[-1]}."),
        _meaning_of_the_smr(both, observed, key),
    ]


def _meaning_of_the_smr(both: Comparison, observed: float, expected: float) -> Question:
    first, second = both.pair
    than = f"{both.events} than it would have at the rates of {second.name}"
    more, fewer = (f"{first.name} has {word} {than}" for word in ("more", "fewer"))
    again = "An SMR above 1 means that more were observed than expected, and below 1 fewer."
    options = [
        Option(
            f"{first.name} has an older population than {second.name}",
            "The SMR has allowed for age, so it cannot say which group is the older.",
        ),
        Option(more, again, observed > expected),
        Option(fewer, again, observed <= expected),
        Option(
            f"{first.name} has a higher rate than {second.name} in every age group",
            "One ratio sums up all the age groups, and cannot speak for each of them.",
        ),
    ]
    follows = Follow(["case_8"], lambda own: more if observed > own else fewer)
    solution = f"There were {text(observed)} {both.events}, and {text(expected)} were expected."
    return Question("case_10", skills.SMR, 3, Choice(options, follows=follows), solution=solution)
