"""Answers of the direct method, each with its key and the wrong methods that learners use."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ..marking import Follow, Mistake, Number, Rate
from ..marking.diagnosis.worked import DefaultSums
from ..marking.mistakes import built_in_mistake
from ..rates import standard_million
from ..rates.columns import Floats
from .comparison import Comparison, Group
from .rounding import each_rounded, rounded, text

__all__ = ["adjusted", "average_mistakes", "crude", "expected", "million", "other_group", "total"]


def average_mistakes(
    sizes: Floats, rates: Floats, right: float, figures: str = "rates", strata: str = "strata"
) -> list[Mistake]:
    """The wrong ways to take any weighted average.

    Parameters
    ----------
    sizes : array
        The right weights, as counts or shares.
    rates : array
        The figures that are averaged.
    right : float
        The right average, on the base of `rates`.
    figures : str, default "rates"
        What the messages call the figures.
    strata : str, default "strata"
        What the messages call the rows.

    Returns
    -------
    list of Mistake
        The plain mean, the sum, the average divided twice, and the weights in reverse.

    Examples
    --------
    >>> import numpy as np
    >>> from ratestd_helpers import authoring
    >>> found = authoring.direct.average_mistakes(np.array([8, 2]), np.array([1.0, 0.5]), 0.9)
    >>> found[0].name, found[0].values
    ('unweighted mean', [0.75])
    """
    return [
        built_in_mistake(
            "unweighted mean",
            f"That is the plain mean of the {figures}, which counts all {strata} alike. "
            "Give each one its weight first.",
            rates.mean(),
            uses=rates,
        ),
        built_in_mistake(
            "rates added up",
            f"That is the {figures} added up as they stand. An average lies between the lowest "
            "and the highest, so multiply each by its weight before you add.",
            rates.sum(),
            uses=rates,
        ),
        built_in_mistake(
            "divided twice",
            f"You had it, then divided by the number of {strata}. The weights add up to 1, so "
            "the weighted total is the average already.",
            right / len(rates),
            uses=[right, len(rates)],
        ),
        built_in_mistake(
            "weights reversed",
            f"The weights are paired with the wrong {figures}. Keep each weight with its own row.",
            _mean(rates, sizes[::-1]),
        ),
    ]


def other_group(name: str, value: float) -> Mistake:
    """The mistake of giving another group's figure.

    Parameters
    ----------
    name : str
        The other group's name.
    value : float
        Its figure.

    Returns
    -------
    Mistake
        It is named "other group".

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.direct.other_group("Alaska", 5.8).message
    'That is the number for Alaska. Check which column you used.'
    """
    return built_in_mistake(
        "other group", f"That is the number for {name}. Check which column you used.", value
    )


def _rounded_early(comparison: Comparison, group: Group, counts: Floats) -> Mistake:
    """The mistake of rounding the shares of `counts` to one or two decimals."""
    return built_in_mistake(
        "weights rounded early",
        "The method is sound, but the weights were rounded too soon. Keep four decimals in "
        "each, or type the whole calculation.",
        *(comparison.on_rounded_weights(group, counts, places) for places in (1, 2)),
        may_pass=True,
    )


def crude(comparison: Comparison, group: Group) -> Rate:
    """Ask for a group's crude rate.

    Parameters
    ----------
    comparison : Comparison
        The table and its standard.
    group : Group
        The group that is asked about, as `comparison.group` gives it.

    Returns
    -------
    Rate
        The key on the comparison's base, with the usual mistakes.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> states = authoring.Comparison(rs.load("arizona_alaska_1960"), "us_1960_standard_million")
    >>> alaska = states.group("Alaska")
    >>> round(authoring.direct.crude(states, alaska).key, 2)
    5.81
    """
    per = comparison.per
    mistakes = [
        *average_mistakes(group.sizes, group.rates * per, group.crude),
        *(other_group(other.name, other.crude) for other in comparison.others(group)),
        _rounded_early(comparison, group, group.sizes),
        built_in_mistake(
            "count for a rate",
            f"That is the number of {comparison.events}. Divide it by the number of people, "
            f"then multiply by {per:,}.",
            group.events.sum(),
        ),
    ]
    sums = DefaultSums(comparison.crude_sums(group))
    return Rate(group.crude, 1, comparison.crude_routes(group), mistakes, per, sums=sums)


def million(population: pd.DataFrame, age: str) -> tuple[Number, str]:
    """Ask for one age group's count in a standard million.

    Parameters
    ----------
    population : pandas.DataFrame
        A population, with the columns `age` and `at_risk`.
    age : str
        The label of the age group.

    Returns
    -------
    (Number, str)
        The answer with its usual mistakes, and the working.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> answer, working = authoring.direct.million(rs.load("us_1960_population"), "85+")
    >>> round(answer.key)
    4791
    """
    people = population.set_index("age")["at_risk"]
    scaled = standard_million(population).set_index("age")["at_risk"][age]
    share = people[age] / people.sum()
    mistakes = [
        built_in_mistake(
            "count over a million",
            "You divided the count by a million. Divide it by the total population to get its "
            "share, then multiply by a million.",
            people[age] / 1e6,
        ),
        built_in_mistake(
            "percentage for a share",
            "That is 100 times too large. Multiply the million by the share, "
            "not by the percentage.",
            scaled * 100,
        ),
        built_in_mistake(
            "share rounded early",
            "You rounded the share before multiplying, and a million magnifies the error. "
            "Keep all its decimals until the end.",
            *(rounded(share, places) * 1e6 for places in (3, 4)),
        ),
        built_in_mistake(
            "equal split",
            "That splits the million equally among the age groups. "
            "Each should keep its real share.",
            1e6 / len(people),
        ),
        built_in_mistake(
            "stopped at the share", "That is the share. Now multiply by a million.", share
        ),
    ]
    line = f"{people[age]:,} ÷ {people.sum():,} × 1,000,000 = {text(scaled, 1)}"
    routes = [rounded(share, 5) * 1e6]
    called = {f"the people aged {age}": people[age], "the whole population": people.sum()}
    answer = Number(scaled, 0, routes, mistakes, sums=DefaultSums([line]), called=called)
    return answer, f"{line}, or {text(scaled, 0)} people."


def expected(comparison: Comparison, group: Group, label: str) -> Number:
    """Ask for one product of a worksheet: a group's rate times the standard's count.

    Parameters
    ----------
    comparison : Comparison
        The table and its standard.
    group : Group
        The group that is asked about, as `comparison.group` gives it.
    label : str
        The stratum, as the table labels it.

    Returns
    -------
    Number
        The expected events in that stratum, with the usual mistakes.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> states = authoring.Comparison(rs.load("arizona_alaska_1960"), "us_1960_standard_million")
    >>> alaska = states.group("Alaska")
    >>> round(authoring.direct.expected(states, alaska, "55-64").key)
    1519
    """
    row = group.row(label)
    per = comparison.per
    rate = group.rates[row]
    count = group.standard[row]
    mistakes = [
        built_in_mistake(
            "own counts",
            f"You multiplied the rate by the number of people in {group.name} itself. "
            "Every group's rate is multiplied by the standard's count for that row.",
            group.events[row],
        ),
        *(
            built_in_mistake(
                "other group",
                f"You used the rate of {other.name}. Take the rate from the column for "
                f"{group.name}.",
                other.expected[row],
            )
            for other in comparison.others(group)
        ),
        built_in_mistake(
            "crude rate in a cell",
            "You multiplied by the crude rate. Each row has a specific rate of its own.",
            group.crude / per * count,
            uses=[count],
        ),
        built_in_mistake(
            "whole standard in a cell",
            "You multiplied by the whole standard. Use only its count in this row.",
            rate * group.standard.sum(),
            uses=[group.standard.sum()],
        ),
        built_in_mistake(
            "base left in",
            f"That is {per:,} times too large. A rate per {per:,} must be divided by {per:,} "
            "before it multiplies a number of people.",
            rate * per * count,
        ),
    ]
    if comparison.standard_rates is not None:
        message = f"You used the standard's own rate. Only the rates of {group.name} are needed."
        mistakes.append(
            built_in_mistake("standard's rates", message, comparison.standard_rates[row] * count)
        )
    routes = [column[row] for column in comparison.columns(group)]
    sums = DefaultSums([comparison.cell_sum(group, label)])
    called = _row_words(group, label)
    return Number(float(group.expected[row]), 0, routes, mistakes, sums=sums, called=called)


def _row_words(group: Group, label: str) -> dict[str, float]:
    row = group.row(label)
    return {
        f"the standard's count for {label}": group.standard[row],
        f"the rate for {group.name}, {label}": group.rates[row],
    }


def _worksheet_words(comparison: Comparison, group: Group) -> dict[str, float]:
    """Words for the numbers of a group's whole worksheet."""
    expected = f"expected {comparison.events}"
    called = {
        f"the total {expected} for {group.name}": group.expected.sum(),
        "the standard's total": group.standard.sum(),
    }
    for label, cell in zip(group.labels, group.expected, strict=True):
        called |= {**_row_words(group, label), f"the {expected} for {group.name}, {label}": cell}
    return called


def total(
    comparison: Comparison, group: Group, cells: Sequence[str] = (), gaps: Sequence[str] = ()
) -> Number:
    """Ask for the total of a group's expected events.

    Parameters
    ----------
    comparison : Comparison
        The table and its standard.
    group : Group
        The group that is asked about, as `comparison.group` gives it.
    cells : list of str, optional
        The names of the learner's own products, which the total may follow from.
    gaps : list of str, optional
        The strata that those products are for. By default they are for every row.

    Returns
    -------
    Number
        The total, with the usual mistakes.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> states = authoring.Comparison(rs.load("arizona_alaska_1960"), "us_1960_standard_million")
    >>> alaska = states.group("Alaska")
    >>> round(authoring.direct.total(states, alaska).key)
    10560
    """
    filled = group.expected[[label not in (gaps or group.labels) for label in group.labels]]
    mistakes = [
        built_in_mistake(
            "own counts",
            f"That is the number of {comparison.events} in {group.name} itself: you used its own "
            "counts. Multiply its rates by the standard's counts.",
            group.events.sum(),
            each_rounded(group.events, 0).sum(),
        ),
        *(other_group(other.name, other.expected.sum()) for other in comparison.others(group)),
        built_in_mistake(
            "crude rate times the standard",
            "That is the crude rate times the whole standard, which keeps the old weights. "
            "Work row by row, then add.",
            group.crude / comparison.per * group.standard.sum(),
        ),
    ]
    if len(filled):
        mistakes += [
            built_in_mistake(
                "blanks left out",
                "That adds only the rows that were already filled in. Add your own rows too.",
                filled.sum(),
                each_rounded(filled, 0).sum(),
            ),
            built_in_mistake(
                "filled rows left out",
                "That adds only your own rows. Add what was already filled in too.",
                group.expected.sum() - filled.sum(),
            ),
        ]
    follows = Follow(cells, lambda *own: sum(own) + filled.sum()) if cells else None
    routes = comparison.totals(group)
    followed = (gaps or group.labels) if cells else ()  # those answers have their own sums
    products = [comparison.cell_sum(group, each) for each in group.labels if each not in followed]
    sums = DefaultSums([*products, comparison.total_sum(group)])
    called = _worksheet_words(comparison, group)
    key = float(group.expected.sum())
    return Number(key, 0, routes, mistakes, sums=sums, called=called, follows=follows)


def adjusted(
    comparison: Comparison, group: Group, total_name: str = "", extra: Sequence[Mistake] = ()
) -> Rate:
    """Ask for a group's directly adjusted rate.

    Parameters
    ----------
    comparison : Comparison
        The table and its standard.
    group : Group
        The group that is asked about, as `comparison.group` gives it.
    total_name : str, optional
        The name of the learner's own total of expected events, which the rate may follow from.
    extra : list of Mistake, optional
        More mistakes to look for.

    Returns
    -------
    Rate
        The key on the comparison's base, with a dozen or so mistakes, such as the crude rate. It
        asks for one decimal, or none from 20 up.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> states = authoring.Comparison(rs.load("arizona_alaska_1960"), "us_1960_standard_million")
    >>> alaska = states.group("Alaska")
    >>> answer = authoring.direct.adjusted(states, alaska)
    >>> round(answer.key, 2), answer.judge(5.8).reasons[0].name
    (10.56, 'crude rate')
    """
    scale = comparison.per / group.standard.sum()
    follows = Follow([total_name], lambda own: own * scale) if total_name else None
    mistakes = [*_adjusted_mistakes(comparison, group), *extra]
    routes = comparison.adjusted_routes(group)
    places = 0 if group.adjusted >= 20 else 1  # two digits still tell the methods apart
    sums = DefaultSums([comparison.rate_sum(group)] if follows else comparison.adjusted_sums(group))
    called = _worksheet_words(comparison, group)
    return Rate(
        group.adjusted,
        places,
        routes,
        mistakes,
        comparison.per,
        sums=sums,
        called=called,
        follows=follows,
    )


def _adjusted_mistakes(comparison: Comparison, group: Group) -> Iterator[Mistake]:
    """The wrong ways to a directly adjusted rate that this table allows."""
    others = comparison.others(group)
    per = comparison.per
    events = comparison.events
    rates = group.rates * per
    all_expected = group.expected.sum()
    yield built_in_mistake(
        "crude rate",
        f"That is the crude rate of {group.name}, which is weighted by its own people. "
        "Which column holds the weights that both groups share?",
        group.crude,
    )
    for other in others:
        yield other_group(other.name, other.adjusted)
    yield _rounded_early(comparison, group, group.standard)
    yield from average_mistakes(group.standard, rates, group.adjusted)
    for other in others:
        if not _in_proportion(group.standard, other.sizes):
            yield built_in_mistake(
                "other group's weights",
                f"You took the weights from {other.name}. That is a possible standard, but not the "
                "one that this question names.",
                _mean(rates, other.sizes),
            )
    pools = [group.sizes + other.sizes for other in others]
    if len(others) > 1:
        pools.append(np.sum([each.sizes for each in comparison.groups], axis=0))
    pools = [pool for pool in pools if not _in_proportion(group.standard, pool)]
    if pools:
        yield built_in_mistake(
            "pooled weights",
            "You took the weights from the groups put together. That is a possible standard, "
            "but not the one that this question names.",
            [_mean(rates, pool) for pool in pools],
        )
    yield built_in_mistake(
        "divided by own population",
        f"You divided by the size of {group.name}. The expected {events} happen in the standard, "
        "so divide by the standard's size.",
        all_expected / group.sizes.sum() * per,
        uses=[group.sizes.sum()],
    )
    yield built_in_mistake(
        "own events over the standard",
        f"You divided the {events} that really happened by the standard's size. "
        f"Divide the expected {events}, which come from the standard's counts.",
        group.events.sum() / group.standard.sum() * per,
        uses=[group.events.sum()],
    )
    yield built_in_mistake(
        "stopped at the total",
        f"That is the total of expected {events}, which is still a count. Divide it by the "
        f"standard's size, then multiply by {per:,}.",
        all_expected,
    )
    if not rates.all():
        yield built_in_mistake(
            "zero rows dropped",
            "You left the rows with a rate of 0 out of the divisor. Those people are still in "
            "the standard, so divide by all of it.",
            all_expected / group.standard[rates > 0].sum() * per,
            uses=[group.standard[rates > 0].sum()],
        )
    if comparison.standard_rates is not None:
        yield from _standard_rate_mistakes(group, comparison.standard_rates * per)


def _standard_rate_mistakes(group: Group, standard_rates: Floats) -> Iterator[Mistake]:
    """The wrong ways that use the standard's own rates."""
    swapped = _mean(standard_rates, group.sizes)
    standards_own = _mean(standard_rates, group.standard)
    yield built_in_mistake(
        "roles swapped",
        f"You used the standard's rates and the counts of {group.name}. It goes the other way "
        "round: the group's own rates, on the standard's counts.",
        swapped,
    )
    yield built_in_mistake(
        "standard's own rate",
        "That is the standard's own crude rate. Keep the standard's counts, but multiply them "
        f"by the rates of {group.name}.",
        standards_own,
    )
    yield built_in_mistake(
        "indirect method",
        "That comes from the indirect method, which uses the standard's rates. The direct "
        "method uses the group's own rates on the standard's counts.",
        group.crude / swapped * standards_own,
    )


def _mean(figures: Floats, weights: Floats) -> float:
    return float(figures @ weights / weights.sum())


def _in_proportion(counts: Floats, others: Floats) -> bool:
    """Whether two sets of counts give the same weights."""
    scale = float(others.sum() / counts.sum())
    pairs = zip(counts.tolist(), others.tolist(), strict=True)
    return all(math.isclose(count * scale, other, rel_tol=1e-5) for count, other in pairs)
