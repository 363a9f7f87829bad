"""Practice for unit 03: what an adjusted rate means, and what it leaves open."""

from ...authoring import Draws, skills
from .problems import Problem, Skills, grid, judgement
from .towns import TWO_AGES, two_towns


def _crude_or_adjusted(draws: Draws) -> Problem:
    town, other = two_towns(draws)
    crude, national, world = (n / 10 for n in draws.shuffled(range(52, 140, 7))[:3])
    case = draws.between(0, 2)
    standard = ["", "the national standard", "the world standard"][case]
    needs = ["funerals", "death certificates", "burial plots"]
    task = (
        f"You want to set it beside {other}'s rate, which is adjusted to {standard}."
        if case
        else f"Its council wants to know how many {draws.one_of(needs)} to plan for."
    )
    asked = (
        f"{town}'s crude death rate is {crude} per 1,000. Adjusted, it is {national} on the "
        f"national standard and {world} on the world standard. {task} Which rate is needed?"
    )
    why = (
        "Adjusted rates compare only on the same standard."
        if case
        else "An adjusted rate is constructed. It does not count what really happens."
    )
    options = {
        f"{crude} per 1,000": f"That has {town}'s own weights, and {other}'s rate does not.",
        f"{national} per 1,000": why,
        f"{world} per 1,000": why,
    }
    because = f"Both rates must be on {standard}." if case else "The crude rate is the real burden."
    hint = "Is the task to count real deaths, or to compare? If to compare, on which weights?"
    return judgement(draws, skills.MEANING, asked, options, case, hint=hint, because=because)


def _comparing_adjusted_rates(draws: Draws) -> Problem:
    towns = two_towns(draws)
    crude, adjusted = ([n / 10 for n in draws.shuffled(range(60, 130, 9))[:2]] for _ in range(2))
    is_shared = draws.between(0, 2) > 0
    standards = draws.shuffled(["national", "world"])
    if is_shared:
        standards[1] = standards[0]
    said = [
        f"{town}'s crude death rate is {one} per 1,000. Adjusted to the {standard} standard, it is "
        f"{other}."
        for town, one, other, standard in zip(towns, crude, adjusted, standards, strict=True)
    ]
    why = "Compare the adjusted rates." if is_shared else "Look at each rate's standard."
    options = {
        **{f"{town} has the higher rate": why for town in towns},
        "These rates cannot tell": "Two of them have the same weights. Which two?",
    }
    higher = adjusted.index(max(adjusted))
    return judgement(
        draws,
        skills.MEANING,
        f"{' '.join(said)} Once age is allowed for, how do the towns compare?",
        options,
        higher if is_shared else 2,
        hint="A fair comparison needs two rates with the same weights.",
        because=f"On one standard, {max(adjusted)} is above {min(adjusted)}."
        if is_shared
        else "The standards differ, so no two of these rates have the same weights.",
    )


def _what_adjusting_changed(draws: Draws) -> Problem:
    towns = two_towns(draws)
    case = draws.between(0, 2)
    low, new_low, gap = draws.each_between([(60, 90), (70, 100), (20, 36)])
    new_gap = [-draws.between(8, 18), gap // 3, gap + draws.between(12, 25)][case]
    crude, adjusted = [low + gap, low], [new_low + new_gap, new_low]
    step = draws.one_of([1, -1])  # so that either town may be the higher
    columns = {"Crude": crude[::step], "Adjusted": adjusted[::step]}
    size = "Check which town is higher in each column, and then by how much."
    options = {
        "It reversed the ranking of the two towns": "The same town is higher in both columns.",
        "It kept the ranking, and shrank the gap": size,
        "It kept the ranking, and widened the gap": size,
    }
    because = (
        f"{towns[::step][0]} is {gap / 10} higher before adjusting, and {abs(new_gap) / 10} "
        f"{'higher' if case else 'lower'} after it."
    )
    tenths = {heading: [n / 10 for n in column] for heading, column in columns.items()}
    return judgement(
        draws,
        skills.CHANGE,
        "Both rates were adjusted on one standard. What did that do to the comparison?",
        options,
        case,
        hint="In each column, take the second town's rate from the first's.",
        because=because,
        table=grid("Deaths per 1,000", "Town", towns, tenths),
    )


def _which_way(draws: Draws) -> Problem:
    """Draw an outcome that rises or falls with age, and a town that may be young or old."""
    what, with_age = draws.one_of([("deaths", 1), ("strokes", 1), ("sports injuries", -1)])
    standard = draws.between(15, 20)
    side = draws.one_of([-1, -1, 0, 1, 1])
    own = standard + side * draws.between(6, 11)
    low = draws.between(2, 6)
    young, old = [low, low * draws.between(5, 9)][::with_age]
    asked = (
        f"A town has {young} {what} per 1,000 under age 65, and {old} at 65 and over. The older "
        f"group is {own}% of the town, and {standard}% of the standard. How does the town's "
        "adjusted rate compare with its crude rate?"
    )
    why = "Find the group with the higher rate. Does the standard give it more weight, or less?"
    options = {
        "The adjusted rate is lower": why,
        "The two rates are equal": "That needs the same weights. Compare the two shares.",
        "The adjusted rate is higher": why,
    }
    case = 1 - side * with_age
    weight = ["less weight than", "the same weight as", "more weight than"][case]
    because = f"The standard gives the rate of {max(young, old)} {weight} the town does."
    hint = "Adjusting swaps the town's weights for the standard's. The specific rates stay."
    return judgement(draws, skills.CHANGE, asked, options, case, hint=hint, because=because)


def _another_standard(draws: Draws) -> Problem:
    one, other = two_towns(draws)
    young, old = draws.each_between([(4, 7), (35, 55)])
    is_crossing = draws.between(0, 1)
    is_rising = draws.between(0, 1)
    side = draws.one_of([-1, 1])
    rates = [young + side * 2, old + side * (-1 if is_crossing else 1) * draws.between(6, 12)]
    shares = draws.each_between([(5, 10), (25, 35)])
    before, after = shares if is_rising else shares[::-1]
    level = "Which age group has the higher rates? Does its weight go up or down?"
    ranking = "The level is right. Now look at whether the specific rates cross."
    options = {
        f"Both rates {moves}, and {order}": ranking if rises == is_rising else level
        for rises, moves in enumerate(["fall", "rise"])
        for order in ["no standard can change the ranking", "the standard can decide the ranking"]
    }
    asked = (
        f"People aged 65 and over are {before}% of one standard, and {after}% of another. What "
        "happens to the adjusted rates if you change from the first standard to the second?"
    )
    because = f"The old have the higher rates, and get {'more' if is_rising else 'less'} weight. "
    because += "The rates cross." if is_crossing else "The same town is higher in both rows."
    return judgement(
        draws,
        skills.OTHER_STANDARD,
        asked,
        options,
        2 * is_rising + is_crossing,
        hint="The level follows the weight of the old. For the ranking, compare row by row.",
        because=because,
        table=grid("Deaths per 1,000", "Age", TWO_AGES, {one: rates, other: [young, old]}),
    )


# Each limit, what it would take, and two reports that show it.
_LIMITS = {
    "Residual confounding": (
        "the groups still differ in age inside an age group",
        "The last age group is 65 and over. Its members' average age is {old} in {one}, and 71 in "
        "{other}.",
        "Only two age groups were used. Most of {one}'s older group are past {old}, and few of "
        "{other}'s are.",
    ),
    "The ecological fallacy": (
        "a finding about places is taken to hold for each person",
        "{one} also has more dogs, so a reporter writes that dog owners die sooner.",
        "More coffee is sold in {one}, so a reporter writes that coffee drinkers die sooner.",
    ),
    "Numerator-denominator bias": (
        "the deaths and the people are not counted from the same population",
        "{one}'s deaths include visitors who died in its hospital. Its census counts residents.",
        "The census missed many of {one}'s seasonal workers, but their deaths were registered.",
    ),
    "A change of coding": (
        "the rules for recording a cause of death are not the same",
        "{one} has begun to use new rules, which put more deaths down to this cause.",
        "{other}'s rate dates from before the list of causes of death was revised.",
    ),
}


def _limits_of_adjusting(draws: Draws) -> Problem:
    one, other = two_towns(draws)
    case = draws.between(0, len(_LIMITS) - 1)
    sign, *reports = list(_LIMITS.values())[case]
    report = draws.one_of(reports).format(one=one, other=other, old=draws.between(78, 83))
    high, low = draws.each_between([(130, 170), (90, 115)])
    asked = (
        f"On one standard, the death rate from heart disease is {high} per 100,000 in {one}, and "
        f"{low} in {other}. {report} What is the trouble here?"
    )
    return judgement(
        draws,
        skills.LIMITS,
        asked,
        {name: f"That is when {when}. Is that so here?" for name, (when, *_) in _LIMITS.items()},
        case,
        hint="Is the trouble in the age groups, in who is counted, in the causes, or in the claim?",
        because=f"Here {sign}. Adjusting does not correct that.",
    )


SKILLS: Skills = {
    "crude or adjusted": (_crude_or_adjusted, [skills.MEANING]),
    "comparing adjusted rates": (_comparing_adjusted_rates, [skills.MEANING]),
    "what adjusting changed": (_what_adjusting_changed, [skills.CHANGE]),
    "which way a rate moves": (_which_way, [skills.CHANGE]),
    "another standard": (_another_standard, [skills.OTHER_STANDARD]),
    "limits of adjusting": (_limits_of_adjusting, [skills.LIMITS]),
}
