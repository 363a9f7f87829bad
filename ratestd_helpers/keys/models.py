"""Unit 12: what not to adjust for, and standardizing by predicting and averaging."""

import pandas as pd

from ..authoring import (
    Choice,
    Choices,
    Comparison,
    Follow,
    Group,
    Mistake,
    Number,
    Option,
    Paper,
    Prediction,
    Question,
    Rate,
    Ratio,
    Written,
    as_printed,
    contrasts,
    direct,
    each_rounded,
    models,
    numbered,
    rounded,
    skills,
    text,
)
from ..data import load
from .warm_ups import models as warm_up

# Both are invented.
TRIAL = pd.DataFrame(
    [
        ("Vaccine", "Severely ill", 100, 20),
        ("Vaccine", "Not", 9900, 0),
        ("Placebo", "Severely ill", 400, 80),
        ("Placebo", "Not", 9600, 0),
    ],
    columns=["population", "illness", "at_risk", "events"],
)
TOWN = pd.DataFrame(
    {"people": [1000, 1000], "broken": [20, 20], "admitted": [100, 40]},
    index=["Asthma", "No asthma"],
)


def paper() -> Paper:
    """The lesson's questions, in the notebook's order."""
    questions = [*_england(), *_step(), _common_effect(), _baseline(), _five_people()]
    questions += [*_saturated(), _odds(), *_doubts(), *_review()]
    tables = [load("england_delta_cases_2021")]
    opening = numbered(warm_up.questions(), "R")
    return Paper("12-models", [*opening, *numbered(questions)], [EXPLAIN], tables=tables)


def _predicted(group: Group) -> str:
    """The standard's deaths at a group's rates, as a sum on the counts that the table prints."""
    rows = zip(group.standard, group.events, group.sizes, strict=True)
    return " + ".join("{} × {} ÷ {}".format(*(text(n, 0) for n in row)) for row in rows)


def _england() -> list[Question]:
    """Questions on deaths among England's cases, by vaccination."""
    cases = Comparison(
        load("england_delta_cases_2021"), "pooled", rebuilt=as_printed, by="vaccination"
    )
    vaccinated, others = cases.pair
    follows = Follow(["delta_adjusted"], lambda own: own / others.adjusted)
    ratio = contrasts.ratio(cases, vaccinated, others, follows)
    size = text(vaccinated.standard.sum())
    rate_sum = f"({_predicted(vaccinated)}) ÷ {size} × 1,000 = {vaccinated.adjusted:.2f}"
    ratio_sum = f"{vaccinated.adjusted:.2f} ÷ {others.adjusted:.2f} = {ratio.key:.2f}"
    guesses = ["Still higher, but by less", "About the same", "Far lower"]
    return [
        Question(
            "delta_guess", skills.AMONG_CASES, 0, Prediction([Option(guess) for guess in guesses])
        ),
        Question(
            "delta_by_age",
            skills.AMONG_CASES,
            2,
            {
                "delta_adjusted": direct.adjusted(cases, vaccinated).with_sums(rate_sum),
                "delta_ratio": ratio.with_sums(ratio_sum),
            },
            hints=[
                "Follow the line for the unvaccinated. Which numbers in it have to change?",
                "Keep the standard's counts, and put in the two rates of the vaccinated. Then "
                "divide your adjusted rate by that of the unvaccinated.",
            ],
            solution=f"{rate_sum} per 1,000.\n{ratio_sum}.",
        ),
        Question(
            "delta_meaning",
            skills.AMONG_CASES,
            1,
            Choice(
                [
                    Option(
                        "The risk of catching the virus and dying of it",
                        "People who never caught it are in no row of the table.",
                    ),
                    Option("The risk of dying, once a test had found the virus", right=True),
                    Option(
                        "The risk of dying, for people who were alike in all but the vaccine",
                        "They were made alike in two wide bands of age, and in nothing else.",
                    ),
                ]
            ),
            hints=["Look at what the deaths were divided by. Who is counted there?"],
            solution="Every row counts cases. Whoever the vaccine kept from becoming a case is "
            "missing, so the ratio is not the vaccine's whole effect. The bands are wide, too: a "
            "case aged 50 and one aged 90 count as alike.",
        ),
    ]


def _step() -> list[Question]:
    """Questions on adjusting for a step on the path, in an invented trial."""
    trial = Comparison(TRIAL, "pooled", "illness")
    vaccine, placebo = trial.pair
    crude = vaccine.crude / placebo.crude
    adjusted = vaccine.adjusted / placebo.adjusted
    whole = Ratio(
        crude,
        mistakes=[
            Mistake("upside down", "Put the vaccine group on top.", 1 / crude),
            Mistake(
                "severely ill only",
                "That compares the severely ill. Divide each group's deaths by all its people.",
                adjusted,
            ),
            Mistake("share prevented", "That is the share prevented. Give the ratio.", 1 - crude),
        ],
    )
    within = Ratio(
        adjusted,
        mistakes=[
            Mistake(
                "crude ratio",
                "That equals the crude ratio. For the adjusted one, first divide each group's "
                "deaths by its own severely ill people.",
                crude,
            ),
            Mistake(
                "one rate",
                "That is one group's rate. Divide it by the other's.",
                vaccine.rates[0],
                vaccine.rates[0] * 100,
            ),
        ],
    )

    def ratio_sum(people: list[float], ratio: float) -> str:
        pairs = zip(trial.pair, people, strict=True)
        rates = [f"({text(group.events.sum())} ÷ {text(size)})" for group, size in pairs]
        return f"{' ÷ '.join(rates)} = {ratio:.2f}"

    crude_sum = ratio_sum([group.sizes.sum() for group in trial.pair], crude)
    adjusted_sum = ratio_sum([group.sizes[0] for group in trial.pair], adjusted)
    return [
        Question(
            "trial_ratios",
            skills.STEP,
            2,
            {
                "trial_crude": whole.with_sums(crude_sum),
                "trial_adjusted": within.with_sums(adjusted_sum),
            },
            hints=[
                "Each ratio is the vaccine group's death rate divided by the placebo group's.",
                "For the first, divide deaths by people. For the second, by the severely ill.",
            ],
            solution=f"Crude: {crude_sum}.\nAdjusted: {adjusted_sum}. The two groups have "
            "the same rate in each stratum, so any standard gives them the same adjusted rate.",
        ),
        Question(
            "trial_verdict",
            skills.STEP,
            1,
            Choice(
                [
                    Option(
                        "The adjusted one, since it compares people who were equally ill",
                        "Why were fewer people severely ill in one group? Adjusting throws that "
                        "away.",
                    ),
                    Option(
                        "Neither, since the truth must lie between the two",
                        "The groups were chosen by chance, so no confounder is left to allow for.",
                    ),
                    Option(
                        "The crude one, since the vaccine works by preventing illness", right=True
                    ),
                ]
            ),
            hints=["Count the deaths in each group. If you could choose, which would you join?"],
            solution="The vaccine saved lives by keeping people from severe illness. Adjusting for "
            "illness closes that path, and the benefit vanishes from the ratio. An adjusted "
            "ratio is not always the better one.",
        ),
    ]


def _common_effect() -> Question:
    """Ask for a ratio that arises only because the patients were admitted."""
    asthma, rest = TOWN["broken"] / TOWN["admitted"]
    key = asthma / rest
    in_town = TOWN["broken"] / TOWN["people"]
    shares = [f"({row.broken} ÷ {row.admitted})" for row in TOWN.itertuples()]
    line = f"{' ÷ '.join(shares)} = {key:.2f}"
    mistakes = [
        Mistake(
            "upside down",
            "That is what the ratio gives upside down, and the admissions happen to give it too. "
            "Divide the share with a broken leg among those with asthma by the share without.",
            1 / key,
        ),
        Mistake(
            "whole town",
            "That is the ratio in the whole town. The doctor sees only those who were admitted.",
            in_town.iloc[0] / in_town.iloc[1],
        ),
        Mistake("one share", "That is one group's share. Divide one by the other.", asthma, rest),
        Mistake("difference", "That is the difference of the shares. Divide.", rest - asthma),
    ]
    return Question(
        "asthma_ratio",
        skills.COMMON_EFFECT,
        1,
        Ratio(key, mistakes=mistakes, sums=[line]),
        hints=["In each row, what share of those admitted had a broken leg?"],
        solution=f"{line}. Asthma seems to protect the legs, though in "
        "the town it makes no difference at all.",
    )


def _baseline() -> Question:
    """Ask which facts about the smokers may be adjusted for."""
    options = [
        Option(
            "Weight gained between 1971 and 1982",
            "Quitting changes weight, and weight may change the risk: a step on the path.",
        ),
        Option("Cigarettes a day in 1971", right=True),
        Option("Weight in 1971", right=True),
        Option(
            "Heart attacks after 1982",
            "Preventing those is one way in which quitting could save a life: a step on the path.",
        ),
        Option("Schooling completed by 1971", right=True),
    ]
    return Question(
        "quitting_confounders",
        skills.THREE_TESTS,
        2,
        Choices(options),
        hints=["Ask of each one: could quitting have changed it?"],
        solution="What was settled before anyone quit cannot be a result of quitting. Weight in "
        "1971 may be a confounder, while the weight gained since is a step on the path.",
    )


def _five_people() -> Question:
    """Ask for two standardized risks, from a model's predictions for five people."""
    smokers = load("nhefs")
    quit, kept_on = (risk[10:15] for risk in models.risks(smokers, "death", "qsmk", ["age", "sex"]))
    did_quit = smokers["qsmk"][10:15] == 1
    first, one = models.average(quit, kept_on, did_quit)
    second, other = models.average(kept_on, quit, ~did_quit)
    return Question(
        "five_smokers",
        skills.PREDICT,
        2,
        {"five_if_quit": first, "five_if_not": second},
        hints=[
            "Both risks are about the same people. Does it matter what each really did?",
            "Add up a whole column, and divide by the number of people in it.",
        ],
        solution=f"If all quit: {one}\nIf none did: {other}\nBoth averages are for the same "
        "people, so age and sex cannot explain the gap between them.",
    )


def _smokers_by_band() -> pd.DataFrame:
    """Deaths and people, by group and then by age band."""
    smokers = load("nhefs")
    ages = pd.cut(smokers["age"], [24, 44, 59, 74], labels=["25-44", "45-59", "60-74"])
    groups = smokers["qsmk"].map({1: "Quitters", 0: "Others"}).rename("population")
    return smokers.groupby([groups, ages.astype(str)])["death"].agg(events="sum", at_risk="size")


def _saturated() -> list[Question]:
    """Questions on the direct method's worksheet as a model."""
    bands = Comparison(_smokers_by_band().reset_index(), "pooled", per=100)
    quitters = bands.group("Quitters")
    others = bands.group("Others")
    rates = quitters.rates * 100
    everyone = quitters.standard
    mistakes = [
        Mistake(
            "own group only",
            "That averages the quitters alone, and is their crude risk. Everyone gets a "
            "prediction, so weight by the standard's people.",
            quitters.crude,
        ),
        direct.other_group("those who kept on", others.adjusted),
        *direct.average_mistakes(everyone, rates, quitters.adjusted, "risks", "age bands"),
        Mistake(
            "stopped at the total",
            "That is the number of deaths predicted. Divide it by all the people, in per cent.",
            quitters.expected.sum(),
        ),
    ]
    routes = [each_rounded(rates, 1) @ everyone / everyone.sum()]
    line = f"({_predicted(quitters)}) ÷ {text(everyone.sum())} × 100 = {quitters.adjusted:.1f}"
    return [
        Question(
            "saturated_risk",
            skills.SATURATED,
            2,
            Rate(quitters.adjusted, 1, routes, mistakes, 100, "in per cent", sums=[line]),
            hints=[
                "Everyone in an age band gets the same prediction: the risk of its quitters.",
                "In each band, multiply the quitters' deaths ÷ people by the standard's people. "
                "Add up, and divide by everyone.",
            ],
            solution=f"{line}%. That is the direct method's worksheet, line for line.",
        ),
        Question(
            "averaged_over",
            skills.SATURATED,
            1,
            Choice(
                [
                    Option("A fair comparison, with the quitters as the standard", right=True),
                    Option(
                        "The two crude risks, with the confounding put back",
                        "Crude risks are averages for two different sets of people. Here there "
                        "is still only one.",
                    ),
                    Option(
                        "The same two risks, since the model is the same",
                        "The predictions are the same, but older people now have more weight.",
                    ),
                ]
            ),
            hints=["In the worksheet, whose numbers of people gave the weights?"],
            solution="The people whose predictions you average are the standard. With the "
            "quitters, you compare their own deaths with those expected if they had kept on "
            "smoking. That ratio is an SMR.",
        ),
    ]


def _odds() -> Question:
    """Ask for odds and an odds ratio, in a band where they differ clearly from the risks."""
    band = _smokers_by_band().xs("45-59", level="age").loc[["Quitters", "Others"]]
    died, people = band["events"].to_numpy(), band["at_risk"].to_numpy()
    odds, other_odds = died / (people - died)
    risk, other_risk = died / people
    key = odds / other_odds
    own_sum, other_sum = (
        f"{deaths} ÷ ({size} − {deaths}) = {deaths / (size - deaths):.3f}"
        for deaths, size in zip(died, people, strict=True)
    )
    ratio_sum = f"{odds:.3f} ÷ {other_odds:.3f} = {rounded(odds, 3) / rounded(other_odds, 3):.3f}"
    own = [
        Mistake(
            "risk for the odds",
            "That is the risk. For the odds, divide by the quitters who lived.",
            risk,
            100 * risk,
        ),
        Mistake("upside down", "Those are the odds of living. Put the deaths on top.", 1 / odds),
        direct.other_group("those who kept on", other_odds),
    ]
    both = [
        Mistake(
            "relative risk",
            "That is the relative risk. For odds, divide each group's deaths by those who lived.",
            risk / other_risk,
        ),
        Mistake("upside down", "Put the quitters' odds on top.", 1 / key),
        Mistake(
            "odds divided by a risk",
            "That divides by the risk of the others. Divide by their odds.",
            odds / other_risk,
        ),
        Mistake(
            "deaths alone",
            "That compares the deaths alone. Find each group's odds first.",
            died[0] / died[1],
        ),
    ]
    routes = [rounded(odds, a) / rounded(other_odds, b) for a in (2, 3) for b in (2, 3, 6)]
    follows = Follow(["middle_odds"], lambda typed: typed / other_odds)
    return Question(
        "middle_odds",
        skills.ODDS,
        2,
        {
            "middle_odds": Number(odds, 2, mistakes=own, sums=[own_sum]),
            "middle_odds_ratio": Ratio(
                key, 2, routes, both, sums=[other_sum, ratio_sum], follows=follows
            ),
        },
        hints=[
            "How many people in each group lived?",
            "In each group, divide those who died by those who lived. Then divide the quitters' "
            "odds by the others' odds.",
        ],
        solution=f"Odds of the quitters: {own_sum}.\nOdds of the others: {other_sum}.\n"
        f"Odds ratio: {ratio_sum}, or {key:.2f} without rounding on the way.",
    )


def _doubts() -> list[Question]:
    return [
        Question(
            "quitting_interval",
            skills.NOT_PROOF,
            1,
            Choice(
                [
                    Option(
                        "Quitting lowers the risk, by about one point",
                        "That is the best single guess, but look at both ends of the interval.",
                    ),
                    Option(
                        "Quitting makes no difference, since the interval holds 0",
                        "It holds 0. What else does it hold?",
                    ),
                    Option(
                        "The model has failed, since its interval is so wide",
                        "The width comes from having few deaths. No model can supply more.",
                    ),
                    Option("Quitting may help a lot, or it may do some harm", right=True),
                ]
            ),
            hints=["Ask unit 08's two questions. Does it hold 0? What else does it hold?"],
            solution="At one end, quitting prevents more than a fifth of the deaths. At the other "
            "it adds some. Even leaving bias aside, this study is too small to tell.",
        ),
        Question(
            "model_doubts",
            skills.NOT_PROOF,
            2,
            Choices(
                [
                    Option("Some people quit because they had just fallen ill", right=True),
                    Option(
                        "The quitters were older than the others",
                        "Age is in the model, and both averages are for the same people.",
                    ),
                    Option(
                        "There were fewer quitters than others",
                        "That widens the interval, which allows for it. It favours neither side.",
                    ),
                    Option("The formula may have the wrong shape", right=True),
                    Option("Some who said they had quit still smoked", right=True),
                ]
            ),
            hints=["Which of these would still mislead you in a study of a million people?"],
            solution="A larger study only reduces chance. Illness that makes people quit is "
            "a confounder that the model never saw, and it makes quitting look worse. A wrong "
            "shape, such as one odds ratio where there are several, spoils the predictions. "
            "Wrong answers about smoking mix up the two groups.",
        ),
    ]


def _review() -> list[Question]:
    week = load("us_covid_deaths_by_vaccination").query("week == 202135")
    ages = week["age"].isin(["65-79", "80+"]).map({False: "12-64", True: "65+"})
    table = week.groupby(["vaccination", ages])[["events", "at_risk"]].sum().reset_index()
    standard = table.query("vaccination == 'Fully vaccinated'")[["age", "at_risk"]]
    vaccinated, others = Comparison(table, standard, per=100_000, by="vaccination").pair
    observed = vaccinated.events.sum()
    expected = others.expected.sum()
    key = observed / expected
    pooled = Comparison(table, "pooled", by="vaccination").pair
    routes = [observed / (each_rounded(others.rates, n) @ vaccinated.sizes) for n in (6, 7)]
    mistakes = [
        Mistake(
            "crude ratio",
            "That is the ratio of the crude rates. Predict the deaths in each age band separately.",
            vaccinated.crude / others.crude,
        ),
        Mistake("upside down", "The deaths that happened go on top.", 1 / key),
        Mistake(
            "deaths over deaths",
            "That divides by the deaths of the unvaccinated, who are other people. Apply their "
            "rates to the vaccinated.",
            observed / others.events.sum(),
        ),
        Mistake(
            "pooled weights",
            "That takes its weights from both groups. Here only the vaccinated are the standard.",
            pooled[0].adjusted / pooled[1].adjusted,
        ),
        Mistake(
            "mean of the ratios",
            "That is the mean of the two bands' ratios. Add up the predicted deaths of both "
            "bands first, and then divide once.",
            (vaccinated.rates / others.rates).mean(),
        ),
        Mistake("stopped at the total", "Those are the predicted deaths. Now divide.", expected),
        Mistake("share prevented", "That is the share prevented. Give the ratio.", 1 - key),
    ]
    expected_sum = f"{_predicted(others)} = {text(expected, 0)}"
    ratio_sum = f"{text(observed)} ÷ {text(expected, 0)} = {key:.3f}"
    return [
        Question(
            "us_vaccinated_ratio",
            skills.SATURATED,
            2,
            Ratio(key, 3, routes, mistakes, sums=[expected_sum, ratio_sum]),
            hints=[
                "Whose people do you need in each band, and whose rate?",
                "In each band, multiply the vaccinated people by the deaths ÷ people of the "
                "unvaccinated. Add the two, and divide the real deaths by that.",
            ],
            solution=f"Predicted: {expected_sum}.\n{ratio_sum}.",
        ),
        Question(
            "us_against_england",
            skills.AMONG_CASES,
            1,
            Choice(
                [
                    Option(
                        "It rests on far more people, which makes a ratio smaller",
                        "More people narrow the interval. They do not lower the ratio.",
                    ),
                    Option("It also gives credit for cases that were prevented", right=True),
                    Option(
                        "It covers one week, and a short time gives a lower ratio",
                        "A short time lowers both groups' risks alike, and that cancels.",
                    ),
                ]
            ),
            hints=["Who is in the denominator here, and who was in England?"],
            solution="England's table began at the positive test, a step on the path. This one "
            "counts everyone. The vaccines, the bands and the standard differ as well, so the two "
            "ratios do not rank the two countries.",
        ),
        Question(
            "us_next_adjustment",
            skills.THREE_TESTS,
            1,
            Choice(
                [
                    Option(
                        "Whether they needed a ventilator for COVID-19",
                        "The vaccine may prevent that, so it is a step on the path.",
                    ),
                    Option(
                        "Whether they were reported as ill or dead after a vaccination",
                        "Vaccination and death both put people on it: a common effect.",
                    ),
                    Option("Whether they lived in a care home in 2020", right=True),
                    Option(
                        "All three, since more adjusting is always safer",
                        "Adjusting for a result of vaccination can hide an effect, or invent one.",
                    ),
                ]
            ),
            hints=["Draw the arrows. Which one points at vaccination, and not away from it?"],
            solution="People in care homes were offered the vaccine first, and were frail. That "
            "came before the vaccine, so it passes all three tests.",
        ),
    ]


EXPLAIN = Written(
    "explain_model",
    "The model predicted each person's risk twice, as a quitter and as a smoker, and averaged both "
    "for the same people. That makes the groups alike in what was recorded in 1971, but not in "
    "anything else, such as an illness that made someone quit. The interval is also wide enough "
    "to hold a useful benefit. So the study does not show that quitting is useless, only that it "
    "cannot settle the matter.",
    [
        "Says that the model compares the same people both ways, or balances only what is in it.",
        "Gives a reason why this is no proof: the wide interval, a confounder that was not "
        "recorded, or a formula that may be wrong.",
    ],
)
