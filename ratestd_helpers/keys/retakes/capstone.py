"""The capstone's retakes. Most keep a question's options, in a case where another is right."""

from dataclasses import replace

from ...authoring import Choice, Option, Paper, skills
from .parallel import Situation, Situations, cases


def situations(paper: Paper) -> Situations:
    """The other ways to ask each choice question. `paper` is set on the retake's own tables."""
    options = {
        question.id: question.asks.options
        for question in paper.questions
        if isinstance(question.asks, Choice)
    }
    shared = {name: cases(options[name], *told) for name, told in _CASES.items()}
    for name, taught in _TAUGHT.items():
        shared[name] = [replace(s, skill=t) for s, t in zip(shared[name], taught, strict=True)]
    return shared | {"denmark_2d": _what_a_standard_can_change(), "denmark_4d": _intervals()}


_ADD_UP = "What would you have?"
_DO = "What should you do with that row?"
_WHY = "What best explains that?"
_STANDARD = "Which standard do you need?"
_DOUBT = "What is the likeliest source of error?"
_MEASURE = "Which measure serves best?"
_METHOD = "What should you work out?"
_FLAW = "What is wrong with that?"
_REFERENCE = "What does the new reference do to the SMR?"
_CLAIM = "What is the fault in that claim?"

# What to reread after each case, where the cases of one question rest on different sections.
_TAUGHT = {
    "denmark_1b": [skills.REPORTING, skills.FILES, skills.FILES],
    "denmark_3d": [skills.INTERVAL, skills.LIMITS, skills.LIMITS],
    "denmark_3e": [skills.TWO_SMRS, skills.CROSSING, skills.REPORTING],
    "denmark_4a": [skills.TWO_SMRS, skills.MEANING, skills.REFERENCE_RATES],
    "denmark_4e": [skills.REFERENCE, skills.CHANCE, skills.PERSON_YEARS],
    "denmark_5a": [skills.OTHER_STANDARD, skills.MEANING, skills.CROSSING],
}
_CASES = {
    "denmark_1a": [
        (
            "Suppose that you added up one year's deaths in the tidy table's rows that say "
            f"Female or Male. {_ADD_UP}",
            0,
            "Each death is in one sex and one age group, and the totals of the ages have gone.",
        ),
        (
            "Suppose that you added up one year's deaths in the tidy table's rows for both sexes "
            f"together whose age is a range with two ends, such as 85-89. {_ADD_UP}",
            1,
            "That leaves out the rows for under 1 and for 90 and over, and their deaths.",
        ),
        (
            "Suppose that you opened the file itself in a spreadsheet, with its rows that total "
            f"the ages, and added up one year's deaths in every row. {_ADD_UP}",
            3,
            "Each death is under its own sex and under both, and in each it is in the total too.",
        ),
    ],
    "denmark_1b": [
        (
            f"In another country's file, the row for girls aged 5-9 has 0 deaths. {_DO}",
            0,
            "No deaths is a result. The stratum keeps its weight, with a rate of 0.",
        ),
        (
            "In another country's file, a row called 0-14 follows the rows for 0-4, 5-9 and "
            f"10-14. {_DO}",
            1,
            "It is the total of the three rows above it, so its deaths would count twice.",
        ),
        (
            "In another country's file, a row called 9-May stands between those for ages 0-4 and "
            f"10-14. {_DO}",
            2,
            "A spreadsheet took the ages 5-9 for a date. The row's numbers are sound.",
        ),
    ],
    "denmark_2c": [
        (
            "In another country, the crude death rate rose by a fifth. The rate at each age "
            f"stayed just as it was. {_WHY}",
            0,
            "With the specific rates fixed, only the weights can have moved the crude rate.",
        ),
        (
            "In another country, the crude death rate fell by a fifth. So did the rate at every "
            f"age. {_WHY}",
            1,
            "The fall in the specific rates is the whole of the crude fall, so age added nothing.",
        ),
        (
            "In another country, the crude death rate stayed level. The age-adjusted rate rose by "
            f"a fifth. {_WHY}",
            3,
            "The specific rates rose, so weight moved to the young to keep the crude rate level.",
        ),
    ],
    "denmark_3b": [
        (
            "A colleague wants to set Denmark beside countries on every continent, whose rates are "
            f"on the present world standard. {_STANDARD}",
            1,
            "Rates can be compared only on one standard, and the present world one is who2000.",
        ),
        (
            "A colleague wants to set Denmark beside the adjusted rates that Texas published last "
            f"year, on its own country's standard. {_STANDARD}",
            2,
            "Rates can be compared only on one standard, and the present US one is us2000.",
        ),
        (
            "A colleague wants to set Denmark beside the adjusted rates in a European atlas that "
            f"was printed in 1995. {_STANDARD}",
            3,
            "The atlas came before the standard of 2013, so it needs the earlier one, esp1976.",
        ),
    ],
    "denmark_3d": [
        (
            "Another country's adjusted death rate jumps by a fifth, with a narrow interval, in "
            f"the year when reporting a death becomes compulsory. {_DOUBT}",
            1,
            "More of the deaths were recorded. An interval knows nothing of those it lacks.",
        ),
        (
            "Coffee drinkers have twice the age-adjusted rate of lung cancer, with a narrow "
            f"interval. Far more of them smoke. {_DOUBT}",
            2,
            "Smoking confounds the comparison. Neither adjusting for age nor an interval helps.",
        ),
        (
            "A retirement town has a high adjusted death rate, with a narrow interval. The strata "
            f"were under 60, and 60 or over. Many there are over 85. {_DOUBT}",
            3,
            "Within so wide a band the town's people are still older: residual confounding.",
        ),
    ],
    "denmark_3e": [
        (
            "The minister wants to rank Denmark's five large regions by their mortality, with "
            f"one number for each. {_MEASURE}",
            1,
            "Direct rates on one standard share their weights, so all can be compared.",
        ),
        (
            f"The minister asks whether the young have gained as much as the old. {_MEASURE}",
            2,
            "Any summary hides how the change differs by age.",
        ),
        (
            "The minister asks whether one small island, with a dozen deaths, has more than its "
            f"ages would lead her to expect. {_MEASURE}",
            3,
            "An SMR compares one group with the nation, and needs no steady rate at each age.",
        ),
    ],
    "denmark_4a": [
        (
            "A newspaper wants to rank ten cities by mortality, age for age. Each has "
            f"thousands of deaths, known by age, and their age structures differ. {_METHOD}",
            0,
            "The specific rates are steady, and only direct rates give all ten the same weights.",
        ),
        (
            "A teacher asks what share of all Danes died last year, whatever "
            f"their ages. {_METHOD}",
            1,
            "He asks what happened, and compares nothing, so there is nothing to adjust.",
        ),
        (
            "A prison asks whether its 25 deaths are many, age for age. It knows the ages of its "
            f"inmates, but not of those who died. You have the nation's rates by age. {_METHOD}",
            2,
            "The indirect method needs only the people at each age, and the total of the deaths.",
        ),
    ],
    "denmark_4e": [
        (
            "A mine has an SMR of 0.85 against the nation, with limits of 0.80 and 0.90. Its "
            f"owner says that mining must be good for the health. {_FLAW}",
            1,
            "The nation includes people too ill to work. This is the healthy worker effect.",
        ),
        (
            "A village has 3 deaths from leukaemia, where 1.5 were expected. A newspaper says "
            f"that its true rate is proved to be double. {_FLAW}",
            2,
            "A count of 3 has a standard error of more than half of it, so the interval holds 1.",
        ),
        (
            "A town's 2,500 deaths in five years are divided by the 500 that its people would "
            f"have in one year, at the nation's rates. A blog reports an SMR of 5. {_FLAW}",
            3,
            "Five years of deaths need five years at risk. That makes the SMR 1.",
        ),
    ],
    "denmark_4f": [
        (
            "A factory's SMR was worked out against the nation. A critic works it out against "
            f"other workers, whose rates are lower at every age. {_REFERENCE}",
            0,
            "Lower reference rates give fewer expected deaths, and so a higher SMR.",
        ),
        (
            "A town's SMR was worked out against its county. A critic takes the nation instead, "
            f"which is far older but has the same rate at each age. {_REFERENCE}",
            2,
            "Only the reference's rates are used. Its age structure plays no part.",
        ),
        (
            "A town's SMR was worked out against the nation. A critic takes a province whose "
            f"rates are higher in the young, and lower in the old. {_REFERENCE}",
            3,
            "The expected deaths rise in some strata and fall in others. The town's ages decide.",
        ),
    ],
    "denmark_5a": [
        (
            "Her adviser drafts this: “Our adjusted rate is below the one that Japan publishes on "
            f"its own standard, so we are the healthier.” {_CLAIM}",
            0,
            "Each standard gives a rate of its own, so the two cannot be compared.",
        ),
        (
            "Her adviser drafts this: “The adjusted rate has fallen, so we shall need fewer "
            f"hospice beds than we did.” {_CLAIM}",
            1,
            "Beds are filled by real people. An older country can have more deaths at lower rates.",
        ),
        (
            "Her adviser drafts this: “The adjusted rate has fallen, so we know that the rate has "
            f"fallen for Danes of every age.” {_CLAIM}",
            2,
            "An average can fall while some of its parts rise. Only the specific rates can tell.",
        ),
    ],
}


def _what_a_standard_can_change() -> list[Situation]:
    asked = "You compare its two years by the ratio of their adjusted rates. What could another "
    asked += "standard do?"
    return cases(
        [
            Option(
                "Move the ratio, but never across 1",
                "That is so where all ages moved one way, by different ratios.",
            ),
            Option(
                "Move the ratio, even to the other side of 1",
                "The direction can change only if the specific rates cross.",
            ),
            Option(
                "Move both rates, and leave the ratio as it is",
                "The ratio is fixed only if it is the same at every age.",
            ),
            Option(
                "Leave both rates and the ratio as they are",
                "The rates differ by age, so their weighted average moves with the weights.",
            ),
        ],
        (
            "In another country, the death rate halved in the young and fell by a tenth at every "
            f"other age. {asked}",
            0,
            "Every age fell, so every weighted average falls. How far depends on the weights.",
        ),
        (
            f"In another country, the death rate rose in the young and fell in the old. {asked}",
            1,
            "The rates cross, so one standard could show a rise, and another a fall.",
        ),
        (
            f"In another country, the death rate fell by just a quarter at every age. {asked}",
            2,
            "The ratio is the same at every age, and so it is on any weights.",
        ),
    )


def _intervals() -> list[Situation]:
    def told(smr: float, lower: float, upper: float) -> str:
        return (
            f"Suppose that another country's children had an SMR of {smr:.2f}, with limits of "
            f"{lower:.2f} and {upper:.2f}. What would you say of their true rate?"
        )

    return cases(
        [
            Option("It is clearly below the reference's", "Then the upper limit would be under 1."),
            Option("It is clearly above the reference's", "Then the lower limit would be above 1."),
            Option(
                "It is shown to be close to the reference's",
                "That takes a narrow interval around 1.",
            ),
            Option(
                "It could be well below or well above",
                "That takes a wide interval, with 1 far inside it.",
            ),
        ],
        (told(0.75, 0.62, 0.90), 0, "The whole interval lies below 1."),
        (told(1.25, 1.08, 1.44), 1, "The whole interval lies above 1."),
        (told(1.01, 0.98, 1.04), 2, "The interval holds 1, and nothing far from it."),
        (told(1.40, 0.56, 2.88), 3, "The interval holds 1, and much on either side of it."),
    )
