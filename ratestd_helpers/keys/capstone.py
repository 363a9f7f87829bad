"""Unit 09: a test of judgement on real data. The learner is marked on the standard they name."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from ..authoring import (
    PUBLISHED,
    Branching,
    Choice,
    Draws,
    Follow,
    Kind,
    Mistake,
    Number,
    Option,
    Paper,
    Pick,
    Question,
    Rate,
    Ratio,
    Study,
    Tables,
    Written,
    each_rounded,
    indirect,
    personal_tables,
    rounded,
    skills,
    text,
)
from ..data import STANDARDS, load
from ..rates import crude_rate, direct_rate, rate_ratio, specific_rates

UNIT = "09-capstone"
PASS_MARK = 72  # nine tenths of the automatic points
PICK = "my_standard"
MODEL_STANDARD = "esp2013"
OLDEST = ["80-84", "85-89", "90+"]  # their share grew in every period, unlike that of 65+
CHILDREN = {"<1": "infants_expected", "1-4": "toddlers_expected", "5-9": "pupils_expected"}
REFERENCE_YEARS = 10
PUBLISHED_PERIOD = ("Female", 1974, 2012)
PER = 100_000


def tables(version: str) -> Tables:
    """The sex and the two years that a version is set on, and their rows."""
    if version == PUBLISHED:
        sex, first, last = PUBLISHED_PERIOD
    else:
        sex, first, last = Draws(UNIT, version).one_of(personal_tables.DANISH_PERIODS)
    denmark = load("denmark_mortality")
    ends = denmark[(denmark["sex"] == sex) & denmark["year"].isin([first, last])]
    return {
        "task": pd.DataFrame({"sex": [sex], "first_year": [first], "last_year": [last]}),
        "two_years": ends.reset_index(drop=True),
    }


@dataclass(frozen=True)
class Analysis:
    """The results that the keys are taken from, for one sex and two years."""

    sex: str
    first: int
    last: int
    ends: pd.DataFrame

    @cached_property
    def rates(self) -> pd.DataFrame:
        by_age = specific_rates(self.ends, by="year")
        return by_age.pivot(index="age", columns="year", values="rate")

    @cached_property
    def crude(self) -> pd.Series:
        return crude_rate(self.ends, "year").set_index("year")["rate"]

    @cached_property
    def adjusted(self) -> dict[str, pd.Series]:
        return {
            name: direct_rate(self.ends, name, by="year", ci="none").set_index("year")["rate"]
            for name in STANDARDS
        }

    @cached_property
    def children(self) -> Study:
        """The last year's children, against those of the years before it."""
        denmark = load("denmark_mortality")
        young = denmark[(denmark["sex"] == self.sex) & denmark["age"].isin(list(CHILDREN))]
        before = young[young["year"].between(self.last - REFERENCE_YEARS, self.last - 1)]
        reference = before.groupby("age", as_index=False, sort=False)[["events", "at_risk"]].sum()
        now = young[young["year"] == self.last]
        return Study(now[["age", "at_risk"]], reference, observed=float(now["events"].sum()))


def paper(given: Tables) -> Paper:
    """The test's questions, set on these tables."""
    sex, first, last = given["task"].iloc[0]
    task = Analysis(sex, int(first), int(last), given["two_years"])
    questions = [
        *_the_file(),
        *_the_totals(task),
        *_the_strata(task),
        *_adjusting(task),
        *_the_smr(task.children),
        *_reading_an_smr(task.children),
        _the_claim(),
    ]
    return Paper(UNIT, questions, _writing(task), PASS_MARK)


def _choice(right: int, options: dict[str, str], follows: Follow | None = None) -> Choice:
    """Make a choice from each option's text and explanation, and the right one's place.

    Every option has an explanation, since on a retake another one is right.
    """
    return Choice(
        [Option(said, why, n == right) for n, (said, why) in enumerate(options.items())],
        follows=follows,
    )


def _the_file() -> list[Question]:
    """Questions on the totals and the withheld counts in the file."""
    totals = {
        "Each of the year's deaths, once": "Then no row that you added would overlap another, and "
        "none would be missing. Check both.",
        "Only some of the year's deaths": "Then a sex or an age group would be left out. Is one?",
        "Each of the year's deaths, twice": "Then just one kind of total would be added to its "
        "parts. Count the kinds.",
        "Each of the year's deaths, four times": "Then the totals of both the sexes and the ages "
        "would be added to their parts. Are both there?",
    }
    rows = {
        "Keep it, and count its deaths as 0": "That is right only where nobody is known to have "
        "died.",
        "Leave it out, and adjust with the other rows": "That is right only for a total. Without "
        "one of its strata, a rate is no longer on the standard's weights.",
        "Correct its label, and use its numbers": "That helps only where the label is wrong.",
        "Ask for its count, or show its possible effect": "That is needed only where the count is "
        "unknown.",
    }
    return [
        Question(
            "denmark_1a",
            skills.FILES,
            4,
            _choice(2, totals),
            solution="The rows for both sexes are the total of those for each, so every death is "
            "in two rows. The rows that total the ages have gone already.",
        ),
        Question(
            "denmark_1b",
            skills.REPORTING,
            4,
            _choice(3, rows),
            solution="A withheld count is not 0, and a rate without one stratum is not comparable.",
        ),
    ]


def _the_totals(task: Analysis) -> list[Question]:
    """Questions on the crude rate and the share of the old, in both years."""
    years = (task.first, task.last)
    everyone, old = (
        part.groupby("year")[["events", "at_risk"]].sum()
        for part in (task.ends, task.ends[task.ends["age"].isin(OLDEST)])
    )
    young = everyone - old
    shares = old / everyone * 100

    def called(year: int) -> dict[str, float]:
        return {
            f"the total deaths in {year}": everyone["events"][year],
            f"the total person-years in {year}": everyone["at_risk"][year],
            f"the old people's person-years in {year}": old["at_risk"][year],
        }

    def crude(year: int) -> Rate:
        both = [part["events"][year] / part["at_risk"][year] * PER for part in (young, old)]
        mistakes = [
            Mistake(
                "unweighted mean",
                "That is the plain mean of the two age groups' rates. Divide the totals.",
                sum(both) / 2,
            ),
            Mistake("one stratum", "That is the rate in one age group. Use the totals.", *both),
        ]
        deaths, people = everyone.loc[year]
        line = f"{text(deaths)} ÷ {text(people, 0)} × 100,000 = {task.crude[year]:.1f}"
        return Rate(
            task.crude[year], 0, mistakes=mistakes, per=PER, sums=[line], called=called(year)
        )

    def share(year: int) -> Rate:
        mistakes = [
            Mistake(
                "share of the deaths",
                "That is their share of the deaths. Use the person-years.",
                shares["events"][year],
            ),
            Mistake(
                "part over part",
                "That divides the old by the young. The denominator is all the person-years.",
                old["at_risk"][year] / young["at_risk"][year] * 100,
            ),
        ]
        key = shares["at_risk"][year]
        division = f"{text(old['at_risk'][year], 0)} ÷ {text(everyone['at_risk'][year], 0)}"
        line = f"{division} × 100 = {key:.2f}"
        return Rate(key, 2, (), mistakes, 100, "in per cent", sums=[line], called=called(year))

    crudes = {year: crude(year) for year in years}
    olds = {year: share(year) for year in years}
    return [
        Question(
            "denmark_2a",
            skills.CRUDE,
            6,
            {"crude_at_first": crudes[task.first], "crude_at_last": crudes[task.last]},
            solution="\n".join(f"{year}: {each.sums[0]}." for year, each in crudes.items()),
        ),
        Question(
            "denmark_2b",
            skills.CONFOUNDING,
            4,
            {"old_at_first": olds[task.first], "old_at_last": olds[task.last]},
            solution="\n".join(f"{year}: {each.sums[0]}%." for year, each in olds.items()),
        ),
    ]


def _the_strata(task: Analysis) -> list[Question]:
    """Questions on what the rates at each age show."""
    fell = int((task.rates[task.last] < task.rates[task.first]).sum())
    groups = len(task.rates)
    stories = {
        "The people grew older, and the rates by age held steady": "Then the specific rates "
        "would be unchanged, and the crude rate would rise.",
        "The rates by age fell, and the ages held steady": "Then the crude rate would fall just as "
        "the specific rates do.",
        "The rates by age fell, and the people grew older": "Then the specific rates would fall, "
        "and the crude rate would lag behind them.",
        "The rates by age rose, and the people grew younger": "Then the specific rates would "
        "rise, and the crude rate would lag behind them.",
    }
    effects = {
        "The size of the change, but not its direction": "It could change the direction too, "
        "since the specific rates cross.",
        "Both the size of the change and its direction": "The direction can change only if the "
        "specific rates cross.",
        "Neither the size of the change nor its direction": "The size is fixed only if the ratio "
        "is the same at every age.",
        "The direction of the change, but not its size": "Weights that could reverse a change "
        "would alter its size on the way.",
    }
    return [
        Question(
            "denmark_2c",
            skills.CHANGE,
            4,
            _choice(2, stories),
            solution=f"The rate fell in {fell} of the {groups} age groups. The crude rate lags "
            "behind, because weight has moved to the oldest ages, where the rates are highest.",
        ),
        Question(
            "denmark_2d",
            skills.RULES,
            4,
            _choice(1 if 0 < fell < groups else 0, effects),
            solution="If every age group moved one way, so does every weighted average of them. "
            f"Here {fell} of {groups} fell. They did not all move by the same ratio, so the size "
            "depends on the weights.",
        ),
    ]


def _fall_sums(first: float, last: float) -> tuple[str, str]:
    """The working of the fall between two rates: in deaths, and then in per cent."""
    fall = text(first - last)
    return (
        f"{text(first)} − {text(last)} = {fall}",
        f"{fall} ÷ {text(first)} × 100 = {100 - 100 * last / first:.1f}",
    )


def _the_fall(task: Analysis) -> dict[str, Kind]:
    """Ask for the fall on the learner's standard. The other standards' keys are its mistakes."""
    rates = task.adjusted

    def on_each(make: Callable[[float, float, list[Mistake]], Rate]) -> Branching:
        def key(both: pd.Series) -> float:
            return make(both[task.first], both[task.last], []).key

        def branch(named: str) -> Rate:
            message = "That is what {} gives. Did you use it? The standard that you named is {}."
            mistakes = [
                Mistake("other standard", message.format(other, named), key(rates[other]))
                for other in STANDARDS
                if other != named
            ]
            crude = key(task.crude)
            message = "That compares the crude rates. Use the adjusted ones."
            mistakes += [Mistake("crude rates", message, crude, -crude)]
            return make(rates[named][task.first], rates[named][task.last], mistakes)

        return Branching(PICK, {name: branch(name) for name in STANDARDS})

    def in_deaths(first: float, last: float, others: list[Mistake]) -> Rate:
        message = "That is the change, with its sign. Give the size of the fall: first minus last."
        mistakes = [Mistake("order reversed", message, last - first), *others]
        routes = [rounded(first, 0) - rounded(last, 0)]
        return Rate(first - last, 0, routes, mistakes, PER, sums=_fall_sums(first, last)[:1])

    def in_per_cent(first: float, last: float, others: list[Mistake]) -> Rate:
        mistakes = [
            Mistake(
                "ratio for the fall",
                "That is the share that is left. The fall is the rest.",
                100 * last / first,
            ),
            Mistake(
                "share of the last rate",
                "That measures the fall against the last year. Measure it against the first.",
                100 * (first / last - 1),
            ),
            *others,
        ]
        routes = [100 - 100 * rounded(last / first, places) for places in (2, 3)]
        sums = _fall_sums(first, last)
        return Rate(100 - 100 * last / first, 0, routes, mistakes, 100, "in per cent", sums=sums)

    return {"fall_in_deaths": on_each(in_deaths), "fall_in_per_cent": on_each(in_per_cent)}


def _adjusting(task: Analysis) -> list[Question]:
    """Questions on the choice of a standard, and the fall in the adjusted rate."""
    in_deaths, in_per_cent = _fall_sums(*task.adjusted[MODEL_STANDARD])
    theirs = "Rates can be compared only on one standard. Which one are the other rates on?"
    standards = {
        "The European Standard of 2013": theirs,
        "The WHO's world standard of 2000": theirs,
        "The United States standard of 2000": theirs,
        "The European Standard of 1976": theirs,
    }
    errors = {
        "Chance in the numbers of deaths": "An interval allows for that, and a narrow one leaves "
        "it little room.",
        "A change in how deaths are recorded": "That is a bias in the counts, which no "
        "interval can see. Is it what is asked about?",
        "A confounder other than age": "That is a second factor, associated with both the groups "
        "and the rate, which no interval can see. Is it what is asked about?",
        "Differences of age within an age group": "That is residual confounding, which no "
        "interval can see. Is it what is asked about?",
    }
    figures = {
        "The real number of deaths": "That gives the burden. It mixes the rates with the size and "
        "the ages of the population.",
        "Directly adjusted rates": "Those compare whole populations that have steady rates. They "
        "count nobody, and hide the separate ages.",
        "The rates at each age": "Those show each age apart. They give no total, and no summary.",
        "An SMR against the nation": "That compares one group with a reference, and nothing else.",
    }
    return [
        Question(
            "capstone_3a",
            skills.WHICH_STANDARD,
            2,
            {PICK: Pick(list(STANDARDS))},
            solution="Any built-in standard earns these points. Your reason is marked apart.",
        ),
        Question(
            "denmark_3b",
            skills.WHICH_STANDARD,
            4,
            _choice(0, standards),
            solution="Rates can be compared only on one standard, and the present European one is "
            "esp2013.",
        ),
        Question(
            "denmark_3c",
            skills.CONTRAST,
            6,
            _the_fall(task),
            solution=f"On {MODEL_STANDARD}, for example: {in_deaths} per 100,000.\n{in_per_cent}%.",
        ),
        Question(
            "denmark_3d",
            skills.INTERVAL,
            4,
            _choice(0, errors),
            solution="An interval allows for chance, and for nothing else.",
        ),
        Question(
            "denmark_3e",
            skills.MEANING,
            4,
            _choice(0, figures),
            solution="Services are used by real people. An adjusted rate is made for comparing.",
        ),
    ]


def _the_smr(study: Study) -> list[Question]:
    """Questions on the children's expected deaths, their SMR and its limits."""
    observed, expected = study.result[["observed", "expected"]]
    # The figures as they are printed.
    sizes = each_rounded(study.sizes, 0)
    rates = each_rounded(study.rates, 5)
    products = [
        f"{text(size, 0)} × {text(rate, 5)}" for size, rate in zip(sizes, rates, strict=True)
    ]
    results = [text(each, 1) for each in sizes * rates]
    cells: dict[str, Kind] = {
        name: Number(
            sizes[row] * rates[row],
            1,
            [study.sizes[row] * study.rates[row]],
            [
                Mistake(
                    "everyone at one rate",
                    "That applies this row's rate to all the children. Use this row's own.",
                    sizes.sum() * rates[row],
                )
            ],
            sums=[f"{products[row]} = {results[row]}"],
        )
        for row, name in enumerate(CHILDREN.values())
    }
    by_hand = float((sizes * rates).sum())
    total = indirect.expected(study, follows=Follow(list(cells), lambda *own: sum(own)))
    total_sum = f"{' + '.join(results)} = {text(by_hand, 1)}"
    counts = {end: study.result[end] * expected for end in ("lower", "upper")}

    def over_expected(count: float) -> str:
        return f"{text(count, 1)} ÷ {text(by_hand, 1)} = {count / by_hand:.2f}"

    def limit(count: float) -> Ratio:
        mistakes = [
            Mistake(
                "limit of the count",
                "That is the limit of the count. Divide it by the expected deaths.",
                count,
            ),
            Mistake(
                "divided by the observed",
                "That divides by the observed deaths. Divide by the expected, as for the SMR.",
                count / observed,
            ),
        ]
        printed = rounded(count, 1)
        follows = Follow(["children_expected"], lambda own: printed / own)
        routes = [printed / each for each in study.totals()]
        sums = [over_expected(count)]
        return Ratio(count / expected, also=routes, mistakes=mistakes, sums=sums, follows=follows)

    ratio = indirect.ratio(study, "children_expected")
    methods = {
        "Directly adjusted rates": "Those need the deaths and the people at each age, and compare "
        "groups whose specific rates are steady.",
        "A crude rate": "That records what happened, and makes no allowance for age.",
        "Observed divided by expected deaths": "That needs the people at each age, and compares "
        "one group with a reference, and with nothing else.",
        "Nothing yet: more numbers are needed": "Go through what the question gives. It is "
        "enough for one of the others.",
    }
    return [
        Question(
            "denmark_4a",
            skills.REFERENCE_RATES,
            4,
            _choice(3, methods),
            solution="Both methods need the group's people at each age. Without those, nothing "
            "can allow for age.",
        ),
        Question(
            "denmark_4b",
            skills.REFERENCE_RATES,
            8,
            cells | {"children_expected": replace(total, key=by_hand, sums=[total_sum])},
            solution=f"{' + '.join(products)} = {total_sum}.",
        ),
        Question(
            "denmark_4c",
            skills.SMR,
            6,
            {
                "children_smr": ratio.with_sums(over_expected(observed)),
                "children_lower": limit(counts["lower"]),
                "children_upper": limit(counts["upper"]),
            },
            solution=f"SMR: {over_expected(observed)}.\n"
            f"Lower limit: {over_expected(counts['lower'])}.\n"
            f"Upper limit: {over_expected(counts['upper'])}.",
        ),
    ]


def _reading_an_smr(study: Study) -> list[Question]:
    """Questions on what an SMR and its interval can show."""
    lower, upper = study.result[["lower", "upper"]]
    readings = {
        "It was higher, by more than chance explains": "Then the whole interval would lie above 1.",
        "It may have changed, but chance could explain this": "Then the interval would hold 1.",
        "It was just the same as in the years before": "No interval shows that. It holds a range "
        "of true SMRs, and any of them fits the count.",
        "It was lower, by more than chance explains": "Then the whole interval would lie below 1.",
    }

    def reading(least: float, most: float) -> int:
        """The place of the option that these limits bear out."""
        if least > 1:
            return 0
        return 3 if most < 1 else 1

    own = Follow(["children_lower", "children_upper"], lambda *ends: list(readings)[reading(*ends)])
    flaws = {
        "The SMRs have different weights": "That is the danger in comparing one SMR with "
        "another. Is that done here?",
        "The group was chosen for being healthy": "That is the danger in comparing workers with "
        "the nation. Is that done here?",
        "The count is too small to tell from chance": "Look at how many deaths there were, or at "
        "the interval.",
        "The deaths and the time at risk do not match": "That needs deaths from one span of time, "
        "and expected deaths from another. Are they?",
    }
    moves = {
        "It raises it": "That takes fewer expected deaths, and so lower reference rates.",
        "It lowers it": "That takes more expected deaths, and so higher reference rates.",
        "It leaves it as it is": "That takes the same expected deaths. Do the reference's rates "
        "stay the same?",
        "It could move it either way": "That takes rates that are higher at some ages, and lower "
        "at others.",
    }
    return [
        Question(
            "denmark_4d",
            skills.COMPARING,
            4,
            _choice(reading(lower, upper), readings, own),
            solution=f"The interval runs from about {lower:.2f} to {upper:.2f}. Ask whether it "
            "holds 1, and what else it holds.",
        ),
        Question(
            "denmark_4e",
            skills.TWO_SMRS,
            4,
            _choice(0, flaws),
            solution="Each SMR is on its own town's ages. To rank the towns, put both on one "
            "standard.",
        ),
        Question(
            "denmark_4f",
            skills.REFERENCE,
            4,
            _choice(1, moves),
            solution="Higher reference rates give more expected deaths, and so a lower SMR.",
        ),
    ]


def _the_claim() -> Question:
    faults = {
        "It sets side by side rates on different standards": "That takes a second rate, on "
        "other weights. Is there one?",
        "It treats an adjusted rate as the real burden": "That takes a claim about numbers of "
        "people or services. Is there one?",
        "It assumes each age follows the summary": "That takes a claim about the separate ages. "
        "Is there one?",
        "It names a cause that the rates cannot show": "That takes a claim about why the rate "
        "changed. Is there one?",
    }
    return Question(
        "denmark_5a",
        skills.LIMITS,
        4,
        _choice(3, faults),
        solution="Adjusted rates show that something besides age has changed, and not what.",
    )


def _writing(task: Analysis) -> list[Written]:
    """The written answers, with models on the version's own figures."""
    model = task.adjusted[MODEL_STANDARD]
    smr = task.children.result
    who, young = {"Female": ("women", "girls"), "Male": ("men", "boys")}[task.sex]
    first = task.first
    last = task.last
    ratio = rate_ratio(task.ends, MODEL_STANDARD, by="year", against=first).iloc[1]
    fall, least, most = (
        rounded(100 - 100 * ratio[name], 0) for name in ("ratio", "upper", "lower")
    )
    direction = "but could not reverse the trend, since every age group moved the same way."
    if not (task.rates[last] < task.rates[first]).all():
        direction = (
            "and since not every age group fell, a very unusual one could reverse the trend."
        )
    chance = "so chance alone could explain the gap, though a real change is not ruled out"
    if smr["upper"] < 1:
        chance = "so the fall is more than chance explains, though its size is far from certain"
    return [
        Written(
            "capstone_defence",
            "I chose the European Standard of 2013. Denmark's neighbours publish their rates on "
            "it, so the minister can compare these rates with theirs. A standard with more young "
            f"people would lower both rates and change their ratio a little, {direction}",
            [
                "Gives a reason that does not depend on the result: closeness, or other reports.",
                "Says what another standard would change, and what it would not.",
            ],
            each=2,
        ),
        Written(
            "capstone_reply",
            f"In {last}, {smr['observed']:.0f} {young} under 10 died, where about "
            f"{smr['expected']:.0f} would have died at the rates of the ten years before. That is "
            f"{smr['smr']:.2f} times as many. The true ratio could lie anywhere from "
            f"{smr['lower']:.2f} to {smr['upper']:.2f}, {chance}. This compares Denmark with its "
            "own past. It says nothing of other countries, or of causes.",
            [
                "Gives the observed and the expected deaths, and says whose rates were borrowed.",
                "Says in plain words what the interval leaves open.",
                "Says what the SMR cannot show: a cause, or a ranking against another group.",
            ],
            each=2,
        ),
        Written(
            "capstone_brief",
            f"Age for age, mortality among Danish {who} has fallen. The crude rate hides "
            "this: it was "
            f"{task.crude[first]:,.0f} per 100,000 a year in {first} and {task.crude[last]:,.0f} "
            f"in {last}, because more of them are now old. With the ages of the European "
            f"Standard throughout, the rate would have gone from {model[first]:,.0f} to "
            f"{model[last]:,.0f}. "
            f"That is a fall of {fall:.0f}%. Chance could move that only from {least:.0f}% to "
            f"{most:.0f}%, though other years or another standard would move it more. "
            "These rates do not say what caused the fall. For planning hospitals "
            "and care, use the real number of deaths, which the adjusted rate does not give.",
            [
                "Opens with a plain answer to the minister's question.",
                "Gives the crude rates, and explains them by the ageing of the population.",
                "Gives the adjusted change with its unit or as a percentage, and the standard.",
                "Says how little of the change chance could explain.",
                "States a limit: no cause is shown, or the adjusted rate is not the burden.",
            ],
            each=2,
        ),
    ]
