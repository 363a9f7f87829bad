"""A report's title, and its main finding in a sentence or two."""

import pandas as pd

from ....errors import listed
from ....rates.notes import UNRELIABLE
from .comparison import HIGHER, LOWER, TESTED, UNCLEAR, joined_labels
from .terms import Terms, capital, count_text

MOST_NAMED = 3
_IN_WORDS = {HIGHER: "higher than", LOWER: "lower than", UNCLEAR: "not clearly different from"}


def title(terms: Terms) -> str:
    by = [name.replace("_", " ") for name in terms.adjusted.by]
    if given := (terms.request.title or "").strip():
        return given
    return capital(f"{terms.long_measure}s by {listed(by)}" if by else terms.long_measure)


def subtitle(terms: Terms) -> str:
    """The standard's full name, and whom the report covers."""
    if terms.is_smr:
        said = f"Observed {terms.events} over those expected at {terms.basis}."
    else:
        said = f"Rates{terms.per}, standardized to {terms.basis}."
    if terms.ages:
        said += f" {capital(terms.ages)}."
    if terms.kept:
        said += f" Only {terms.kept}."
    return said


def finding(terms: Terms) -> str:
    comparison = terms.comparison
    rated = comparison.groups.dropna(subset="value")
    if rated.empty:
        return f"No {terms.measure} could be calculated. The notes to the table say why."
    if len(comparison.groups) == 1:
        return _of_one(terms, rated.iloc[0])
    sets = comparison.latest
    parts = comparison.parts[comparison.parts["set"].isin(sets.index)].dropna(subset="value")
    if comparison.compared == [comparison.year] and len(sets) == 1 and len(parts) > 2:
        return f"{_over_time(terms, parts)} {_tally(terms, parts, sets)}".strip()
    if parts.empty:
        return capital(_range(terms, rated, terms.names))
    if len(sets) == 1 and len(parts) <= 2 and comparison.compared:
        sentences = _of_few(terms, parts, sets.iloc[0])
    elif tally := _tally(terms, parts, sets):
        sentences = [_overall(terms, parts, sets), tally]
    else:
        sentences = [_range(terms, parts, _names(terms, sets)), _why_untested(terms, parts)]
    opening = ""
    if comparison.set_years is not None and (year := comparison.set_years[sets.index[0]]):
        is_latest = len(sets) < len(comparison.sets)
        opening = f"In {year}, the latest year, " if is_latest else f"In {year}, "
    if len(sets) == 1 and (label := _but_for_year(terms)[sets.index[0]]):
        opening += f"for {label}, "
    return capital(opening + " ".join(sentences)).strip()


def _of_one(terms: Terms, group: pd.Series) -> str:
    whose = f" for {terms.names[group.name]}" if terms.adjusted.by else ""
    said = f"The {terms.measure}{whose} was {terms.in_full(group)}"
    if group["verdict"] in TESTED:
        said += f", which is {_IN_WORDS[group['verdict']]} the reference"
    if pd.isna(group["events"]):
        return f"{said}. The table gives no counts, so there is no confidence interval."
    seen = f"{count_text(group['events'])} {terms.events}"
    if terms.is_smr:
        return f"{said}. There were {seen}, where {count_text(group['expected'])} were expected."
    return f"{said}. It rests on {seen}, and the crude rate was {terms.rounded(group['crude'])}."


def _of_few(terms: Terms, parts: pd.DataFrame, reference: pd.Series) -> list[str]:
    """One group or two, each with its own rate and its own verdict."""
    rows = [row for _, row in parts.iterrows()]
    rates = ", and ".join(f"{terms.in_full(row)} for {row['label']}" for row in rows)
    first = f"the {terms.measure} was {rates}."
    tested = [row for row in rows if row["verdict"] in TESTED]
    if not tested:
        return [first, _why_untested(terms, parts)]
    against = terms.references[reference.name]
    if not terms.is_smr:
        against += f" ({terms.rounded(reference['value'])})"
    if len(tested) == 2 and all(row["verdict"] == UNCLEAR for row in tested):
        return [first, f"Neither was clearly different from {against}."]
    said = [f"{row['label']} was {_IN_WORDS[row['verdict']]}" for row in tested]
    second = f"{said[0]} {against}" + "".join(f", and {each} it" for each in said[1:])
    if terms.request.against is not None and len(tested) == 1:
        ratio = terms.adjusted.rates.loc[tested[0].name]
        second += (
            f", with a rate ratio of {ratio['ratio']:.2f} "
            f"({ratio['ratio_lower']:.2f} to {ratio['ratio_upper']:.2f})"
        )
    return [first, f"{second}."]


def _over_time(terms: Terms, parts: pd.DataFrame) -> str:
    ordered = parts.sort_values("label")
    first = ordered.iloc[0]
    last = ordered.iloc[-1]
    return (
        f"The {terms.measure} was {terms.in_full(last)} in {last['label']}, against "
        f"{terms.rounded(first['value'])} in {first['label']}."
    )


def _overall(terms: Terms, parts: pd.DataFrame, sets: pd.DataFrame) -> str:
    """The references' own rates, if they are few enough for a sentence."""
    names = _names(terms, sets)
    sets = sets.dropna(subset="value")
    if terms.is_smr or len(sets) > MOST_NAMED:
        return _range(terms, parts, names)
    if len(sets) == 1:
        name = terms.references[sets.index[0]]
        return f"the {terms.measure} for {name} was {terms.in_full(sets.iloc[0])}."
    labels = _but_for_year(terms)
    rates = [f"{terms.rounded(value)} ({labels[n]})" for n, value in sets["value"].items()]
    return f"the {terms.measure}{terms.per} for {terms.reference} was {listed(rates)}."


def _but_for_year(terms: Terms) -> dict[int, str]:
    """Each set's labels, without its year."""
    comparison = terms.comparison
    firsts = comparison.groups["set"].drop_duplicates()
    columns = [name for name in comparison.within if name != comparison.year]
    labels = joined_labels(terms.adjusted.rates.loc[firsts.index, columns])
    return dict(zip(firsts, labels, strict=True))


def _names(terms: Terms, sets: pd.DataFrame) -> pd.Series:
    """What to call each group in a sentence about these sets."""
    comparison = terms.comparison
    return comparison.groups["label"] if len(sets) == 1 and comparison.compared else terms.names


def _range(terms: Terms, parts: pd.DataFrame, names: pd.Series) -> str:
    """The lowest and the highest rate. Those on few events are extreme by chance, so are passed."""
    sound = parts[~(parts["events"] < UNRELIABLE)]
    among = ""
    if 2 <= len(sound) < len(parts):
        parts = sound
        among = f", among the {terms.groups} with at least {UNRELIABLE} {terms.events}"
    least = parts["value"].idxmin()
    most = parts["value"].idxmax()
    low = terms.rounded(parts["value"][least])
    high = terms.rounded(parts["value"][most])
    if least == most:
        whose = listed(names[parts.index], most=MOST_NAMED)
        return f"the {terms.measure} was {low}{terms.per} for {whose}."
    return (
        f"the {terms.measure} ranged from {low}{terms.per} for {names[least]} to {high} for "
        f"{names[most]}{among}."
    )


def _tally(terms: Terms, parts: pd.DataFrame, sets: pd.DataFrame) -> str:
    """How many groups were higher and how many lower, or "" if none was tested."""
    tested = parts[parts["verdict"].isin(TESTED)]
    if tested.empty:
        return ""
    names = _names(terms, sets)
    if len(sets) > 1:
        noun = "SMR" if terms.is_smr else "rate"
        plural = f"{noun}s"
        against = "the reference"
    else:
        noun = "group"
        plural = terms.groups
        against = terms.references[sets.index[0]]
    among = f"Of the {len(tested):,} {plural if len(tested) > 1 else noun} compared"
    if (tested["verdict"] == UNCLEAR).all():
        return f"{among}, none was clearly higher or lower than {against}."

    def counted(verdict: str) -> str:
        found = tested[tested["verdict"] == verdict]
        found = found.sort_values("ratio", ascending=verdict == LOWER)
        number = f"{len(found):,}" if len(found) else "none"
        said = f"{number} {'were' if len(found) > 1 else 'was'} {verdict.lower()}"
        if verdict == HIGHER:
            said += f" than {against}"
        if len(found) > MOST_NAMED:
            return f"{said}, most of all {names[found.index[0]]}"
        return f"{said}, namely {listed(names[found.index])}" if len(found) else said

    return f"{among}, {counted(HIGHER)}; {counted(LOWER)}."


def _why_untested(terms: Terms, parts: pd.DataFrame) -> str:
    if parts["events"].isna().all():
        return "The table gives no counts, so no difference could be tested."
    if parts["upper"].isna().all():
        return "There are no confidence intervals, so no difference was tested."
    if not terms.comparison.compared:
        return "These groups have no reference in common, so no difference was tested."
    return "There is no rate for a reference, so no difference was tested."
