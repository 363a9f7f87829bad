"""The paragraphs of a generated lesson that depend on what its table shows, in Markdown."""

import math

import pandas as pd

from ...authoring import TOO_FEW, UNRELIABLE, Group
from ...authoring.case_study import judgements
from ...authoring.case_study.case import places_to_print
from ...authoring.case_study.findings import Change, Findings, places_for_limits, shown, shown_ratio
from ...data.ages import Band, read_band
from ...errors import listed
from ...rates import direct_rate, rate_ratio
from .cells import escaped
from .preparing import Prepared

ALIKE = 0.01  # Shares this close are called much the same.


def ages_from(found: Findings, row: int) -> str:
    """The ages of this band and all above it, such as "65 and over" or "65 to 84"."""
    bands = [band for band in map(read_band, found.case.ages[row:]) if band]
    span = Band(bands[0].first, bands[-1].last)
    return str(span).replace("+", " and over").replace("-", " to ")


def scope(prepared: Prepared, found: Findings) -> str:
    """Whom the table covers, and how its counts came about."""
    case = prepared.case
    said = list(prepared.scope)
    if (ages := ages_from(found, 0)) != "0 and over":
        said.append(f"The table covers only ages {ages}, and so does every rate in this unit.")
    if prepared.are_implied:
        said.append(f"The {case.events_word} were worked back from published rates, and rounded.")
    said = list(map(escaped, said))
    if case.at_risk_word == "person-years":
        said.append(
            "A **person-year** is one person counted for one year, so a rate from person-years "
            "is a yearly rate."
        )
    return " ".join(said)


def crude_result(found: Findings) -> str:
    first, second = map(escaped, found.case.groups)
    said = (
        f"The crude rate is {shown(found.first.crude)} for {first} and {shown(found.second.crude)} "
        f"for {second}."
    )
    if abs(found.crude_ratio - 1) < 0.02:
        return f"{said} Those are nearly equal. Does that make the two groups alike in risk?"
    higher = first if found.crude_ratio > 1 else second
    return f"{said} So the risk looks higher for {higher}. But are we comparing like with like?"


def older_group(found: Findings) -> Group | None:
    """The group with clearly the larger share in the older bands, if there is one."""
    lead = found.old_share(found.first) - found.old_share(found.second)
    if abs(lead) < ALIKE:
        return None
    return found.first if lead > 0 else found.second


def structures_title(found: Findings) -> str:
    old = ages_from(found, found.first_old_row)
    if older := older_group(found):
        return f"The share aged {old} is larger for {older.name}"
    return f"The share aged {old} is much the same in both groups"


def structures(found: Findings) -> str:
    shares = [f"{found.old_share(g):.1%} for {escaped(g.name)}" for g in found.case.comparison.pair]
    return (
        f"A group's **age structure** is the share of its {escaped(found.case.at_risk_word)} at "
        f"each age. The share aged {ages_from(found, found.first_old_row)} is {listed(shares)}."
    )


def rates_table(found: Findings) -> str:
    case = found.case
    columns = [case.printed_rates(group) for group in case.comparison.pair]
    table = case.table
    places = places_to_print((table["events"] / table["at_risk"] * case.per).to_numpy())
    rows = [
        f"| {escaped(age)} | {first:,.{places}f} | {second:,.{places}f} |"
        for age, first, second in zip(case.ages, *columns, strict=True)
    ]
    return "\n".join([f"| Age | {' | '.join(map(escaped, case.groups))} |", "|---|--:|--:|", *rows])


def empty_bands(found: Findings) -> str:
    case = found.case
    empty = [
        f"for {name} at {listed(ages, most=25)}"
        for name, events in zip(case.groups, case.events, strict=True)
        if (ages := [age for age, count in zip(case.ages, events, strict=True) if not count])
    ]
    if not empty:
        return ""
    return escaped(
        f"No {case.events_word} were counted {', or '.join(empty)}. A rate of 0 stays in the "
        "working, but it does not mean that there is no risk."
    )


def age_by_age(prepared: Prepared, found: Findings) -> str:
    """Whether the rates cross, and what follows for a single summary."""
    said = judgements.pattern(found, escaped)
    leads = [bool(found.ages_higher(group)) for group in found.case.comparison.pair]
    if all(leads):
        return (
            f"{said} The rates **cross**. No single number can show that, and a standard with "
            "other weights could change which group comes out higher."
        )
    if any(leads):
        said += " So no set of weights for these age groups could put the other group higher."
    rates = prepared.full.assign(rate=lambda rows: rows["events"] / rows["at_risk"])
    first, second = (rates["rate"][rates["population"] == n].to_numpy() for n in found.case.groups)
    if len(first) > len(found.case.ages) and (first > second).any() and (first < second).any():
        said += " In the narrower age groups of the full table, though, the rates do cross."
    return said


def standard(prepared: Prepared, found: Findings) -> str:
    case = prepared.case
    said = f"Our standard is {escaped(case.standard_name)}"
    if (ages := ages_from(found, 0)) != "0 and over":
        said += f", at ages {ages}"
    size = f"{sum(case.standard_counts):,}"
    if prepared.is_standard_scaled:
        return f"{said}. Only its shares matter, so its counts are scaled to add up to {size}."
    return f"{said}. Its counts add up to {size}."


def slopes_title(found: Findings) -> str:
    if abs(found.ratio - 1) < 0.02:
        return "On the same age structure, the two rates are nearly equal"
    higher = found.first if found.ratio > 1 else found.second
    return f"On the same age structure, the rate for {higher.name} is higher"


def why_it_changed(found: Findings) -> str:
    """What adjusting did, with its reason where the older bands give one."""
    said = judgements.effect_of_adjusting(found, escaped)
    if found.change is Change.LITTLE:
        return f"{said} That is worth knowing, and the crude rates alone could not have told us."
    row = found.first_old_row
    rise = all(
        group.events[row:].sum() / group.sizes[row:].sum() > group.crude / found.case.per
        for group in found.case.comparison.pair
    )
    raised = found.first if found.crude_ratio > found.ratio else found.second
    if rise and older_group(found) is raised:
        said += (
            f" The crude rate for {escaped(raised.name)} gives more weight to ages "
            f"{ages_from(found, row)}, where {escaped(found.case.events_word)} are more common."
        )
    return said


def small_counts(found: Findings) -> str:
    case = found.case
    fewest, name = min(zip(map(sum, case.events), case.groups, strict=True))
    if fewest >= UNRELIABLE:
        return ""
    rule = (
        f"Many agencies publish no adjusted rate on fewer than {TOO_FEW}"
        if fewest < TOO_FEW
        else f"A rate on fewer than {UNRELIABLE} is usually flagged as unreliable"
    )
    return escaped(
        f"The count of {case.events_word} for {name} is only {fewest}. {rule}, and this way of "
        "finding an interval is rough on so few."
    )


def full_table(prepared: Prepared, found: Findings) -> str:
    """What `ratestd adjust` gives, on all the table's bands and by its own interval."""
    case = prepared.case
    table = prepared.full.drop(columns="standard")
    weights = prepared.full.drop_duplicates("age")[["age", "standard"]]
    weights = weights.rename(columns={"standard": "at_risk"})
    rates = direct_rate(table, weights, by="population", per=case.per, ci="none")["rate"]
    full = rate_ratio(table, weights, by="population", against=case.groups[1]).iloc[0]
    is_merged = len(weights) > len(case.ages)
    opening = f"To work by hand, we merged {len(weights)} age groups into {len(case.ages)}."
    if rates.isna().any() or not math.isfinite(full["upper"]):
        return f"{opening} Some of the narrower ones have nobody in them." if is_merged else ""
    places = places_for_limits(full["lower"], full["upper"])
    interval = " to ".join(shown_ratio(full[end], places) for end in ("lower", "upper"))
    if not is_merged:
        if _has_the_same_verdict(found, full):
            return ""
        return (
            f"A method that suits small counts better gives {interval}. The two disagree about 1, "
            "so treat the result as borderline."
        )
    said = (
        f"{opening} On all {len(weights)}, the adjusted rates are {shown(rates[0])} for "
        f"{escaped(case.groups[0])} and {shown(rates[1])} for {escaped(case.groups[1])}. Their "
        f"ratio is {shown_ratio(full['ratio'], places)}, with a 95% interval of "
        f"{interval}. Wide age groups leave some of the difference in age unadjusted, so those are "
        "the figures to quote."
    )
    if not _has_the_same_verdict(found, full):
        said += " This interval also gives another verdict on chance than ours did."
    return said


def _has_the_same_verdict(found: Findings, full: pd.Series) -> bool:
    lower, upper = found.limits
    return bool((lower > 1, upper < 1) == (full["lower"] > 1, full["upper"] < 1))


def reference(prepared: Prepared) -> str:
    case = prepared.case
    said = f"Here the reference is {escaped(case.reference_name)}."
    if prepared.is_reference_averaged:
        said += (
            f" Within each row, its rates are averaged over the ages for {escaped(case.groups[0])}."
        )
    return said


def smr_result(found: Findings) -> str:
    case = found.case
    result = found.study.result
    smr = result["smr"]
    places = places_for_limits(result["lower"], result["upper"])
    if abs(smr - 1) < 0.01:
        size = "about as many as"
    elif smr < 2:
        size = f"{abs(smr - 1):.0%} {'more' if smr > 1 else 'fewer'} than"
    else:
        size = f"{smr:,.1f} times as many as"
    side = "includes" if result["lower"] <= 1 <= result["upper"] else "does not include"
    said = (
        f"The SMR is {shown_ratio(smr, places)}: the {escaped(case.events_word)} for "
        f"{escaped(found.first.name)} were {size} the reference's rates would bring. Its 95% "
        f"interval, {shown_ratio(result['lower'], places)} to "
        f"{shown_ratio(result['upper'], places)}, {side} 1. That interval takes the reference's "
        "rates as free of chance, which makes it narrower."
    )
    if case.reference_name != found.second.name:
        return f"{said} The SMR has another reference than your ratio had, so they need not agree."
    agreement = "So they need not agree"
    if abs(smr / found.ratio - 1) < 0.02:
        agreement += ", though here they are close"
    return (
        f"{said}\n\nThe ratio of the adjusted rates was {shown_ratio(found.ratio, places)}. Both "
        "compare the same age-specific rates, but the ratio weights them by the standard, and the "
        f"SMR by the age structure for {escaped(found.first.name)}. {agreement}."
    )
