"""The post-test's retakes. Each situation tests what the UMAP unit's question tests."""

from collections.abc import Sequence
from dataclasses import replace

from ...authoring import Choice, Choices, Follow, Option, Paper, Question, TrueFalse
from .parallel import Situation, Situations, cases

ALL = "Choose all that apply."
SIZE = "A rate already allows for the size of a group."
SHARES = "Only the standard's shares matter. Its size cancels out."
ONE_STANDARD = "Only rates on the same standard can be compared."
NO_RECORD = "An adjusted rate is a constructed number. The crude rate records what happened."


def situations(paper: Paper) -> Situations:
    """The other ways to ask each choice question. `paper` is set on the retake's own tables."""
    own = {question.id: question for question in paper.questions}
    return {
        "test_1a": _conditions(),
        "test_1b": _whether_they_hold(),
        "test_1c": _one_number(),
        "test_1d": _own_strata(own["test_1d"]),
        "test_2a": _which_standard(),
        "test_2b": _about_a_standard(),
        "test_2c": _about_an_adjusted_rate(),
        "test_3c": _own_communities(own["test_3c"]),
        "test_3d": _either_way(
            own["test_3d"],
            "Work out the two crude rates. True or false? Someone who saw only those would blame "
            "the wrong community for the higher death rate, like for like.",
            "Work out the two crude rates. True or false? The community with the lower crude rate "
            "also has the lower adjusted rate.",
        ),
        "test_4a": _confounders(),
        "test_4c": _either_way(
            own["test_4c"],
            "True or false? To judge by that count, two people who chose different standards "
            "would have to agree on which group is higher.",
            "True or false? To judge by that count, one standard could put the younger mothers "
            "higher, and another the older.",
        ),
        "test_5a": _inputs(),
        "test_6a": _own_mothers(own["test_6a"]),
        "test_6b": _own_gap(own["test_6b"]),
        "test_6c": _doubts(),
    }


def _several(wording: str, right: Sequence[str], wrong: dict[str, str], why: str) -> Situation:
    """A situation with several right options. `wrong` has each wrong one's explanation."""
    options = [Option(text, right=True) for text in right]
    return Situation(wording, Choices([*options, *map(Option, wrong, wrong.values())]), why)


def _reworded(question: Question, wording: str, *texts: str) -> Situation:
    """A question on the retake's own numbers. Each text stands for the option in its place."""
    kind = question.asks
    assert isinstance(kind, Choice) and kind.follows
    new = {option.text: text for option, text in zip(kind.options, texts, strict=True)}
    step = kind.follows.step
    options = [replace(option, text=new[option.text]) for option in kind.options]

    def reworded_step(*own: float) -> str:
        text: str = step(*own)
        return new.get(text, text)

    follows = Follow(kind.follows.names, reworded_step)
    return Situation(wording, Choice(options, follows=follows), question.solution)


def _either_way(question: Question, same: str, opposite: str) -> list[Situation]:
    """A statement that is true where the published one is, and one that is then false."""
    kind = question.asks
    assert isinstance(kind, TrueFalse)
    denied = replace(kind, key=not kind.key)
    if follows := kind.follows:
        denied = replace(denied, follows=Follow(follows.names, lambda *own: not follows.step(*own)))
    return [
        Situation(same, kind, question.solution),
        Situation(opposite, denied, question.solution),
    ]


def _conditions() -> list[Situation]:
    crude = "Equal crude rates can hide a real difference, so the size of their gap is no guide."
    borrowed = "Adjusting in this way needs each group's rates, and nobody else's."
    asked = "Pick out the four facts that, together, call for adjusting."
    why = "Groups are compared, on a rate or a proportion; one overall number is wanted; and {} "
    why += "is a confounder."
    return [
        _several(
            f"A health board is looking at infections after surgery. {asked}",
            [
                "It is setting one hospital against another",
                "It measures infections per 100 operations",
                "It wants a single number for each hospital",
                "Emergencies are riskier, and one hospital takes more",
            ],
            {
                "The hospitals do about as many operations as each other": SIZE,
                "One hospital's crude rate is double the other's": crude,
                "It knows the nation's infection rates": borrowed,
            },
            why.format("urgency"),
        ),
        _several(
            f"An insurer is looking at road accidents. {asked}",
            [
                "It is comparing the drivers of three cities",
                "It counts crashes per 1,000 drivers a year",
                "It wants one number for each city",
                "New drivers crash more, and their share differs by city",
            ],
            {
                "One city has ten times the drivers of another": SIZE,
                "The cities' crude rates lie far apart": crude,
                "The crash rates of the whole country are known": borrowed,
            },
            why.format("experience"),
        ),
        _several(
            f"A dentist is looking at tooth decay in children. {asked}",
            [
                "She is comparing two schools",
                "She records the share of pupils with decay",
                "She wants to describe each school by one number",
                "Decay rises with age, and one school's pupils are older",
            ],
            {
                "Each school has about the same number of pupils": SIZE,
                "Decay is clearly more common in one school overall": crude,
                "A national survey gives the rate of decay at each age": borrowed,
            },
            why.format("age"),
        ),
    ]


def _whether_they_hold() -> list[Situation]:
    asked = "Do all four conditions for adjusting hold, and why?"
    return cases(
        [
            Option(
                "No: the groups are alike in that factor", "Look again at the groups' composition."
            ),
            Option(
                "No: the rate does not change with that factor",
                "Look again at how the rate changes with the factor.",
            ),
            Option(
                "No: adjusting would not give what was asked for",
                "Look again at what has been asked for.",
            ),
            Option(
                "Yes: nothing that adjusting calls for is missing",
                "One of the four conditions fails. Try each in turn.",
            ),
        ],
        (
            "Two care homes each want one rate of falls. Falls rise steeply with age. The homes "
            f"have the same share of their residents at each age. {asked}",
            0,
            "Age is associated with falls, but is spread alike in both, so it cannot confound.",
        ),
        (
            "Two factories each want one rate of injuries. One has far more night workers. Night "
            f"and day workers are injured at the same rate. {asked}",
            1,
            "The shift is spread differently, but is not associated with injuries.",
        ),
        (
            "Asthma is most common in the young, and one of two towns is much younger. A nurse "
            f"asks how the towns compare at each separate age. {asked}",
            2,
            "Age would confound an overall rate, but she wants the specific rates themselves.",
        ),
    )


def _one_number() -> list[Situation]:
    asked = "Is it fair to describe each by one number?"
    return cases(
        [
            Option(
                "No: it would hide a real pattern",
                "That is the danger where the specific rates clearly cross. Do they?",
            ),
            Option(
                "Yes, but only after adjusting",
                "For that, the strata must point the same way, and the groups must differ in "
                "composition. Check both.",
            ),
            Option(
                "Yes, even without adjusting",
                "Crude rates are fair only where the groups have the same composition.",
            ),
            Option(
                "Yes, but only if a stratum is left out",
                "Leaving out a stratum hides evidence. It never makes a summary fair.",
            ),
        ],
        (
            "Port is a much older town than Hill. Its death rate is double Hill's among the "
            f"young, and half Hill's among the old. The counts are large. {asked}",
            0,
            "The specific rates clearly cross, so any one number hides the pattern.",
        ),
        (
            "One of two clinics sees far more severe cases. Its rate of relapse is a little lower "
            f"than the other's in mild, moderate and severe cases alike. {asked}",
            1,
            "The differences run one way, so one number will do. Severity confounds, so adjust.",
        ),
        (
            "Two regiments have the same share of soldiers in each age group. One has the higher "
            f"rate of injury at every age. {asked}",
            2,
            "The differences run one way, and the crude rates already have the same weights.",
        ),
    )


def _own_strata(question: Question) -> list[Situation]:
    """Ways to ask which community is the higher at every age, on the retake's table."""
    assert isinstance(question.asks, Choice)
    a_is_higher = question.asks.options[3].right
    by_row = "Compare the two rates in each row."

    # No option says what to look for in the table, since that would answer 1c and 4c.
    def situation(wording: str, if_a: str, if_b: str, no: str) -> Situation:
        options = [
            Option(if_a, "" if a_is_higher else by_row, a_is_higher),
            Option(if_b, by_row if a_is_higher else "", not a_is_higher),
            Option(f"{no}: their specific rates show it", by_row),
            Option(
                f"{no}: their age structures are not the same",
                "Adjusting gives both the same structure. Look at the rates.",
            ),
            Option(
                f"{no}: their crude rates are not the same",
                "The crude rates are what confounding distorts, so they are no guide.",
            ),
        ]
        return Situation(
            f"Go back to the table of A and B. {wording}", Choice(options), question.solution
        )

    return [
        situation(
            "Could the choice of standard decide which comes out higher?",
            "No: A's rate would always be higher",
            "No: B's rate would always be higher",
            "Yes",
        ),
        situation(
            "Would one adjusted rate for each give the right ranking for people of any age?",
            "Yes: people do better in B",
            "Yes: people do better in A",
            "No",
        ),
        situation(
            "A critic says that one adjusted rate for each would mislead. Is he right?",
            "No: it would rightly put B below A",
            "No: it would rightly put A below B",
            "Yes",
        ),
    ]


def _which_standard() -> list[Situation]:
    purpose = "Check both its place and its time against what the rates are for."
    texts = [
        "The two pooled, this year",
        "The two pooled, twenty years ago",
        "The whole world, this year",
        "The whole world, twenty years ago",
    ]
    return cases(
        [Option(text, purpose) for text in texts],
        (
            "You are adjusting this year's rates for two islands, and want a standard as close to "
            "them as can be. Which is it?",
            0,
            "The islands themselves, in the same year, are closest in both place and time.",
        ),
        (
            "Twenty years ago, a report adjusted two cities' rates to their joint population. You "
            "want to set this year's rates beside those. Which standard do you need?",
            1,
            "Rates can be compared only on one standard, so take the old report's.",
        ),
        (
            "You are adjusting this year's rates for two provinces. Which of these standards is "
            "close to them in time, but far from them in place?",
            2,
            "The world this year shares their time, and is much wider than their place.",
        ),
    )


def _about_a_standard() -> list[Situation]:
    unused = "The standard lends only its age structure. Its own rates are never used."
    return [
        _several(
            "You have adjusted two towns' death rates for age, on the nation as the standard. "
            f"Which of these could change the adjusted rates? {ALL}",
            ["Taking a standard with more old people", "Finding more deaths in one of the towns"],
            {
                "Doubling every count in the standard": SHARES,
                "Finding that the nation's death rates were wrong": unused,
                "Scaling the standard to a million people": SHARES,
            },
            "An adjusted rate rests on the town's own rates and the standard's shares alone.",
        ),
        _several(
            f"A colleague is choosing a standard for two counties. Which plans are sound? {ALL}",
            [
                "Adding the two counties together",
                "Using their state, whose death rates are unknown",
                "Using the standard of a report that she will quote",
            ],
            {
                "Using each county's own people for its own rate": "That gives back the crude "
                "rates. Both counties need the same weights.",
                "Trying several, and keeping the one with the widest gap": "Choose for a reason "
                "that does not depend on the result.",
            },
            "Any one age structure will serve for both, if it is chosen for closeness or for "
            "comparing, and not for its result.",
        ),
        _several(
            "Two hospitals' death rates are adjusted for age, on all the region's patients. What "
            f"does that standard do? {ALL}",
            ["It gives both hospitals the same weights", "It decides how much each age counts"],
            {
                "It supplies the death rate at each age": unused,
                "It corrects for one hospital being larger": SIZE,
                "It removes every other difference between the patients": "It deals only with the "
                "factor that the strata are made from.",
            },
            "The standard lends one age structure to both hospitals, and nothing else.",
        ),
    ]


def _about_an_adjusted_rate() -> list[Situation]:
    return [
        _several(
            "An invented town has a crude death rate of 14 per 1,000. Adjusted for age on the "
            f"nation, it has 9. What follows? {ALL}",
            [
                "With the nation's ages, it would have had 9 deaths per 1,000",
                "It really had 14 funerals for every 1,000 of its people",
            ],
            {
                "With the nation's death rates, it would have had 9 per 1,000": "Adjusting keeps "
                "the town's own rates, and replaces its age structure.",
                "The rate of 14 was an error, and the real one is 9": NO_RECORD,
            },
            "The crude rate is what happened. The adjusted rate is the town's own rates on the "
            "nation's age structure.",
        ),
        _several(
            "On one standard, the age-adjusted death rates of two invented regions are 8 per "
            f"1,000 in the North and 6 in the South. What follows? {ALL}",
            [
                "With the standard's ages in both, the North would have more deaths",
                "On another standard, both rates could be different",
            ],
            {
                "The North must also have the higher crude rate": "The crude rates have each "
                "region's own weights, so either may be the higher.",
                "The South is below a region with 7 on another standard": ONE_STANDARD,
            },
            "The two rates say what would happen on that one age structure, and on no other.",
        ),
        _several(
            "A county publishes its age-adjusted rate of stroke every year, always on the same "
            f"standard. What is this year's rate good for? {ALL}",
            [
                "Seeing whether strokes, age for age, have changed since last year",
                "Comparing with a neighbour that uses that standard",
            ],
            {
                "Working out how many strokes its hospitals treated": NO_RECORD,
                "Comparing with a country that has a standard of its own": ONE_STANDARD,
            },
            "An adjusted rate is made for comparing with others on its standard. It counts nobody.",
        ),
    ]


def _own_communities(question: Question) -> list[Situation]:
    """Ways to ask which community has the higher adjusted rate."""
    return [
        _reworded(
            question,
            "Once age is allowed for, where is the death rate **lower**?",
            "In B",
            "In A",
            "It is about the same in both",
        ),
        _reworded(
            question,
            "Like for like in age, which community would have **more** deaths per 1,000?",
            "A would",
            "B would",
            "They would have about as many",
        ),
        _reworded(
            question,
            "A grant will go to the community that does **better**, age for age. Which gets it?",
            "It goes to B",
            "It goes to A",
            "They are too close to choose",
        ),
    ]


def _confounders() -> list[Situation]:
    def situation(wording: str, right: str, groups: str, outcome: str, size: str) -> Situation:
        options = [
            Option(right, right=True),
            Option(groups, "That defines the groups that are compared."),
            Option(outcome, "That is the outcome."),
            Option(size, SIZE),
        ]
        why = f"{right} is associated with the outcome, and is spread differently in the groups."
        asked = f"The first study is invented. {wording} What may confound the comparison?"
        return Situation(asked, Choice(options), why)

    return [
        situation(
            "It compares the rate of stillbirth at first and at later births. Later births are "
            "more numerous, and their mothers are older. The rate rises with age.",
            "The mother's age",
            "Birth order",
            "Stillbirth",
            "The number of births",
        ),
        situation(
            "It compares the rate of low birth weight in a city and in the country. The city has "
            "more births, and a larger share of twins, who are often small.",
            "Being a twin",
            "Living in the city",
            "Low birth weight",
            "The number of births",
        ),
        situation(
            "It compares the rate of caesareans in two hospitals. The larger one has a greater "
            "share of breech babies, who more often need a caesarean.",
            "The baby's position",
            "The hospital",
            "Having a caesarean",
            "The hospital's size",
        ),
    ]


def _inputs() -> list[Situation]:
    def situation(wording: str, right: Sequence[str], *wrong: str) -> Situation:
        whys = [
            "The standard lends only its counts. The rates are the groups' own.",
            "Those are the weights that adjusting replaces. With the rates known, they go unused.",
            "The crude rate has the old weights built into it. The worksheet never uses it.",
        ]
        return _several(
            f"{wording} Which of these go into the worksheet? {ALL}",
            right,
            dict(zip(wrong, whys, strict=True)),
            "It takes the groups' rates in each stratum, and the standard's count in each.",
        )

    return [
        situation(
            "Suppose that you were adjusting two mines' injury rates for age, on all miners.",
            ["Each mine's injury rate at each age", "The number of all miners at each age"],
            "The injury rate of all miners at each age",
            "The number in each mine at each age",
            "Each mine's injury rate across all ages",
        ),
        situation(
            "Suppose that you were adjusting a ward's death rate for severity, on the region.",
            ["The ward's death rates, by severity", "The region's patients, by severity"],
            "The region's death rates, by severity",
            "The ward's patients, by severity",
            "The ward's overall death rate",
        ),
        situation(
            "Suppose that you were adjusting Chile's rate of diabetes for age, on the world.",
            [
                "How common diabetes is in Chile, age by age",
                "How many people the world has, by age",
            ],
            "How common diabetes is in the world, age by age",
            "How many people Chile has, by age",
            "How common diabetes is in Chile as a whole",
        ),
    ]


def _own_mothers(question: Question) -> list[Situation]:
    """Ways to ask which group of mothers has the higher adjusted rate."""
    return [
        _reworded(
            question,
            "On this standard, which group has the **lower** adjusted rate?",
            "The younger mothers",
            "The older mothers",
            "The rates are about the same",
        ),
        _reworded(
            question,
            "By your adjusted rates, which group would have **more** cases in 100,000 births?",
            "Those aged 20-24",
            "Those under 20",
            "They would have about as many",
        ),
        _reworded(
            question,
            "With birth order allowed for on this standard, how does the younger mothers' rate "
            "compare with the older mothers'?",
            "It is clearly lower",
            "It is clearly higher",
            "It is much the same",
        ),
    ]


def _own_gap(question: Question) -> list[Situation]:
    """Ways to ask what adjusting did to the gap between the mothers."""
    return [
        _reworded(
            question,
            "Set these beside your adjusted rates. What had the groups' own weights done?",
            "They had made the gap look wider",
            "They had hidden a gap altogether",
            "They had made a gap where there is none",
            "They had put the other group clearly ahead",
        ),
        _reworded(
            question,
            "A reader has seen only these crude rates. What would your adjusted rates tell her?",
            "The gap that she saw is there, but is smaller",
            "She saw next to no gap, but there is one",
            "The gap that she saw is not there at all",
            "The clear gap that she saw runs the other way",
        ),
        _reworded(
            question,
            "Which of these describes the two groups, before and after adjusting?",
            "Clearly apart before, and closer in the same order after",
            "Nearly equal before, and clearly apart after",
            "Clearly apart before, and nearly equal after",
            "Clearly apart before, and in the opposite order after",
        ),
    ]


def _doubts() -> list[Situation]:
    asked = f"What gives good reason to doubt its comparison of the adjusted rates? {ALL}"
    large = "Those counts are large enough to give steady rates."
    return [
        _several(
            "Last, another study. It adjusts one region's rate to the nation, and the other's to "
            "the world. One region is twice as large, and is the higher at every age. At the "
            f"most heavily weighted age, the other has 2 cases. {asked}",
            ["The regions were given different weights", "A rate that counts for much is unsteady"],
            {
                "One region has twice the people": SIZE,
                "The regions' specific rates cross": "One region is the higher at every age.",
            },
            "The standards differ, and a heavy weight falls on a rate from 2 cases.",
        ),
        _several(
            "Last, another study. It adjusts two trades' rates of lung disease for age, on one "
            "standard. Welders are well above bakers when young, and well below when old. Far "
            f"more welders smoke. Each rate rests on hundreds of cases. {asked}",
            ["The standard could decide the ranking", "A second confounder is left in"],
            {
                "Chance could easily have made the specific rates": large,
                "Welders and bakers have different weights": "Both have the one standard's.",
            },
            "The specific rates cross, and adjusting for age does nothing about smoking.",
        ),
        _several(
            "Last, another study. It adjusts two hospitals' death rates for age, on the two "
            "pooled. The older patients go to one, and so do the sickest of every age. Each "
            f"rate rests on 3 or 4 deaths, and that hospital is always the higher. {asked}",
            ["Severity has not been allowed for", "A death or two could change the result"],
            {
                "One hospital's patients are older": "That is what the adjusting allows for.",
                "The standard is made of the hospitals themselves": "The two pooled are a sound "
                "standard, and the same for both.",
            },
            "Severity still confounds, and every rate rests on very few deaths.",
        ),
    ]
