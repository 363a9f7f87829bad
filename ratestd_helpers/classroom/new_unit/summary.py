"""What `ratestd new-unit` tells the lecturer of the choices that it made."""

from ...authoring.case_study.findings import (
    Findings,
    change_between,
    shown,
    shown_ratio,
    small_move,
)
from .counts import direct_rate_of
from .preparing import Prepared


def choices_made(prepared: Prepared, is_test: bool = False) -> list[str]:
    """The pair, the bands and the words, each with the option that changes it."""
    case = prepared.case
    found = Findings(case)
    full = [
        direct_rate_of(*(rows[name].to_numpy() for name in ("events", "at_risk", "standard")))
        for _, rows in prepared.full.groupby("population", sort=False)
    ]
    said = [
        f"The groups are {case.groups[0]} and {case.groups[1]} (--groups, --names).",
        f"The age bands are {', '.join(case.ages)} (--bands).",
        f"It counts {case.events_word} (--events-are) and {case.at_risk_word} (--at-risk-are).",
    ]
    if is_test:
        return [*said, "Each version has invented numbers, drawn near the table's."]
    said += [
        *(
            f"  {group.name}: crude {shown(group.crude)}, adjusted {shown(group.adjusted)} per "
            f"{case.per:,}. On all the table's bands, {shown(rate * case.per)}."
            for group, rate in zip(case.comparison.pair, full, strict=True)
        ),
        f"Adjusting takes the ratio from {shown_ratio(found.crude_ratio)} to "
        f"{shown_ratio(found.ratio)}. {found.change.value}.",
    ]
    crude, ratio = found.crude_ratio, full[0] / full[1]
    if change_between(crude, ratio, small_move(crude, ratio)) is not found.change:
        said.append(
            f"All the table's bands give {shown_ratio(ratio)}, which tells another story. The "
            "lesson gives both. Other --bands may bring them closer."
        )
    if not prepared.source:
        said.append("The lesson does not say where the table is from (--source).")
    return said
