"""Unit 10: ageing and rates, trends, excess deaths, cumulative risk and years of life lost."""

from dataclasses import replace

import pandas as pd

from ..authoring import (
    Choice,
    Choices,
    Follow,
    Mistake,
    Number,
    Option,
    Paper,
    Prediction,
    Question,
    Study,
    Written,
    indirect,
    lifetimes,
    numbered,
    over_time,
    rounded,
    skills,
    text,
)
from ..data import load
from ..rates import direct_rate
from .warm_ups import rates_over_time as warm_up

TWO_AGES = ["0-64", "65+"]
THREE_AGES = ["0-64", "65-84", "85+"]
FIVE_AGES = ["0-39", "40-54", "55-64", "65-74", "75+"]


def paper() -> Paper:
    """The lesson's questions, in the notebook's order."""
    us = load("us_mortality_1999_2023")
    questions = [
        *_ageing_and_rates(us),
        *_trend(us),
        *_excess(us),
        *_cumulative_risk(),
        *_years_lost(),
        *_review(),
    ]
    opening = numbered(warm_up.questions(), "R")
    return Paper("10-rates-over-time", [*opening, *numbered(questions)], [EXPLAIN])


def _ageing_and_rates(us: pd.DataFrame) -> list[Question]:
    ends = over_time.widened(us[us["year"].isin([1999, 2019])], TWO_AGES)
    ageing = over_time.ageing_part(ends)
    risk = over_time.risk_part(ends)
    fall, share, _ = risk.sheet.loc["65+"]
    old = ends[ends["age"] == "65+"]
    shares = old["at_risk"].to_numpy() / ends.groupby("year")["at_risk"].sum().to_numpy()
    reversed_ = "The sign is wrong. Take the earlier rate from the later one."
    change_sum, mean_sum, product_sum = risk.rows["65+"].sums
    factors = {
        "us_old_rate_change": Number(
            fall,
            mistakes=[
                Mistake("order reversed", reversed_, -fall),
                Mistake(
                    "mean for the change",
                    "That is the mean of the two rates. This time, subtract them.",
                    ageing.sheet.loc["65+", "Mean rate"],
                ),
            ],
            sums=[change_sum],
        ),
        "us_old_mean_share": Number(
            share,
            3,
            [shares.mean()],
            [
                Mistake("sum for the mean", "You added the two shares. Now halve that.", 2 * share),
                Mistake("one year's share", "That is one year's share. Take the mean.", shares),
                Mistake(
                    "change for the mean",
                    "That is the change in the share. This time, take the mean of the two.",
                    shares[1] - shares[0],
                ),
                Mistake("share in per cent", "Give the share as a decimal.", 100 * share),
            ],
            sums=[mean_sum],
        ),
    }
    parts = risk.asks("65+", "us_old_risk_part", "us_risk_part")
    product = Follow(list(factors), lambda change, mean: change * mean)
    parts["us_old_risk_part"] = replace(
        parts["us_old_risk_part"], sums=[product_sum], follows=product
    )
    ageing_parts = ageing.asks("65+", "us_old_ageing_part", "us_ageing_part")
    ageing_parts["us_old_ageing_part"] = ageing_parts["us_old_ageing_part"].with_mistakes(
        Mistake(
            "share for its change",
            "That multiplies the mean rate by a share. Use the change in the share.",
            shares.round(3) * ageing.sheet.loc["65+", "Mean rate"],
        )
    )
    together = sum(part.sheet.iloc[:, -1].sum() for part in (ageing, risk))
    guesses = [
        "It rose a little, like the crude rate",
        "It stayed about the same",
        "It fell by about a twentieth",
        "It fell by about a fifth",
    ]
    return [
        Question(
            "us_risk_guess",
            skills.DECOMPOSITION,
            0,
            Prediction([Option(guess) for guess in guesses]),
        ),
        Question(
            "us_ageing",
            skills.DECOMPOSITION,
            2,
            ageing_parts,
            hints=[
                "Multiply across the row, as in the row above it.",
                "For the total, add the last column. Its first number is negative.",
            ],
            solution=ageing.working,
        ),
        Question(
            "us_risk",
            skills.DECOMPOSITION,
            4,
            factors | parts,
            hints=[
                "The two rates and the two shares are in the table above the worksheet.",
                "The change is the later rate minus the earlier one, so a fall is negative. For "
                "the mean, add the two shares and halve the total.",
            ],
            solution=f"{risk.working}\nWith the ageing part, that makes "
            f"{together:.1f}: the rise in the crude rate, apart from "
            "rounding.",
        ),
        Question(
            "narrower_bands",
            skills.DECOMPOSITION,
            1,
            Choice(
                [
                    Option(
                        "More bands give more rows to add, so any total grows",
                        "Each narrow band has a smaller share, so more rows need not add up to "
                        "more. The two parts still make the same change.",
                    ),
                    Option(
                        "The people under 65 also grew older, within their wide band", right=True
                    ),
                    Option(
                        "Narrow bands hold fewer deaths, so chance moves them more",
                        "Every band holds thousands of deaths. Chance is far too small for this.",
                    ),
                    Option(
                        "The chart also counts the growth of the whole population",
                        "Only shares and rates go in. Doubling every count would change neither.",
                    ),
                ]
            ),
            hints=[
                "Your worksheet says that the death rate under 65 went up. Were the people in "
                "that row as young in 2019 as in 1999?"
            ],
            solution="In 2019 more of those under 65 were in their fifties and sixties. A wide "
            "band cannot see that, and counts it in the rate part. Use the narrowest bands that "
            "you have.",
        ),
    ]


def _decade(first: float, last: float) -> tuple[Number, str]:
    """One decade's annual change, with a mistake that is made in typing its power."""
    change, working = over_time.annual_change(first, last, 10)
    no_brackets = Mistake(
        "power without brackets",
        "The power needs brackets round it. Without them, the ratio is just divided by ten.",
        (last / first / 10 - 1) * 100,
    )
    return change.with_mistakes(no_brackets), working


def _trend(us: pd.DataFrame) -> list[Question]:
    rates = direct_rate(us, "us2000", by="year", ci="none").set_index("year")["rate"]
    (early, early_working), (late, late_working) = (
        _decade(rounded(rates[year], 1), rounded(rates[year + 10], 1)) for year in (1999, 2009)
    )
    return [
        Question(
            "two_decades",
            skills.ANNUAL_CHANGE,
            2,
            {"first_decade_change": early, "second_decade_change": late},
            hints=[
                "Follow the worked line, with the rates at the two ends of the decade.",
                "Divide the later rate by the earlier one. There are ten yearly steps between "
                "them, so the power is one tenth.",
            ],
            solution=f"1999 to 2009: {early_working}\n2009 to 2019: {late_working}",
        ),
        Question(
            "one_trend",
            skills.ANNUAL_CHANGE,
            1,
            Choice(
                [
                    Option(
                        "Nothing, since the trend's interval is narrow and lies below 0",
                        "The interval takes it for granted that there was one steady trend. It "
                        "does not test that.",
                    ),
                    Option(
                        "The trend should have been fitted to the crude death rates",
                        "Those would mix the ageing back in, and the report is about health.",
                    ),
                    Option(
                        "The fall was speeding up, so the true number is a larger one",
                        "Compare your two decades. Which has the faster fall?",
                    ),
                    Option("Most of the fall came early, and it had since slowed down", right=True),
                ]
            ),
            hints=[
                "Compare it with your own two numbers. Does it fit the years before the report?"
            ],
            solution="One number averages a decade of fast progress with a decade of very little, "
            "and describes neither. Plot the rates first. If they bend, give a trend for each "
            "stretch.",
        ),
    ]


def _excess(us: pd.DataFrame) -> list[Question]:
    before, after = (over_time.widened(us[us["year"] == y], THREE_AGES) for y in (2019, 2020))
    study = Study(after, before.drop(columns="events"))
    people, rate, cell, seen = study.sheet.iloc[-1][
        ["at_risk", "reference_rate", "expected", "observed"]
    ]
    oldest = Number(
        cell,
        mistakes=[
            Mistake("own rates", "Those are the deaths of 2020. Use the baseline's rate.", seen),
            Mistake("base left in", "The worksheet's rates are per person already.", cell * 1000),
        ],
        sums=[f"{text(people)} × {text(rate, 5)} = {text(cell, 1)}"],
    )
    filled = study.result["expected"] - cell
    total = indirect.expected(study, follows=Follow(["us_oldest_expected"], lambda x: x + filled))
    terms = " + ".join(text(each, 1) for each in study.sheet["expected"])
    total_sum = f"{terms} = {text(total.key, 1)}"  # the worksheet gives the other products
    excess, working = over_time.excess(study, "us_all_expected")
    return [
        Question(
            "us_expected",
            skills.EXCESS,
            2,
            {"us_oldest_expected": oldest, "us_all_expected": total.with_sums(total_sum)},
            hints=["Multiply across the row, then add the whole column."],
            solution=f"At 85+: {oldest.sums[0]}.\nIn all: {total_sum}.",
        ),
        Question(
            "us_excess",
            skills.EXCESS,
            1,
            excess.without_mistakes("baseline's count"),
            hints=["Start from the deaths that were observed, and take away your total."],
            solution=working,
        ),
        Question(
            "falling_baseline",
            skills.EXCESS,
            1,
            Choice(
                [
                    Option("It expects too many deaths, so the excess is too small", right=True),
                    Option(
                        "It expects too many deaths, so the excess is too large",
                        "The expected deaths are taken away. What does taking away more leave?",
                    ),
                    Option(
                        "It expects too few deaths, so the excess is too large",
                        "If rates had gone on falling, would those of 2020 have been above or "
                        "below those of 2019?",
                    ),
                    Option(
                        "It does no harm, since the excess is adjusted for age",
                        "That allows for a change in the people, and not for one in the rates.",
                    ),
                ]
            ),
            hints=["The slider shows what a baseline with higher rates does to the excess."],
            solution="The rates of 2019 would then be higher than those that 2020 would have had. "
            "Too many deaths are expected, and too few are left as excess. That is why many "
            "agencies carry a trend forward, which is an assumption too.",
        ),
        Question(
            "excess_meaning",
            skills.EXCESS,
            2,
            Choices(
                [
                    Option(
                        "It counts only deaths that were certified as COVID-19",
                        "No cause of death went into the worksheet.",
                    ),
                    Option("It includes any deaths from care that was delayed", right=True),
                    Option("It is lowered by any deaths that lockdowns prevented", right=True),
                    Option(
                        "Its interval allows for a badly chosen baseline",
                        "The interval allows for chance alone. Compare its width with how far "
                        "the slider moves the excess.",
                    ),
                ]
            ),
            hints=["Which deaths went into the observed count? Was any cause left out?"],
            solution="The excess is the net change in deaths from all causes. It needs no "
            "diagnosis, which is its strength, and so it cannot say what anyone died of. Here the "
            "choice of baseline moves it far more than chance does.",
        ),
    ]


def _cumulative_risk() -> list[Question]:
    cancers = load("us_cancer_incidence_1999_2016").query("year == 2016 and sex == 'Female'")
    added = lifetimes.cumulative_rate(over_time.widened(cancers, FIVE_AGES)[:-1])
    rate, width, _ = added.sheet.loc["40-54"]
    short = "Both of the ages in the label belong to the band. Count them on your fingers."
    years = Number(
        width,
        mistakes=[
            Mistake("one year short", short, width - 1),
            Mistake(
                "years since birth",
                "Count only the years that she spends in this band.",
                *(added.sheet["Years"][:2].sum() - n for n in (0, 1)),
            ),
        ],
    )
    column = added.asks("40-54", "cancer_in_band", "cancer_cumulative_rate")
    product = Follow(["cancer_band_years"], lambda own: own * rate)
    column["cancer_in_band"] = replace(column["cancer_in_band"], follows=product)
    risk, working = lifetimes.cumulative_risk(added.total, "cancer_cumulative_rate")
    return [
        Question(
            "cancer_added_up",
            skills.CUMULATIVE,
            3,
            {"cancer_band_years": years} | column,
            hints=[
                "She enters the band on her 40th birthday. On which birthday does she leave it?",
                "Multiply the rate by those years, then add the whole column.",
            ],
            solution=added.working,
        ),
        Question(
            "cancer_risk",
            skills.CUMULATIVE,
            1,
            risk,
            hints=[
                "Copy the worked line, with your own total in the power.",
                "Divide your total by a hundred first, and keep the minus sign before it.",
            ],
            solution=working,
        ),
        Question(
            "cancer_risk_meaning",
            skills.CUMULATIVE,
            1,
            Choice(
                [
                    Option(
                        "The share of all women under 75 who had a cancer in 2016",
                        "That would be a count at one time. You added up a whole life's rates.",
                    ),
                    Option(
                        "A forecast of the share of girls born in 2016 who will get one",
                        "Those girls will meet the rates of later decades, and some will die of "
                        "other causes first.",
                    ),
                    Option(
                        "The chance of a cancer by 75 at these rates, with no other cause of death",
                        right=True,
                    ),
                    Option(
                        "The chance of dying of a cancer by 75, if the rates of 2016 were to last",
                        "The table counts new diagnoses, and many of those women recover.",
                    ),
                ]
            ),
            hints=["In the worksheet, how many of each band's years does every woman live?"],
            solution="The worksheet gives every woman all the years of every band. Real women may "
            "die of something else first, so fewer get a cancer. Leaving that out is what makes "
            "the comparison fair between countries whose other death rates differ.",
        ),
    ]


def _years_lost() -> list[Question]:
    causes = load("two_causes")
    heart, injuries = (rows for _, rows in causes.groupby("cause"))
    lost = lifetimes.years_lost(injuries)
    other = lifetimes.years_lost(heart).total
    total = lost.total.with_mistakes(
        Mistake("other cause", "That is heart disease. Use the column of injuries.", other.key)
    )
    return [
        Question(
            "injury_years_lost",
            skills.YEARS_LOST,
            2,
            total,
            hints=[
                "A death in a band costs the same years, whatever its cause.",
                "Copy the worked line, with the deaths from injuries in place of the others.",
            ],
            solution=f"{lost.working}\nInjuries caused {injuries['events'].sum()} deaths and "
            f"heart disease {heart['events'].sum()}, and yet injuries cost more years.",
        ),
        Question(
            "higher_limit",
            skills.YEARS_LOST,
            1,
            Choice(
                [
                    Option(
                        "Both totals would grow, and that of injuries by more years",
                        "Each early death gains the same ten years. Which cause has more of them?",
                    ),
                    Option("Both totals would grow, and that of heart disease by more", right=True),
                    Option(
                        "Both totals would grow by just the same number of years",
                        "The extra years are counted once for each death, and the causes do not "
                        "have the same deaths.",
                    ),
                    Option(
                        "Neither total would change, since the deaths are the same",
                        "The years are counted from each death up to the limit.",
                    ),
                ]
            ),
            hints=[
                "Each death before 75 would cost ten years more. What of those in the last row?"
            ],
            solution=f"Heart disease has {heart['events'][:-1].sum()} deaths before 75 and "
            f"injuries have {injuries['events'][:-1].sum()}, and each would cost ten years more. "
            "Some deaths in the last row would now count too, and most of those are from heart "
            "disease. The limit is a judgement about whose deaths are early, so always state it.",
        ),
    ]


def _review() -> list[Question]:
    valley = load("one_valley")
    ageing = over_time.ageing_part(valley, 1000)
    risk = over_time.risk_part(valley, 1000)
    before, after = (rows for _, rows in valley.groupby("year"))
    study = Study(after.assign(population="The valley"), before)
    excess, working = over_time.excess(study)
    return [
        Question(
            "valley_parts",
            skills.DECOMPOSITION,
            4,
            {"valley_ageing_part": ageing.total, "valley_risk_part": risk.total},
            hints=[
                "Make one worksheet for each part. The parts must add up to the change "
                "in the crude rate.",
                "For the ageing part, multiply each row's change in share by its mean rate. For "
                "the rate part, multiply its change in rate by its mean share.",
            ],
            solution=f"{ageing.working}\n{risk.working}",
        ),
        Question(
            "valley_excess",
            skills.EXCESS,
            2,
            excess,
            hints=[
                "First find the deaths that the later year's people would have had, at the "
                "earlier year's rates.",
                "The rates are per 1,000, so divide each product by 1,000. An excess can be "
                "negative.",
            ],
            solution=f"{study.worked_expected()}\n{working} There were more deaths than before, "
            "and yet fewer than the old rates would have brought.",
        ),
    ]


EXPLAIN = Written(
    "explain_change",
    "The crude rate rose because more of the valley's people are old, and old people die at a "
    "higher rate anywhere. In both age groups the death rate fell, and that took back most of "
    "what ageing added. So these numbers give no sign of failing care, though they cannot show "
    "that care is what lowered the rates. The number of deaths really did rise, and the valley "
    "does need more services for the old.",
    [
        "Puts the rise down to ageing, and says that the rates fell, age for age.",
        "Adds a limit or a consequence: the numbers do not say why the rates fell, two bands are "
        "wide, or the heavier burden is real.",
    ],
)
