"""A paragraph of methods to quote, which says only what was done in this run."""

import re

from .... import __version__
from ....errors import listed
from .comparison import TESTED
from .terms import Terms, capital

_INTERVALS = {
    "gamma": "the gamma method of Fay and Feuer (1997)",
    "tiwari": "the modified gamma method of Tiwari, Clegg and Zou (2006)",
    "dobson": "the method of Dobson and others (1991), or the gamma method where there were no "
    "events",
    "normal": "the normal approximation",
    "exact": "the exact Poisson method",
    "byar": "Byar's approximation",
}


def paragraph(terms: Terms) -> str:
    sentences = [
        *_data(terms),
        *_standardizing(terms),
        _intervals(terms),
        *_reference(terms),
        *_test(terms),
        f"The calculations were made with ratestd {__version__}.",
    ]
    return " ".join(sentences)


def _data(terms: Terms) -> list[str]:
    request = terms.request
    said = f"The data were taken from {request.file.name}"
    if request.population:
        said += f", and the populations from {request.population.name}"
    if terms.kept:
        said += f", keeping only {terms.kept}"
    sentences = [f"{said}."]
    if terms.years:
        years = "year" if terms.years == 1 else "years"
        sentences.append(f"The {terms.events} were taken to cover {terms.years:g} {years}.")
    notes = " ".join(terms.adjusted.rates["note"].unique())
    for columns in dict.fromkeys(re.findall(r"Summed over (.+?)\.(?: |$)", notes)):
        sentences.append(f"The table's rows were added up over {columns}.")
    if "events of unknown" in notes:
        sentences.append(
            f"{capital(terms.events)} that could not be placed in a stratum were left out of the "
            f"{terms.measure}s."
        )
    return sentences


def _standardizing(terms: Terms) -> list[str]:
    matched = terms.adjusted.measured.matched
    count = len(matched.grid.strata)
    unit = "age band" if terms.strata == "age" else "stratum"
    units = "age bands" if terms.strata == "age" else "strata"
    strata = f"{count:,} {unit if count == 1 else units}"
    if terms.ages:
        strata += f" ({terms.ages})"
    if terms.is_smr:
        sentences = [
            f"{capital(terms.long_measure)}s (SMRs) were calculated by indirect standardization "
            f"for {terms.strata}, in {strata}, as the {terms.events} observed over those expected "
            f"at {terms.basis}."
        ]
    else:
        sentences = [
            f"Rates{terms.per} were directly standardized for {terms.strata}, in {strata}, to "
            f"{terms.basis}."
        ]
    if matched.other and len(split := matched.other.groups.columns):
        role = "reference's rates" if terms.is_smr else "standard's weights"
        sentences.append(f"Each group took the {role} for its own {listed(split)}.")
    if terms.request.cdc_rounding:
        sentences.append(
            "Each group's specific rates were first rounded to one decimal per 100,000, as CDC "
            "rounds them."
        )
    return sentences


def _intervals(terms: Terms) -> str:
    ci = terms.request.ci.lower()
    if ci == "none":
        return f"No confidence intervals were calculated for the {terms.measure}s."
    if terms.comparison.groups["upper"].isna().all():
        return "No confidence intervals could be calculated, since those need complete counts."
    if not terms.is_smr:
        return f"The {terms.level} confidence intervals are by {_INTERVALS[ci]}."
    return (
        f"The {terms.level} confidence intervals are by "
        f"{_INTERVALS['exact' if ci == 'gamma' else ci]}, and take the expected count as fixed."
    )


def _reference(terms: Terms) -> list[str]:
    comparison = terms.comparison
    if terms.is_smr or not terms.reference:
        return []
    pooled = (
        f"the {terms.groups}' {terms.events} and populations added together, on the same standard"
    )
    has_own = (comparison.sets["position"] >= 0).any()
    is_pooled = comparison.groups["is_pooled"].any()
    if terms.request.against is not None:
        said = f"The reference was {terms.reference}"
    elif has_own and is_pooled:
        said = f"The reference was the table's own total, or failing that {pooled}"
    elif has_own:
        said = f"The reference was the table's own total ({terms.reference})"
    else:
        said = f"The reference was {terms.reference}, with {pooled.replace(' together', '')}"
    if len(comparison.sets) > 1:
        said += f", within each {listed(comparison.within)}"
    sentences = [f"{said}."]
    if is_pooled and comparison.groups["is_total"].any():
        sentences.append("Totals in the table were not added to their parts.")
    return sentences


def _test(terms: Terms) -> list[str]:
    tested = terms.comparison.groups["verdict"].isin(TESTED).sum()
    if not tested:
        return ["No differences were tested."]
    sentences = [rule(terms)]
    if tested > 1:
        sentences.append("No allowance was made for multiple comparisons.")
    return sentences


def rule(terms: Terms) -> str:
    """The test that decides "higher" and "lower"."""
    interval = f"{terms.level} confidence interval"
    if terms.is_smr:
        test = f"the {interval} of its SMR lay wholly above or below 1"
    elif terms.request.against is not None:
        test = (
            f"the {interval} of its rate ratio, by the F method of Fay (1999), lay wholly above "
            "or below 1"
        )
    else:
        test = (
            f"its {interval} lay wholly above or below the reference's rate, which was taken as "
            "fixed"
        )
    return f"A group was called higher or lower if, before rounding, {test}."
