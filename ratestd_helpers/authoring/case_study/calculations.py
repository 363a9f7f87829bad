"""A case study's questions that ask for numbers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product

from ...marking import Follow, Mistake, Number, Question, Ratio, Skill
from ...marking.mistakes import built_in_mistake
from .. import contrasts, direct, indirect
from ..comparison import Group
from ..rounding import each_rounded, places_for, rounded, text
from .case import MOST_PLACES, Case
from .findings import Findings, shown, shown_ratio
from .worksheets import FIRST, REFERENCE, Worksheet, sheet_of

HARMLESS = 0.02  # the share by which the toolkit's roundings may move a small key


def crude_rates(found: Findings) -> Question:
    case = found.case
    asks = {}
    lines = []
    for name, group in [("first_crude", found.first), ("second_crude", found.second)]:
        division = f"{text(group.events.sum())} ÷ {text(group.sizes.sum())} × {case.per:,}"
        line = f"{division} = {shown(group.crude)}"
        kind = direct.crude(case.comparison, group).with_places(places_for(group.crude, 2))
        asks[name] = _fitted(kind, [line])
        lines.append(f"{group.name}: {line} per {case.per:,}.")
    hints = [
        "A crude rate takes no notice of age, so you need only the last row.",
        f"Divide a group's {case.events_word} by its {case.at_risk_word}, then multiply by "
        f"{case.per:,}.",
    ]
    skill = Skill("The crude rate", case.unit, "The puzzle")
    return Question("crude_rates", skill, 2, asks, hints, "\n".join(lines))


def direct_worksheet(found: Findings, name: str) -> Question:
    case = found.case
    group = found.first if name == FIRST else found.second
    sheet = sheet_of(case, name)
    cells = {
        answer: _cell(direct.expected(case.comparison, group, case.ages[row]), sheet, row)
        for answer, row in sheet.gaps.items()
    }
    skill = Skill("Filling in a worksheet", case.unit, "The direct method")
    total = direct.total(case.comparison, group)
    return _worksheet(sheet, skill, cells, total, "the standard's count")


def adjusted_rate(found: Findings, name: str) -> Question:
    case = found.case
    group = found.first if name == FIRST else found.second
    kind = _adjusted(case, group, name)
    size = sum(case.standard_counts)
    solution = f"{group.name}: {kind.sums[-1]} per {case.per:,}."
    if size == case.per:
        solution += " The standard's size equals the base, so the total is the rate already."
    hints = [
        f"Among how many {case.at_risk_word} would those expected {case.events_word} happen?",
        f"Start with your total ÷ {size:,}. Then multiply by the base.",
    ]
    skill = Skill("Computing an adjusted rate", case.unit, "From the total to a rate")
    return Question(f"{name}_adjusted", skill, 1, kind, hints, solution)


def ratio(found: Findings) -> Question:
    case = found.case
    kind = _ratio(found)
    hints = [
        "Use the two adjusted rates, and not the crude ones.",
        f"Divide your rate for {found.first.name} by your rate for {found.second.name}.",
    ]
    skill = Skill("The ratio of two rates", case.unit, "The ratio")
    return Question("adjusted_ratio", skill, 1, kind, hints, f"{kind.sums[-1]}.")


def limits(found: Findings) -> Question:
    factor = found.error_factor
    places = found.limit_places
    asked = _ratio(found)
    ratios = _as_written([asked.key, *asked.also], asked.places)
    stated = text(found.ratio, places_for(found.ratio, 5) + 1)

    def limit(times: float, sign: str, verb: str, added: float) -> Ratio:
        key = found.ratio * times
        mistakes = [
            built_in_mistake(
                "other limit",
                f"That is the other limit. For this one, {verb}.",
                found.ratio / times,
            ),
            built_in_mistake(
                "factor added",
                f"An error factor is not added or taken away. For this limit, {verb}.",
                found.ratio + added,
            ),
            built_in_mistake(
                "crude ratio",
                "You started from the ratio of the crude rates. Use the adjusted ones.",
                found.crude_ratio * times,
            ),
        ]
        return Ratio(
            key,
            places,
            [each * times for each in ratios],
            mistakes,
            sums=[f"{stated} {sign} {text(factor, 6)} = {shown_ratio(key, places + 1)}"],
            follows=Follow(["adjusted_ratio"], lambda own: own * times),
        )

    asks = {
        "lower_limit": limit(1 / factor, "÷", "divide by the error factor", -factor),
        "upper_limit": limit(factor, "×", "multiply by the error factor", factor),
    }
    hints = ["Start each limit from your ratio. Dividing by a number above 1 makes it smaller."]
    solution = f"Lower: {asks['lower_limit'].sums[0]}.\nUpper: {asks['upper_limit'].sums[0]}."
    skill = Skill("Reading an interval", found.case.unit, "Could it be chance")
    return Question("ratio_limits", skill, 2, asks, hints, solution)


def reference_worksheet(found: Findings) -> Question:
    case = found.case
    sheet = sheet_of(case, REFERENCE)
    cells = {}
    for answer, row in sheet.gaps.items():
        mistakes = [
            built_in_mistake(
                "own rates",
                f"Those are the {case.events_word} that were observed. Expected {case.events_word} "
                "come from the reference's rate.",
                found.first.events[row],
            ),
            built_in_mistake(
                "standard's count",
                f"You used the standard's count. This method uses the group's own "
                f"{case.at_risk_word}.",
                case.standard_counts[row] * sheet.rates[row] / case.per,
            ),
            _base_left_in(case, sheet.product(row)),
        ]
        cells[answer] = _cell(Number(sheet.product(row), mistakes=mistakes), sheet, row)
    total = _in_the_words_of(case, indirect.expected(found.study))
    total = total.with_mistakes(_base_left_in(case, total.key))
    skill = Skill("Expected events from a reference", case.unit, "The indirect method")
    return _worksheet(sheet, skill, cells, total, f"the {case.at_risk_word}")


def smr(found: Findings) -> Question:
    case = found.case
    observed = sum(case.events[0])
    total = sheet_of(case, REFERENCE).total
    kind = _in_the_words_of(case, indirect.ratio(found.study, f"{REFERENCE}_total"))
    line = f"{observed:,} ÷ {text(total, MOST_PLACES)} = {shown_ratio(observed / total, 3)}"
    totals = _as_written([total], places_for(total, 2))
    hints = [f"Put the observed {case.events_word} on top, and your expected total underneath."]
    skill = Skill("The SMR", case.unit, "Observed and expected")
    kind = _fitted(kind, [line], [observed / each for each in totals])
    return Question("smr", skill, 1, kind, hints, f"{line}.")


def _cell(kind: Number, sheet: Worksheet, row: int) -> Number:
    """A blank of a worksheet. Its key is from the printed rate, and the exact one is right too."""
    printed = replace(kind, key=sheet.product(row), also=())
    return _fitted(printed, [sheet.row_sum(row)], [kind.key])


def _worksheet(
    sheet: Worksheet, skill: Skill, cells: dict[str, Number], total: Number, counts: str
) -> Question:
    filled = sheet.total - float(sheet.products[list(sheet.gaps.values())].sum())
    total = replace(total, follows=Follow(list(cells), lambda *own: filled + sum(own)))
    total = _fitted(total, [sheet.total_sum()], _totals(sheet))
    hints = [
        f"In each row, multiply {counts} by the rate, then divide by {sheet.per:,}.",
        "For the total, add up the whole of the last column.",
    ]
    lines = [f"At {sheet.ages[row]}: {sheet.row_sum(row)}." for row in sheet.gaps.values()]
    asks = {**cells, f"{sheet.name}_total": total}
    solution = "\n".join([*lines, f"Total: {sheet.total_sum()}."])
    return Question(f"{sheet.name}_worksheet", skill, 3, asks, hints, solution)


def _totals(sheet: Worksheet) -> list[float]:
    """What a worksheet adds up to, however finely its blanks were rounded."""
    totals = [sheet.total]
    for digits in (2, 3, 4, 12):
        column = sheet.products
        for row in sheet.gaps.values():
            column[row] = rounded(sheet.product(row), min(9, places_for(column[row], digits)))
        totals.append(float(column.sum()))
    return totals


def _adjusted(case: Case, group: Group, name: str) -> Number:
    sheet = sheet_of(case, name)
    size = sum(case.standard_counts)
    kind = direct.adjusted(case.comparison, group, f"{name}_total")
    division = f"{text(sheet.total, MOST_PLACES)} ÷ {size:,} × {case.per:,}"
    line = f"{division} = {shown(sheet.total / size * case.per)}"
    totals = _as_written(_totals(sheet), places_for(sheet.total, 2))
    return _fitted(kind, [line], [total / size * case.per for total in totals])


def _ratio(found: Findings) -> Number:
    case = found.case
    follows = Follow(["first_adjusted", "second_adjusted"], lambda top, bottom: top / bottom)
    kind = contrasts.ratio(case.comparison, found.first, found.second, follows)
    top, bottom = (
        _as_written([group.adjusted], places_for(group.adjusted, 2))
        for group in case.comparison.pair
    )
    rates = f"{shown(found.first.adjusted)} ÷ {shown(found.second.adjusted)}"
    line = f"{rates} = {shown_ratio(found.ratio, 3)}"
    return _fitted(kind, [line], [one / other for one, other in product(top, bottom)])


def _as_written(values: Sequence[float], places: int) -> list[float]:
    """Earlier answers as a learner may carry them on: exact, or rounded to `places` or finer."""
    roundings = (each_rounded(values, places + more).tolist() for more in range(4))
    return list(dict.fromkeys([*values, *(value for each in roundings for value in each)]))


def _fitted(kind: Number, sums: Sequence[str], routes: Iterable[float] = ()) -> Number:
    """The toolkit's answer, with this unit's working, and to two digits however small its key."""
    sound = [each for each in kind.also if math.isclose(each, kind.key, rel_tol=HARMLESS)]
    places = max(kind.places, places_for(kind.key, 2))
    return replace(kind, places=places, also=list(dict.fromkeys([*sound, *routes])), sums=sums)


def _base_left_in(case: Case, key: float) -> Mistake:
    message = f"That is {case.per:,} times too large. The rates are per {case.per:,}, so divide."
    return built_in_mistake("base left in", message, key * case.per)


def _in_the_words_of(case: Case, kind: Number) -> Number:
    """An answer of the indirect method, whose toolkit speaks of deaths per 1,000."""

    def reworded(words: str) -> str:
        return words.replace("deaths", case.events_word)

    mistakes = [
        built_in_mistake(each.name, reworded(each.message), each.values)
        for each in kind.mistakes
        if each.name != "base left in"
    ]
    called = {reworded(words): value for words, value in kind.called.items()}
    return replace(kind, mistakes=mistakes, called=called)
