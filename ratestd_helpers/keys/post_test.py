"""Unit 05: the post-test. Ids follow the UMAP unit's numbering, and so do the points."""

from dataclasses import replace

import numpy as np

from ..authoring import (
    PUBLISHED,
    Choice,
    Choices,
    Comparison,
    Draws,
    Floats,
    Group,
    Kind,
    Mistake,
    Number,
    Option,
    Paper,
    Question,
    Rate,
    Tables,
    TrueFalse,
    direct,
    each_rounded,
    from_whole_counts,
    interpretation,
    listed,
    personal_tables,
    skills,
    text,
)
from ..data import load

UNIT = "05-post-test"
PASS_MARK = 90
FEW_CASES = 10
RATES_I = ["a_adjusted", "b_adjusted"]
RATES_II = ["older_adjusted", "younger_adjusted"]


def tables(version: str) -> Tables:
    """The UMAP unit's tables for the published version, and invented ones for any other."""
    if version == PUBLISHED:
        communities = load("posttest_communities", "Community A", "Community B")
        pooled = load("posttest_communities", "Standard (pooled)")
        mothers = load("michigan_down_syndrome", "Mothers 20-24", "Mothers under 20")
        state = load("michigan_down_syndrome", "Michigan")
    else:
        draws = Draws(UNIT, version)
        communities, pooled = personal_tables.communities(draws)
        mothers, state = personal_tables.mothers(draws)
    mothers.attrs["origin"] = "Michigan, 1950-1964" if version == PUBLISHED else "invented numbers"
    return {"communities": communities, "pooled": pooled, "mothers": mothers, "state": state}


def paper(given: Tables) -> Paper:
    """The test's questions, set on these tables."""
    communities = Comparison(given["communities"], given["pooled"])
    mothers = Comparison(
        given["mothers"],
        given["state"],
        "birth_order",
        100_000,
        "cases",
        _impossible_rates_corrected,
    )
    questions = [
        *_whether_to_adjust(communities),
        *_the_standard(),
        *_communities(communities),
        *_birth_order(mothers),
        *_mothers(mothers),
        *_conclusions(mothers),
    ]
    return Paper(UNIT, questions, pass_mark=PASS_MARK, tables=list(given.values()))


def _impossible_rates_corrected(group: Group) -> Floats:
    """The rates as a reader gets them who corrects those that no whole count gives.

    No count gives 0.00044 among 2,000 births, so a reader may use 1 in 2,000.
    """
    rebuilt = from_whole_counts(group)
    return np.where(np.isclose(each_rounded(rebuilt, 5), group.rates), group.rates, rebuilt)


def _crosses(first: Group, second: Group) -> bool:
    """Whether each group has the higher rate in some stratum."""
    return bool((first.rates > second.rates).any() and (first.rates < second.rates).any())


def _reworded(kind: Choices, *texts: str) -> Choices:
    """A lesson's options in other words, so that remembering the lesson's earns nothing."""
    pairs = zip(kind.options, texts, strict=True)
    return Choices([replace(option, text=words) for option, words in pairs])


def _whether_to_adjust(communities: Comparison) -> list[Question]:
    a, b = communities.groups
    by_row = "Compare the two rates in each row."
    # These do not say what to look for in the table, since that is the answer to question 1c.
    verdicts = [
        Option("Yes: B's adjusted rate is never lower", by_row, all(b.rates >= a.rates)),
        Option(
            "No: some of their rates are equal",
            "Equal rates in a stratum favour neither group, so a summary can still be fair.",
        ),
        Option(
            "No: the age groups differ in size",
            "Strata may be of any size. The weights deal with that.",
        ),
        Option("Yes: A's adjusted rate is never lower", by_row, all(a.rates >= b.rates)),
        Option(
            "No: the crude rates are too close",
            "The crude rates are what confounding distorts, so they are no guide.",
        ),
    ]
    return [
        Question(
            "test_1a",
            skills.CONDITIONS,
            4,
            _reworded(
                interpretation.conditions("y3z12x4"),
                "Overall, one district has far more asthma",
                "She wants one number for each district",
                "She knows the whole country's asthma rates",
                "She is setting three districts side by side",
                "She records the share of pupils with asthma",
                "The districts have about equally many pupils",
                "The pupils' ages confound her results",
            ),
            solution="Groups are compared, on a rate or a proportion; one overall number is "
            "wanted; and a confounder is present.",
            covers=["PT-1a"],
        ),
        Question(
            "test_1b",
            skills.CONDITIONS,
            2,
            Choice(
                [
                    Option(
                        "Not all: the totals are equal, so age cannot confound",
                        "Equal totals can hide very different age structures. Compare the rows.",
                    ),
                    Option(
                        "Not all: the outcome here is of the wrong kind",
                        "The table gives deaths per person in a year, which is a rate.",
                    ),
                    Option(
                        "All: the rate varies with age, and the age structures differ", right=True
                    ),
                    Option(
                        "All: age confounds every comparison of death rates between places",
                        "Age confounds only where the groups differ in their age structure.",
                    ),
                ]
            ),
            solution="Two communities are compared on a death rate, and one number is wanted for "
            "each. Age is associated with the rate, and is spread differently in the two.",
            covers=["PT-1b"],
        ),
        Question(
            "test_1c",
            skills.CROSSING,
            3,
            Choice(
                [
                    Option(
                        "Whether the two crude rates are far enough apart",
                        "The crude rates are what confounding distorts, so they are no guide.",
                    ),
                    Option("Whether the two groups' specific rates cross", right=True),
                    Option(
                        "Whether each stratum holds the same number of people",
                        "Strata may be of any size. The weights deal with that.",
                    ),
                    Option(
                        "Whether the standard's rates lie between the groups'",
                        "The standard's rates are never used.",
                    ),
                ]
            ),
            solution="If the specific rates clearly cross, one number hides the pattern.",
            covers=["PT-1c"],
        ),
        Question(
            "test_1d",
            skills.CROSSING,
            3,
            Choice(verdicts),
            solution="Per 1,000, A against B: "
            + ", ".join(
                f"{x * 1000:g} and {y * 1000:g}" for x, y in zip(a.rates, b.rates, strict=True)
            )
            + ". One community is at least as high in every row, so a summary is fair.",
            covers=["PT-1d"],
        ),
    ]


def _the_standard() -> list[Question]:
    one_way = "That differs in one way only. Another option differs in both place and time."
    return [
        Question(
            "test_2a",
            skills.STANDARD,
            3,
            Choice(
                [
                    Option(
                        "A and B pooled, in the same year",
                        "That is the closest of all. The question asks for the least close.",
                    ),
                    Option("The United States, two years later", right=True),
                    Option("A and B pooled, two years later", one_way),
                    Option("Their own state, in the same year", one_way),
                ]
            ),
            solution="The United States two years later differs in both place and time.",
            covers=["PT-2a"],
        ),
        Question(
            "test_2b",
            skills.INPUTS,
            3,
            Choices(
                [
                    Option(
                        "Its age structure takes the place of both communities' own", right=True
                    ),
                    Option(
                        "It needs as many people as the two communities together",
                        "Only its shares matter. Its size cancels out.",
                    ),
                    Option("It may be the people of A alone", right=True),
                    Option("Its own death rates play no part in the calculation", right=True),
                    Option(
                        "Each community may be given a standard of its own",
                        "Then the weights would differ, and the comparison would be unfair again.",
                    ),
                ]
            ),
            solution="The standard lends one age structure to both groups, and nothing else. "
            "Any population can serve, even one of the two. Being close to them in place and time "
            "is one good reason for a choice.",
            covers=["PT-2b"],
        ),
        Question(
            "test_2c",
            skills.MEANING,
            5,
            Choices(
                [
                    Option(
                        "It shows A's people dying at the standard's rates",
                        "Adjusting keeps A's own rates, and replaces its age structure.",
                    ),
                    Option("It is a constructed number, not a record of events", right=True),
                    Option("It can be compared with B's rate on the same standard", right=True),
                    Option(
                        "It can be compared with any other age-adjusted rate",
                        "Only rates on the same standard can be compared.",
                    ),
                ]
            ),
            solution="It is A's own rates on the standard's age structure: a constructed number, "
            "made for comparing with others on that standard.",
            covers=["PT-2c"],
        ),
    ]


def _with_rows_named(total: Number) -> Number:
    """The total, with messages that suit a worksheet in which no row is filled in already."""
    messages = {
        "blanks left out": "That is the old people's row alone. Add all three age groups.",
        "filled rows left out": "That leaves out the old people's row. Add all three age groups.",
    }
    mistakes = [
        Mistake(each.name, messages[each.name], *each.values)
        for each in total.mistakes
        if each.name in messages
    ]
    return total.without_mistakes(*(each.name for each in mistakes)).with_mistakes(*mistakes)


def _communities(communities: Comparison) -> list[Question]:
    a, b = communities.groups
    sheet: dict[str, Kind] = {}
    for prefix, group, gaps in [("a", a, a.labels[:-1]), ("b", b, b.labels)]:
        cells = {
            f"{prefix}_{gap.lower()}": direct.expected(communities, group, gap) for gap in gaps
        }
        sheet |= cells
        if group is a:
            sheet["a_old_rate"] = Rate(
                a.rates[-1],
                4,
                per=1,
                mistakes=[
                    direct.other_group(b.name, b.rates[-1]),
                    Mistake(
                        "divided by own population",
                        "You divided the expected deaths by A's own count. "
                        "They happen in the standard.",
                        a.expected[-1] / a.sizes[-1],
                    ),
                ],
                sums=[f"{text(a.expected[-1])} ÷ {text(a.standard[-1])} = {text(a.rates[-1], 5)}"],
            )
        total = direct.total(communities, group, list(cells), gaps)
        sheet[f"{prefix}_total"] = _with_rows_named(total)
    adjusted = f"A {a.adjusted:.2f} and B {b.adjusted:.2f}"
    return [
        Question(
            "test_3a",
            skills.EXPECTED,
            8,
            sheet,
            solution=f"{communities.worked_column(a)}\n{communities.worked_column(b)}",
            covers=["PT-3a"],
        ),
        Question(
            "test_3b",
            skills.DIRECT,
            8,
            {
                RATES_I[0]: direct.adjusted(communities, a, "a_total"),
                RATES_I[1]: direct.adjusted(communities, b, "b_total"),
            },
            solution=f"{communities.worked_rate(a)}\n{communities.worked_rate(b)}",
            covers=["PT-3b"],
        ),
        Question(
            "test_3c",
            skills.MEANING,
            3,
            interpretation.higher(communities, RATES_I),
            solution=f"The adjusted rates are {adjusted} per 1,000.",
            covers=["PT-3c"],
        ),
        Question(
            "test_3d",
            skills.CHANGE,
            3,
            interpretation.same_ranking(communities, RATES_I, denied=True),
            solution=f"The crude rates are A {a.crude:.2f} and B {b.crude:.2f}, and the adjusted "
            f"rates {adjusted}.",
            covers=["PT-3d"],
        ),
    ]


def _birth_order(mothers: Comparison) -> list[Question]:
    older, younger = mothers.groups
    orders = [
        label for row, label in enumerate(older.labels) if younger.rates[row] > older.rates[row]
    ]
    return [
        Question(
            "test_4a",
            skills.CONFOUNDING,
            3,
            Choice(
                [
                    Option("The hospital", "That is the exposure. It defines the groups compared."),
                    Option("Long labour", "That is the outcome."),
                    Option(
                        "The number of births", "A rate already allows for the size of a group."
                    ),
                    Option("Birth order", right=True),
                ]
            ),
            solution="Birth order is spread differently in the groups, so it may confound wherever "
            "it is also associated with the outcome. The other options are the exposure, the "
            "outcome and the groups' size.",
            covers=["PT-4a"],
        ),
        Question(
            "test_4b",
            skills.CROSSING,
            3,
            interpretation.strata_higher(mothers, younger),
            solution=f"Birth orders at which the younger are higher: {listed(orders) or 'none'}.",
            covers=["PT-4b"],
        ),
        Question(
            "test_4c",
            skills.CROSSING,
            3,
            TrueFalse(
                not _crosses(older, younger),
                "crossing overlooked" if _crosses(older, younger) else "one direction overlooked",
                "The ranking is certain only if one group is the higher in every stratum. Is it?",
            ),
            solution="The direction changes between strata, so the weights could decide the "
            "ranking. That counts against a single summary."
            if _crosses(older, younger)
            else "One group is the higher in every stratum, and so it is on any weights.",
            covers=["PT-4c"],
        ),
    ]


def _mothers(mothers: Comparison) -> list[Question]:
    sheet: dict[str, Kind] = {}
    rates = {}
    for prefix, group in zip(["older", "younger"], mothers.groups, strict=True):
        cells = {
            f"{prefix}_{label.rstrip('+')}": direct.expected(mothers, group, label)
            for label in group.labels
        }
        sheet |= {**cells, f"{prefix}_total": direct.total(mothers, group, list(cells))}
        rates[f"{prefix}_adjusted"] = direct.adjusted(mothers, group, f"{prefix}_total")
    return [
        Question(
            "test_5a",
            skills.INPUTS,
            5,
            _reworded(
                interpretation.inputs("1xy2z"),
                "Their cases per birth at that order",
                "The state's cases per birth at that order",
                "Their births at that order",
                "The state's births at that order",
                "Their cases per birth across all orders",
            ),
            solution="Each group's rates by birth order, and the standard's births by birth order.",
            covers=["PT-5a"],
        ),
        Question(
            "test_5b",
            skills.EXPECTED,
            18,
            sheet,
            solution="\n".join(map(mothers.worked_column, mothers.groups)),
            covers=["PT-5b"],
        ),
        Question(
            "test_5c",
            skills.DIRECT,
            8,
            rates,
            solution="\n".join(map(mothers.worked_rate, mothers.groups)),
            covers=["PT-5c"],
        ),
    ]


def _conclusions(mothers: Comparison) -> list[Question]:
    older, younger = mothers.groups
    cases = each_rounded(younger.events, 0)
    adjusted = f"{older.adjusted:.1f} (20-24) and {younger.adjusted:.1f} (under 20) per 100,000"
    one_more_case = mothers.per * younger.standard[-1] / younger.standard.sum() / younger.sizes[-1]
    counts = listed(f"{count:.0f}" for count in cases)
    crossing = ""
    if _crosses(older, younger):
        crossing = "The strata cross, so the weights help to decide which group is higher. "
    changes = [
        interpretation.SHRANK,
        interpretation.OPENED,
        interpretation.CLOSED,
        interpretation.TURNED,
    ]
    return [
        Question(
            "test_6a",
            skills.MEANING,
            5,
            interpretation.higher(mothers, RATES_II),
            solution=f"On this standard the rates are {adjusted}.",
            covers=["PT-6a"],
        ),
        Question(
            "test_6b",
            skills.CHANGE,
            5,
            interpretation.gap_change(mothers, RATES_II, changes),
            solution=f"The crude rates are {older.crude:.0f} and {younger.crude:.0f}. The adjusted "
            f"rates are {adjusted}.",
            covers=["PT-6b"],
        ),
        Question(
            "test_6c",
            skills.LIMITS,
            5,
            Choices(
                [
                    Option(
                        "The strata disagree about which group is higher",
                        "One group is at least as high in every stratum.",
                        _crosses(older, younger),
                    ),
                    Option(
                        "The two groups were given different weights",
                        "Both were given the state's weights. That is the point of adjusting.",
                    ),
                    Option(
                        "The groups differ in their total numbers of births",
                        "A rate already allows for the size of a group.",
                    ),
                    Option(
                        "Some heavily weighted rates rest on very few cases",
                        "Every rate here rests on a fair number of cases.",
                        bool(cases.min() < FEW_CASES),
                    ),
                ]
            ),
            solution=f"{crossing}For mothers under 20, the five rates rest on about {counts} "
            "cases. One more case in the last stratum would raise their adjusted rate to "
            f"{younger.adjusted + one_more_case:.0f}.",
            covers=["PT-6c"],
        ),
    ]
