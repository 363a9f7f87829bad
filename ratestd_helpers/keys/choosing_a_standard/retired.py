"""The questions of unit 06 that only the notebooks of earlier releases ask."""

from dataclasses import replace

from ...authoring import Choice, Comparison, Option, Question, skills
from ...data import load
from .lesson import towns_on, unseen_standard


def first_unseen_standard() -> Question:
    """The retired form of that question, on the weights of the provinces' nation."""
    towns = Comparison(load("three_towns"), load("two_provinces", "Nation"))
    brook, crest, solution = towns_on(towns.groups[0].adjusted)
    asks = {"brook_adjusted": brook, "crest_adjusted": crest}
    return replace(
        unseen_standard(), id="unseen_standard", asks=asks, solution=solution, number="6"
    )


def questions() -> list[Question]:
    return [
        Question(
            "syphilis_standard",
            skills.WHICH_STANDARD,
            1,
            Choice(
                [
                    Option(
                        "North Carolina's population, which is the closest",
                        "That would do for comparing the counties. The other states' rates have "
                        "other weights.",
                    ),
                    Option(
                        "Each county's own population, which is the truest",
                        "On its own weights, a county's adjusted rate is its crude rate.",
                    ),
                    Option("The nation's population, which is the most used", right=True),
                    Option(
                        "A world population, which is the most general",
                        "It serves only if the rates that you compare with use it too.",
                    ),
                ]
            ),
            hints=["Which rates are to be set side by side?"],
            solution="Rates compare only on one standard, so use the one that the other reports "
            "use. For the counties alone, the state's would have been as good.",
            number="14",
        ),
        Question(
            "many_confounders",
            skills.SPREADSHEET,
            1,
            Choice(
                [
                    Option(
                        "Standardize, on a much larger standard",
                        "Its size cancels out, and the study's own strata stay empty.",
                    ),
                    Option("Fit one equation that holds all ten", right=True),
                    Option(
                        "Standardize, and put 0 for each empty stratum",
                        "A stratum with nobody in it has no rate. A 0 would pull the result down.",
                    ),
                    Option(
                        "Standardize for each in turn, and take the mean",
                        "Each of those rates is still confounded by all the rest.",
                    ),
                ]
            ),
            hints=["Count the strata: 2 × 2 × 2 and so on. How many people would each hold?"],
            solution=f"Ten confounders of two classes make {2**10:,} strata, most of them empty. "
            "A regression model does not need a rate for each.",
            number="18",
        ),
    ]
