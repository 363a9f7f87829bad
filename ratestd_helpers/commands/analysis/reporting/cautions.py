"""What a reader should know before acting on a report."""

import re

import pandas as pd

from ....errors import listed
from ....rates.notes import TOO_FEW, UNRELIABLE
from .comparison import HIGHER, LOWER, TESTED
from .terms import Terms

MOST_NAMED = 6
MOST_NOTES = 12
LARGE_SHARE = 0.25  # of a reference's people, from which a group pulls the reference to itself
_IMPLAUSIBLE = re.compile(r"(?i)plausible|more events than|do not look it")
_SAID_APART = re.compile(r"No rate:|Rows like it|Fewer than \d+ events|The others are compared")


def warnings(terms: Terms) -> list[str]:
    """The signs that a result is wrong, which belong beside the main finding."""
    return [*_implausible(terms), *_possible_total(terms)]


def cautions(terms: Terms) -> list[tuple[str, str]]:
    """Each caution, after its subject."""
    notes = [text for text in _notes(terms) if not _IMPLAUSIBLE.search(text)]
    subjects = {
        "Implausible result": _implausible(terms),
        "No rate": _no_rate(terms),
        "Small numbers": _small_numbers(terms),
        "Many comparisons": _many_comparisons(terms),
        "The reference": _reference(terms),
        "Set aside or assumed": list(dict.fromkeys(terms.adjusted.remarks)),
        "About the figures": _at_most(notes, MOST_NOTES),
        "Reading the results": [_reading(terms)],
    }
    return [(subject, text) for subject, texts in subjects.items() for text in texts]


def _at_most(texts: list[str], most: int) -> list[str]:
    if len(texts) <= most:
        return texts
    return [*texts[:most], f"The notes to the table have {len(texts) - most:,} more."]


def _named(terms: Terms, positions: pd.Index | list[int]) -> str:
    return listed(terms.names[positions], most=MOST_NAMED)


def _notes(terms: Terms) -> list[str]:
    """The result's notes, each said once, with the groups that it is about."""
    about: dict[str, list[int]] = {}
    for position, note in enumerate(terms.adjusted.rates["note"]):
        for sentence in re.split(r"(?<=\.) (?=[A-Z])", note):
            if sentence and not _SAID_APART.match(sentence):
                about.setdefault(sentence, []).append(position)
    together: dict[tuple[int, ...], list[str]] = {}
    for sentence, positions in about.items():
        together.setdefault(tuple(positions), []).append(sentence)
    said = []
    for chosen in sorted(together, key=len, reverse=True):
        is_general = len(chosen) == len(terms.names)
        whose = "" if is_general else f"{_named(terms, list(chosen))}: "
        said.append(whose + " ".join(together[chosen]))
    return said


def _implausible(terms: Terms) -> list[str]:
    said = [*_notes(terms), *terms.adjusted.remarks]
    return _at_most([text for text in said if _IMPLAUSIBLE.search(text)], MOST_NAMED)


def _possible_total(terms: Terms) -> list[str]:
    """Warn of a group that is large enough to hold the others, as a country holds some towns."""
    groups = terms.comparison.groups
    pooled = groups[groups["is_pooled"]]
    people = pooled.groupby("set")["people"]
    is_large = (2 * pooled["people"] > people.transform("sum")) & (people.transform("size") > 2)
    if not is_large.any():
        return []
    return [
        f"There are more people in {listed(pooled['label'][is_large].unique(), most=MOST_NAMED)} "
        "than in the rest together. If that is because it includes them, the reference counts "
        "them twice. In that case, make the report again with it as the reference."
    ]


def _no_rate(terms: Terms) -> list[str]:
    groups = terms.comparison.groups
    lacking = groups.index[groups["value"].isna()]
    if lacking.empty:
        return []
    return [
        f"No {terms.measure} could be calculated for {_named(terms, lacking)}. That does not mean "
        "a rate of 0. The notes to the table give the reasons."
    ]


def _small_numbers(terms: Terms) -> list[str]:
    events = terms.comparison.groups.dropna(subset="value")["events"]
    said = []
    if len(fewest := events.index[events < TOO_FEW]):
        said.append(
            f"There were fewer than {TOO_FEW} {terms.events} for {_named(terms, fewest)}. That is "
            "too few for a reliable figure. Check your rules on disclosure before you publish it."
        )
    if len(few := events.index[(events >= TOO_FEW) & (events < UNRELIABLE)]):
        said.append(
            f"There were fewer than {UNRELIABLE} {terms.events} for {_named(terms, few)}. Such a "
            "figure is unreliable, so read its interval."
        )
    return said


def _many_comparisons(terms: Terms) -> list[str]:
    verdicts = terms.comparison.groups["verdict"]
    tested = verdicts.isin(TESTED).sum()
    if tested < 3:
        return []
    share = 1 - terms.request.level
    by_chance = tested * share
    number = f"about {by_chance:,.0f}" if by_chance >= 1 else f"one in {1 / share:,.0f}"
    return [
        f"{tested:,} comparisons were made, with no allowance for their number. If no group truly "
        f"differed, up to {number} would still be marked higher or lower by chance. Here the "
        f"number so marked is {verdicts.isin([HIGHER, LOWER]).sum():,}."
    ]


def _reference(terms: Terms) -> list[str]:
    """Where a reference holds the groups that are compared with it, or lacks some."""
    comparison = terms.comparison
    groups = comparison.groups
    parts = comparison.parts
    said: list[str] = []
    if terms.is_smr or not terms.reference:
        return said
    if terms.request.against is not None:
        if groups["is_total"].reindex(comparison.sets["position"], fill_value=False).any():
            said.append(
                f"{terms.reference} includes the other groups, and the ratios' intervals take them "
                "to be separate. So a real difference is more easily missed."
            )
        return said
    pooled = parts[parts["is_pooled"]]
    left_out = parts.index[~parts["is_pooled"] & parts["set"].isin(pooled["set"])]
    if len(left_out):
        said.append(f"It leaves out {_named(terms, left_out)}, for want of complete counts.")
    share = parts["people"] / parts["set"].map(comparison.sets["people"])
    is_large = (share > LARGE_SHARE) & parts["verdict"].isin(TESTED)
    if len(large := parts["label"][is_large].unique()):
        said.append(
            f"{listed(large, most=MOST_NAMED)} {'each make' if len(large) > 1 else 'makes'} up "
            "over a quarter of it. So large a group draws the reference towards its own rate, "
            "which can hide a difference."
        )
    if len(pooled) and (pooled.groupby("set")["people"].nunique() == 1).all():
        said.append(
            f"The {terms.groups} all have the same population. If those are the same people, as "
            "with causes of death, the reference is only the average of the rates."
        )
    return said


def _reading(terms: Terms) -> str:
    if terms.is_smr:
        said = "Each SMR has its own group's weights, so compare it with 1, and not with another."
    else:
        said = (
            "A standardized rate is for comparing, and only with rates on the same standard and "
            "ages. The counts show the actual burden."
        )
    if terms.comparison.groups["verdict"].isin(TESTED).any():
        said += (
            " With large counts even a small difference is marked, so look at its size. A "
            "difference does not show its cause, and “no clear difference” does not show that "
            "there is none."
        )
    return said
