"""The questions on the main path of unit 08 that compare rates: SMRs, ratios and trends."""

import math

import pandas as pd

from ...authoring import Choice, Mistake, Option, Question, Rate, Ratio, rounded, skills
from ...data import load
from ...rates import smr, specific_rates
from .lesson import Z


def _byar(count: int, sign: int) -> float:
    """The bracket of Byar's formula, which is then cubed."""
    return 1 - 1 / (9 * count) + sign * Z / (3 * math.sqrt(count))


def _foundry() -> Question:
    observed, expected = 25, 13

    def limit(count: int, sign: int, own: Mistake) -> Ratio:
        bracket = _byar(count, sign)
        of_count = count * bracket**3
        key = of_count / expected
        mistakes = [
            own,
            Mistake(
                "count's limit",
                "That is the count's limit. Divide it by the expected deaths.",
                of_count,
            ),
            Mistake(
                "divided by observed",
                "You divided by the observed deaths. Divide by the expected ones.",
                of_count / observed,
            ),
            Mistake("not cubed", "Cube the bracket before you multiply.", key / bracket**2),
            Mistake("squared", "That squares the bracket. Cube it.", key / bracket),
            Mistake(
                "wrong sign",
                "Subtract the last fraction for the lower limit, and add it for the upper.",
                count * _byar(count, -sign) ** 3 / expected,
            ),
            Mistake(
                "same on both sides",
                "That is the normal approximation, which is rough for so few deaths. Use Byar's.",
                *((observed + sign * z * math.sqrt(observed)) / expected for z in (Z, 2)),
            ),
            Mistake(
                "rounded early",
                "Keep three decimals or more in the bracket. Cubing magnifies any rounding.",
                count * rounded(bracket, 2) ** 3 / expected,
                may_pass=True,
            ),
        ]
        routes = [count * rounded(bracket, 3) ** 3 / expected, rounded(of_count, 1) / expected]
        last = f"{'+' if sign > 0 else '−'} {Z} ÷ (3 × √{count})"
        sums = [
            f"{count} × (1 − 1 ÷ (9 × {count}) {last})^3 = {of_count:.2f}",
            f"{of_count:.2f} ÷ {expected} = {key:.2f}",
        ]
        return Ratio(key, also=routes, mistakes=mistakes, sums=sums)

    one_added = Mistake(
        "one added",
        "The count plus one is for the upper limit. For the lower, use the count itself.",
        (observed + 1) * _byar(observed + 1, -1) ** 3 / expected,
    )
    not_added = Mistake(
        "one not added",
        "For the upper limit, put the count plus one in all three places.",
        observed * _byar(observed, 1) ** 3 / expected,
        observed * _byar(observed + 1, 1) ** 3 / expected,
    )
    lower, upper = limit(observed, -1, one_added), limit(observed + 1, 1, not_added)
    return Question(
        "foundry_byar",
        skills.COMPARING,
        2,
        {"foundry_lower": lower, "foundry_upper": upper},
        hints=[
            "First find the limits of the observed count. Then divide each by the expected deaths.",
            f"For the lower limit, the two fractions are {1 / (9 * observed):.4f} and "
            f"{Z / (3 * math.sqrt(observed)):.4f}. Subtract both from one, and cube the result.",
        ],
        solution=f"Lower limit: {', and '.join(lower.sums)}.\n"
        f"Upper limit: {', and '.join(upper.sums)}.",
    )


def comparisons() -> list[Question]:
    found = smr(load("occupations_ab", "Occupation A"), load("occupations_ab", "Standard")).iloc[0]
    expected = found["expected"]

    def limit(name: str) -> Ratio:
        count = found[name] * expected
        mistakes = [
            Mistake(
                "count's limit",
                "That is the count's limit. Divide it by the expected deaths.",
                count,
            ),
            Mistake("upside down", "The limit of the count is the numerator.", 1 / found[name]),
            Mistake(
                "divided by observed",
                "You divided by the observed deaths. Divide by the expected ones.",
                count / found["observed"],
            ),
        ]
        routes = [rounded(count, 1) / expected]
        line = f"{count:.2f} ÷ {expected:.0f} = {found[name]:.2f}"
        return Ratio(found[name], also=routes, mistakes=mistakes, sums=[line])

    limits = {"job_a_lower": limit("lower"), "job_a_upper": limit("upper")}
    return [
        Question(
            "job_a_limits",
            skills.COMPARING,
            2,
            limits,
            hints=["Treat each limit as you would treat the observed deaths in an SMR."],
            solution="\n".join(f"{each.sums[0]}." for each in limits.values()),
        ),
        Question(
            "job_a_verdict",
            skills.COMPARING,
            1,
            Choice(
                [
                    Option(
                        "Its true SMR is above 1, probably between 1.2 and 1.6",
                        "The best single guess lies there, but the interval is wider, and holds 1.",
                    ),
                    Option(
                        "Its true SMR is probably 1, so the work seems harmless",
                        "The interval holds 1, and it holds a doubled rate too.",
                    ),
                    Option(
                        "The SMR is wrong, and should be worked out again",
                        "The arithmetic is right. There are just few deaths behind it.",
                    ),
                    Option("Its true SMR could be 1, or as high as 2", right=True),
                ]
            ),
            hints=["Is 1 inside your interval? What else is?"],
            solution="An interval that holds 1 leaves the question open. It does not answer it "
            "with a no.",
        ),
        _foundry(),
        Question(
            "equal_but_sparse",
            skills.COMPARING,
            1,
            Choice(
                [
                    Option(
                        "That one rate may be double the other, since the interval is wide",
                        right=True,
                    ),
                    Option(
                        "That the two rates are probably much alike, since their ratio is 1",
                        "The ratio is 1 in these few deaths. Look at its interval.",
                    ),
                    Option(
                        "That the two rates probably differ, since the interval is wide",
                        "A wide interval shows doubt, and not a difference.",
                    ),
                ]
            ),
            hints=["Which ratios lie between the lower and the upper limit?"],
            solution="Equal rates from few deaths are weak evidence of equal true rates. To show "
            "that two rates are alike, the whole interval must lie near 1.",
        ),
    ]


def doctors_rates() -> tuple[pd.Series, pd.Series]:
    """The smokers' and the non-smokers' rates per 1,000, by age."""
    rates = specific_rates(load("british_doctors"), by="population", per=1000)
    rates = rates.pivot(index="age", columns="population", values="rate")
    return rates["Smokers"], rates["Non-smokers"]


def doctors() -> list[Question]:
    """Questions on a summary that hides a trend with age."""
    doctors = load("british_doctors")
    deaths = doctors.pivot(index="age", columns="population", values="events")
    smokers, others = doctors_rates()

    def ratio(age: str) -> Ratio:
        top, bottom = rounded(smokers[age], 2), rounded(others[age], 2)
        mistakes = [
            Mistake("upside down", "The smokers' rate is the numerator.", bottom / top),
            Mistake("difference", "That is the difference. Divide.", top - bottom),
            Mistake(
                "deaths for rates",
                "That divides the deaths, and there are far more smokers. Divide the rates.",
                deaths["Smokers"][age] / deaths["Non-smokers"][age],
            ),
        ]
        line = f"{top:.2f} ÷ {bottom:.2f} = {top / bottom:.2f}"
        return Ratio(top / bottom, 1, [smokers[age] / others[age]], mistakes, sums=[line])

    def difference(age: str) -> Rate:
        key = smokers[age] - others[age]
        mistakes = [
            Mistake("order reversed", "Take the non-smokers' rate from the smokers'.", -key),
            Mistake(
                "ratio for the difference",
                "That is the ratio. Subtract.",
                smokers[age] / others[age],
                rounded(smokers[age], 2) / rounded(others[age], 2),
            ),
            Mistake(
                "deaths for rates",
                "That subtracts the deaths, and there are far more smokers. Subtract the rates.",
                deaths["Smokers"][age] - deaths["Non-smokers"][age],
            ),
        ]
        routes = [rounded(smokers[age], 2) - rounded(others[age], 2)]
        line = f"{smokers[age]:.2f} − {others[age]:.2f} = {key:.2f}"
        return Rate(key, 1, routes, mistakes, sums=[line])

    extra = {age: difference(age) for age in ("35-44", "65-74")}
    times = {age: ratio(age) for age in extra}
    return [
        Question(
            "doctors_two_ratios",
            skills.TREND,
            2,
            {"ratio_at_35_44": times["35-44"], "ratio_at_65_74": times["65-74"]},
            hints=["In each of the two rows, use the columns of rates, and not those of deaths."],
            solution="\n".join(f"At {age}: {each.sums[0]}." for age, each in times.items())
            + "\nThe chart uses the rates before rounding, so its ratios differ a little.",
        ),
        Question(
            "doctors_report",
            skills.TREND,
            1,
            Choice(
                [
                    Option(
                        "Smoking raises the rate by about 40% at every age",
                        "That is an average, and it is far too small for the younger doctors.",
                    ),
                    Option(
                        "Smoking protects the hearts of the oldest doctors",
                        "That ratio's interval holds 1 with room to spare.",
                    ),
                    Option("The ratio is large in the young, and falls with age", right=True),
                    Option(
                        "No conclusion can be drawn, since the rates cross",
                        "The pattern is clear. It is just that one number cannot show it.",
                    ),
                ]
            ),
            hints=["Read the chart from top to bottom, with its intervals."],
            solution="Give the ratios by age. The summary is right, and its interval is narrow, "
            "but no interval warns of a trend that has been averaged away.",
        ),
        Question(
            "doctors_differences",
            skills.TREND,
            2,
            {"extra_at_35_44": extra["35-44"], "extra_at_65_74": extra["65-74"]},
            hints=["Use the table of doctors. In each row, subtract one rate from the other."],
            solution="\n".join(
                f"At {age}: {each.sums[0]} per 1,000 person-years." for age, each in extra.items()
            ),
        ),
        Question(
            "effect_modification",
            skills.TREND,
            1,
            Choice(
                [
                    Option(
                        "It removes both",
                        "The ratios by age are facts about smoking, and no weights change them.",
                    ),
                    Option(
                        "It removes the modification, and leaves the confounding",
                        "Confounding comes from unequal weights. What does adjusting do to those?",
                    ),
                    Option("It removes the confounding, and hides the modification", right=True),
                    Option(
                        "It removes neither, so the adjusted ratio is wrong",
                        "Both groups have the same weights, so it is a fair average of the ratios.",
                    ),
                ]
            ),
            hints=["One comes from the groups' weights, and the other from their specific rates."],
            solution="Confounding is a fault in a comparison, and shared weights correct it as far "
            "as the age groups go. Effect modification is a finding, which one number hides. "
            "Adjust for the first, and report the second.",
        ),
        Question(
            "why_summarize",
            skills.TREND,
            1,
            Choice(
                [
                    Option(
                        "It allows for confounders that were not recorded",
                        "It balances the strata that it was built from, and nothing else.",
                    ),
                    Option(
                        "It holds more information than the strata do",
                        "It is made from the strata, and cannot hold more than they do.",
                    ),
                    Option("It pools the deaths, so chance moves it less", right=True),
                ]
            ),
            hints=["Compare the summary's interval with that of the youngest group."],
            solution="The youngest ratio rests on 2 deaths among non-smokers, and the summary on "
            "all the deaths. Where the strata agree, a summary is both shorter and steadier.",
        ),
    ]
