"""The warm-up of unit 12."""

from ...authoring import Choice, Mistake, Option, Question, Rate, ranking, skills, text

# The numbers are invented. The clinic's rates are for the young and then the old.
HOSPITAL = ranking.Point(observed=261, expected=225)
CLINIC_RATES, CLINIC_OLD = (5, 60), 0.4


def questions() -> list[Question]:
    """The three problems, in the notebook's order."""
    return [_hospital_gap(), _clinic_rate(), _coffee()]


def _hospital_gap() -> Question:
    return Question(
        "warm_hospital_gap",
        skills.OVERDISPERSION,
        0,
        HOSPITAL.z_score(),
        hints=[
            "This is a z-score. The standard error is the square root of the expected deaths.",
            "Take the expected deaths from the observed, and divide by the standard error.",
        ],
        solution=HOSPITAL.worked_z(),
    )


def _clinic_rate() -> Question:
    young, old = CLINIC_RATES

    def weighted(share: float) -> float:
        return (1 - share) * young + share * old

    key = weighted(CLINIC_OLD)
    line = f"{text(1 - CLINIC_OLD)} × {young} + {CLINIC_OLD} × {old} = {text(key)}"
    mistakes = [
        Mistake(
            "unweighted mean",
            "That gives the two rates the same weight. Weight each by its share of the patients.",
            weighted(0.5),
        ),
        Mistake(
            "weights reversed",
            "You gave the old patients' share to the young patients' rate.",
            weighted(1 - CLINIC_OLD),
        ),
        Mistake("rates added up", "Multiply each rate by its share before you add.", young + old),
        Mistake("old only", "That is the old patients' part. Add the young.", CLINIC_OLD * old),
    ]
    return Question(
        "warm_clinic_rate",
        skills.CRUDE,
        0,
        Rate(key, 1, mistakes=mistakes, sums=[line]),
        hints=[
            "A crude rate is a weighted average of the specific rates.",
            "Multiply each rate by that age group's share of the patients, and add.",
        ],
        solution=f"The crude rate weights each rate by its share: {line} per 1,000.",
    )


def _coffee() -> Question:
    options = [
        Option(
            "Most of the people in the study are smokers",
            "If both groups smoked equally, smoking would raise both rates alike.",
        ),
        Option("Smoking is more common among the coffee drinkers", right=True),
        Option(
            "The coffee drinkers are the larger of the two groups",
            "A rate already allows for the size of its group.",
        ),
    ]
    return Question(
        "warm_coffee",
        skills.CONFOUNDING,
        0,
        Choice(options),
        hints=["A confounder is associated with the outcome. What else is it associated with?"],
        solution="A confounder must be associated with the exposure as well as with the outcome. "
        "Smoking can explain the gap only if the coffee drinkers smoke more than the others.",
    )
