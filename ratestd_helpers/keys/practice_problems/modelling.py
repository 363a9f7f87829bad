"""Practice for unit 12: what to adjust for, and standardizing with a model."""

import numpy as np
import pandas as pd

from ... import figures
from ...authoring import Draws, models, rounded, skills
from ...marking import Choice, Mistake, Option, Question, Rate, Ratio
from .problems import (
    ANSWER,
    ID,
    Problem,
    Skills,
    calculation,
    grid,
    judgement,
    with_options,
    worked,
)

# What is compared and on what; then a confounder, a step on the path and a common effect, each
# with the facts that make it one.
_STUDIES = [
    (
        "night work",
        "diabetes",
        "Schooling. People with less of it more often take night work, and have more diabetes.",
        "Hours of sleep. Night work shortens sleep, and short sleep brings on diabetes.",
        "A visit to the firm's doctor. Night workers are sent there, and so are people with "
        "diabetes.",
    ),
    (
        "a new drug",
        "strokes",
        "Kidney disease. Doctors avoid the drug in patients who have it, and it brings on strokes.",
        "Blood pressure. The drug lowers it, and high pressure brings on strokes.",
        "Dizzy spells. The drug gives some people these, and so does a stroke.",
    ),
    (
        "cycling to work",
        "heart attacks",
        "Age. The young cycle more, and have fewer heart attacks.",
        "Fitness. Cycling builds it, and fit people have fewer heart attacks.",
        "A ride in an ambulance. Falls from bicycles lead to one, and so do heart attacks.",
    ),
    (
        "a damp home",
        "asthma",
        "Income. Poorer families rent damper homes, and live in air that brings on asthma.",
        "Mould. Damp makes it grow, and its spores bring on asthma.",
        "A request to be rehoused. Families ask because of damp, or because of a child's asthma.",
    ),
    (
        "bed nets",
        "malaria",
        "Living by a swamp. People there buy more nets, and meet more mosquitoes.",
        "Mosquito bites. Nets prevent them, and bites carry malaria.",
        "Being on the clinic's list. It names all who fetched a net, and all who had malaria.",
    ),
    (
        "a class in balance",
        "broken hips",
        "Poor sight. It keeps people from joining the class, and makes them trip.",
        "Falls. The class prevents some, and falls break hips.",
        "Knowing the physiotherapist. She teaches the class, and treats every broken hip.",
    ),
]
# Each part's option, its arrows, and what adjusting for it does.
_PARTS = [
    (
        "Adjust for it: it is a confounder",
        "has an arrow to the exposure, and another to the outcome",
        "Adjusting for it makes the comparison fairer.",
    ),
    (
        "Leave it alone: it is a step on the path",
        "has an arrow from the exposure, and another to the outcome",
        "Adjusting for it would hide some of the effect.",
    ),
    (
        "Leave it alone: it is a common effect",
        "has an arrow from the exposure, and another from the outcome",
        "Adjusting for it could make an association where there is none.",
    ),
]


def _confounder_or_not(draws: Draws) -> Problem:
    compared, outcome, *candidates = draws.one_of(_STUDIES)
    part = draws.between(0, len(_PARTS) - 1)
    options = [
        Option(said, right=True)
        if number == part
        else Option(said, f"Such a thing {arrows}. Which way do the arrows run here?")
        for number, (said, arrows, _) in enumerate(_PARTS)
    ]
    choice = Choice(draws.shuffled(options))
    facts = candidates[part]
    asked = (
        f"An invented study wants the whole effect of {compared} on {outcome}. One more thing was "
        f"recorded: {facts[0].lower()}{facts[1:]} What should be done with it?"
    )
    hints = [
        "Draw three boxes, and an arrow from each cause to its effect.",
        f"Is it a cause of {compared}, or a result? Then ask the same about {outcome}.",
    ]
    _, arrows, result = _PARTS[part]
    working = f"The answer is {choice.typed}. It {arrows}. {result}"
    return Problem(
        None,
        with_options(asked, choice),
        Question(ID, skills.THREE_TESTS, 1, {ANSWER: choice}, hints, working),
    )


def _predict_and_average(draws: Draws) -> Problem:
    youngest = draws.between(35, 45)
    others = draws.between(3, 4)
    ages = np.cumsum([youngest, *draws.each_between([(4, 10)] * others)])
    # The older people were treated, so each group's own average misleads.
    is_treated = np.arange(len(ages)) >= draws.between(2, len(ages) - 1)
    odds = np.exp((ages - draws.between(80, 95)) / 14)
    ratio = draws.one_of([0.4, 0.5, 0.6, 0.7, 1.4])
    treated, untreated = (np.round(100 * each / (1 + each), 1) for each in (odds * ratio, odds))
    first, one = models.average(treated, untreated, is_treated.tolist())
    second, other = models.average(untreated, treated, (~is_treated).tolist())
    risks = {"Risk if treated (%)": treated, "Risk if not (%)": untreated}
    people = pd.DataFrame({"Age": ages, "Treated": np.where(is_treated, "Yes", "No"), **risks})
    hints = [
        "Both numbers are about the same people, whatever each was really given.",
        "Add up a whole column, and divide by the number of people in it.",
    ]
    asks = {"my_treated": first, "my_untreated": second}
    return Problem(
        figures.predictions(people, "A model's predictions (invented)", list(risks), gaps=True),
        "Standardize on these people. Find the risk if all were treated, and if none were, in per "
        "cent to one decimal.",
        Question(ID, skills.PREDICT, 1, asks, hints, f"If all: {one}\nIf none: {other}"),
        "my_treated = ...  # If all were treated: per cent\n"
        "my_untreated = ...  # If none were: per cent",
    )


def _saturated_model(draws: Draws) -> Problem:
    treated = 10 * np.array(draws.each_between([(5, 12), (15, 30)]))
    everyone = treated + 10 * np.array(draws.each_between([(40, 70), (8, 20)]))
    deaths = np.array(draws.each_between([(2, 6), (30, 55)]))
    risks = deaths / treated
    rows = zip(everyone, deaths, treated, strict=True)
    predicted = " + ".join(f"{size} × {died} ÷ {own}" for size, died, own in rows)
    risk = worked(
        Rate(everyone @ risks / everyone.sum() * 100, per=100, unit="in per cent"),
        f"({predicted}) ÷ {everyone.sum():,} × 100",
        Mistake(
            "crude risk",
            "That is the average of the treated alone. Give everyone a prediction.",
            deaths.sum() / treated.sum() * 100,
        ),
        Mistake("plain average", "Average the people, and not the rows.", risks.mean() * 100),
    )
    columns = {"Everyone": everyone, "Treated": treated, "Deaths among the treated": deaths}
    return calculation(
        skills.SATURATED,
        "A saturated model predicts everyone's risk as if they had been treated. What is the "
        "average of its predictions, in per cent?",
        {"per cent": risk},
        [
            "In each row, the prediction is the risk of that row's treated people.",
            "Give that risk to everyone in the row. Add up, and divide by all the people.",
        ],
        grid("Five years of a study", "Age", ["40-59", "60-79"], columns),
        remark="This is the direct method, with everyone as the standard.",
    )


def _odds_ratio(draws: Draws) -> Problem:
    people = [10 * n for n in draws.each_between([(12, 25), (26, 45)])]
    dead = [count * draws.between(20, 55) // 100 for count in people]
    first, second = (died / (count - died) for died, count in zip(dead, people, strict=True))
    odds = [f"({died} ÷ ({count} − {died}))" for died, count in zip(dead, people, strict=True)]
    ratio = worked(
        Ratio(first / second, also=[rounded(first, n) / rounded(second, n) for n in (2, 3)]),
        " ÷ ".join(odds),
        Mistake(
            "relative risk",
            "That is the relative risk. Odds divide those who died by those who lived.",
            dead[0] / people[0] / (dead[1] / people[1]),
        ),
        Mistake("upside down", "Put the odds of the treated on top.", second / first),
    )
    asked = (
        f"In ten years, {dead[0]} of {people[0]} treated people died, and {dead[1]} of {people[1]} "
        "others. Find the odds ratio, treated divided by others."
    )
    hints = ["How many lived in each group?", "The odds are those who died ÷ those who lived."]
    return calculation(skills.ODDS, asked, {"a ratio": ratio}, hints)


# Each doubt, what it would take, and what a report says that raises it.
_DOUBTS = {
    "Chance could explain the difference": ("the interval holds 0", ""),
    "A confounder was left out of the model": (
        "a cause of both the exposure and the outcome was not recorded",
        "Frail people seldom join, and frailty was not recorded. ",
    ),
    "The model assumes the wrong pattern": (
        "the formula does not fit the way in which the risk really changes",
        "The model has the risk rise steadily with weight, but it is high in the very thin too. ",
    ),
    "The model adjusts for a step on the path": (
        "something in the model is a result of the exposure",
        "The model includes fitness, measured a year after joining. ",
    ),
}


def _doubting_a_model(draws: Draws) -> Problem:
    case = draws.between(0, len(_DOUBTS) - 1)
    sign, report = list(_DOUBTS.values())[case]
    gap = draws.between(15, 45)
    reach = gap // 2 if case else gap + draws.between(8, 25)
    middle, lower, upper = (
        f"{n / 10:.1f}".replace("-", "−") for n in (-gap, -gap - reach, reach - gap)
    )
    club = draws.one_of(["a walking club", "a swimming class", "a dance group"])
    asked = (
        f"A model compares the ten-year risk of death with and without joining {club}. The "
        f"standardized difference is {middle} percentage points, with a 95% interval from {lower} "
        f"to {upper}. {report}Which doubt does this report itself raise?"
    )
    return judgement(
        draws,
        skills.NOT_PROOF,
        asked,
        {
            name: f"That is when {when}. Does the report say so?"
            for name, (when, _) in _DOUBTS.items()
        },
        case,
        hint="An interval allows for chance alone. Read it, and then what is said of the model.",
        because=f"Here {sign}.",
    )


SKILLS: Skills = {
    "confounder or not": (_confounder_or_not, [skills.THREE_TESTS]),
    "predict and average": (_predict_and_average, [skills.PREDICT]),
    "saturated model": (_saturated_model, [skills.SATURATED]),
    "odds ratio": (_odds_ratio, [skills.ODDS]),
    "doubting a model": (_doubting_a_model, [skills.NOT_PROOF]),
}
