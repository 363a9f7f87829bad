"""A case study's questions that ask what the numbers mean."""

from collections.abc import Callable, Mapping

from ...errors import listed
from ...marking import Choice, Follow, Option, Prediction, Question, Skill, Written
from .findings import Change, Findings, change_between, shown, shown_ratio

Spelling = Callable[[str], str]  # how a name from the table is written, as in Markdown

_OFFERED = [Change.NARROWED, Change.REVERSED, Change.LITTLE, Change.WIDENED]
_OFFERED_NEAR_ONE = {
    Change.CLOSED: [Change.WIDENED, Change.CLOSED, Change.LITTLE],
    Change.OPENED: [Change.LITTLE, Change.CLOSED, Change.OPENED],
}
_WOULD_MEAN = {
    Change.LITTLE: "Then the two ratios would be nearly the same. Are they?",
    Change.REVERSED: "Then one ratio would be clearly above 1, and the other below. Is that so?",
    Change.NARROWED: "Then the ratio would be clearly nearer to 1, on the same side. Is it?",
    Change.WIDENED: "Then the ratio would be clearly farther from 1, on the same side. Is it?",
    Change.CLOSED: "Then the ratio would have moved to about 1. Has it?",
}


def prediction(found: Findings) -> Question:
    options = [f"The rate for {name}" for name in found.case.groups] + ["About the same in both"]
    skill = Skill("Spotting a confounder", found.case.unit, "Two age structures")
    return Question("prediction", skill, 0, Prediction([Option(each) for each in options]))


def age_by_age(found: Findings) -> Question:
    case = found.case
    neither = "Neither is higher at every age"
    right = neither
    why = {}
    for group in case.comparison.pair:
        option = f"The rate for {group.name}, at every age"
        others = [age for age in case.ages if age not in found.ages_higher(group)]
        if others:
            why[option] = f"Look again at the row for {others[0]}."
        else:
            why[option] = ""
            right = option
    why[neither] = "Go down the rows one at a time. Does the higher rate ever change sides?"
    hints = ["Compare the two rates within each row, and note which column has the higher."]
    skill = Skill("Looking at the strata first", case.unit, "Age by age")
    return Question("age_by_age", skill, 1, _choice(why, right), hints, pattern(found))


def change(found: Findings) -> Question:
    offered = _OFFERED_NEAR_ONE.get(found.change, _OFFERED)
    why = {each.value: _WOULD_MEAN.get(each, "") for each in offered}
    crude = found.crude_ratio
    little = found.little
    follows = Follow(["adjusted_ratio"], lambda own: change_between(crude, own, little).value)
    hints = [
        "Equal rates have a ratio of 1. On which side of 1 is each ratio, and how far from it?"
    ]
    solution = (
        f"The ratio was {shown_ratio(crude)} before adjusting, and is {shown_ratio(found.ratio)} "
        f"after. {found.change.value}."
    )
    skill = Skill("What adjusting changed", found.case.unit, "The ratio")
    kind = _choice(why, found.change.value, follows)
    return Question("what_changed", skill, 1, kind, hints, solution)


def chance(found: Findings) -> Question:
    higher, lower = (
        f"The rate for {found.first.name} is {word}, beyond chance" for word in ("higher", "lower")
    )
    unsure = "Chance alone could explain a difference of this size"
    why = {
        higher: "That needs the whole interval to lie above 1. Look at the lower limit.",
        unsure: "That is so when the interval includes 1. Is 1 between your limits?",
        lower: "That needs the whole interval to lie below 1. Look at the upper limit.",
        "The two groups are shown to have the same underlying rate": (
            "No interval can show that. Even one that includes 1 includes other ratios too."
        ),
    }

    def answer(lower_limit: float, upper_limit: float) -> str:
        if lower_limit > 1:
            return higher
        return lower if upper_limit < 1 else unsure

    kind = _choice(why, answer(*found.limits), Follow(["lower_limit", "upper_limit"], answer))
    hints = ["Equal rates have a ratio of 1. Where is 1, compared with your two limits?"]
    skill = Skill("Reading an interval", found.case.unit, "Could it be chance")
    return Question("chance", skill, 1, kind, hints, verdict_on_chance(found))


def meaning(found: Findings) -> Question:
    case = found.case
    right = "Its rate if it had the standard's age structure"
    why = {
        "The rate that was really counted among its members": (
            "That is the crude rate, which has the group's own age structure."
        ),
        "Its rate if it had the standard's age-specific rates": (
            "The standard lent only its counts. Whose rates did the worksheet use?"
        ),
        right: "",
        "Its rate with the errors of counting taken out": (
            "Adjusting changes the weights. It cannot mend a count that is wrong."
        ),
    }
    hints = ["Which column of the worksheet came from the group, and which from the standard?"]
    solution = (
        "The worksheet put the group's own rates on the standard's counts. The result is for "
        f"comparing with other rates on that standard. To plan for real {case.events_word}, use "
        "the counts or the crude rate."
    )
    skill = Skill("Reading an adjusted rate", case.unit, "What it means")
    return Question("meaning", skill, 1, _choice(why, right), hints, solution)


def what_remains(found: Findings) -> Question:
    right = "How they are spread over these age groups"
    why = {
        right: "",
        "Their incomes and living conditions": "The worksheet has rows for age, and for no more.",
        "Their ages within each age group": (
            "Everyone in a row is treated alike, so one group may still be older within it."
        ),
        f"How fully their {found.case.events_word} are recorded": (
            "Adjusting takes the counts as they are."
        ),
    }
    hints = ["What did the two worksheets have in common?"]
    solution = (
        "Both worksheets gave each age group the same weight. Everything else may still differ, "
        "so an adjusted ratio does not say what causes a gap."
    )
    skill = Skill("The limits of adjusting", found.case.unit, "What it means")
    return Question("what_remains", skill, 1, _choice(why, right), hints, solution)


def explanation(found: Findings, spelled: Spelling = str) -> Written:
    case = found.case
    first, second = map(spelled, case.groups)
    model = (
        f"The crude rates are {shown(found.first.crude)} for {first} and "
        f"{shown(found.second.crude)} for {second}, in {spelled(case.rate_unit)}, but each depends "
        f"on its group's own age structure. Adjusted to {spelled(case.standard_name)}, they are "
        f"{shown(found.first.adjusted)} and {shown(found.second.adjusted)}. "
        f"{effect_of_adjusting(found, spelled)} {verdict_on_chance(found, spelled)} "
        "Only age was allowed for, so the figures say nothing of other causes."
    )
    guide = [
        "Gives the adjusted rates or their ratio, and names the standard.",
        "Says how far age structure accounts for the comparison of the crude rates.",
        "Says what the interval shows about chance, and claims no cause.",
    ]
    return Written("explanation", model, guide)


def pattern(found: Findings, spelled: Spelling = str) -> str:
    """Which group has the higher rate in which age groups."""
    case = found.case
    higher = {spelled(group.name): found.ages_higher(group) for group in case.comparison.pair}
    clauses = [
        f"for {name} at {'every age' if ages == list(case.ages) else spelled(listed(ages))}"
        for name, ages in higher.items()
        if ages
    ]
    if not clauses:
        return "The two rates are the same at every age."
    said = f"The rate is higher {', but '.join(clauses)}."
    if equal := [age for age in case.ages if not any(age in ages for ages in higher.values())]:
        said += f" The two are the same at {spelled(listed(equal, most=25))}."
    return said


def effect_of_adjusting(found: Findings, spelled: Spelling = str) -> str:
    """What age structure had done to the comparison."""
    higher, lower = map(spelled, found.case.groups[:: 1 if found.ratio > 1 else -1])
    return {
        Change.LITTLE: "Adjusting changed the ratio little, so age structure had hardly distorted "
        "the crude comparison.",
        Change.REVERSED: f"Adjusting reversed the order: age structure alone had put {lower} above "
        f"{higher}.",
        Change.NARROWED: f"The rate for {higher} is still the higher, but by a smaller factor: age "
        "structure accounts for part of the crude gap.",
        Change.WIDENED: f"The rate for {higher} is still the higher, and by a larger factor: age "
        "structure had hidden part of the gap.",
        Change.CLOSED: "The adjusted rates are nearly equal: age structure accounts for most or "
        "all of the crude gap.",
        Change.OPENED: f"The crude rates were nearly equal, but the adjusted rate for {higher} is "
        "the higher: age structure had hidden that gap.",
    }[found.change]


def verdict_on_chance(found: Findings, spelled: Spelling = str) -> str:
    """What the ratio's interval shows."""
    opening = f"The ratio's 95% interval, {found.interval},"
    if found.includes_one:
        return (
            f"{opening} includes 1, so chance alone could explain a difference of this size, "
            "though the rates are not shown to be equal."
        )
    side, word = ("above", "higher") if found.ratio > 1 else ("below", "lower")
    return (
        f"{opening} lies wholly {side} 1, so chance alone is an unlikely reason for the {word} "
        f"adjusted rate for {spelled(found.first.name)}."
    )


def _choice(why: Mapping[str, str], right: str, follows: Follow | None = None) -> Choice:
    """A choice, from each option's text and what is said to a learner who chooses it wrongly."""
    options = [
        Option(text, right=True) if text == right else Option(text, said)
        for text, said in why.items()
    ]
    return Choice(options, follows=follows)
