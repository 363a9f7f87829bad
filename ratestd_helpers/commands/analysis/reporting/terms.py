"""What one report calls its measure, its groups and its reference, and how it rounds."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from ....data.ages import read_band, spans
from ....data.words import heading_words
from ....errors import listed
from ....rates.standards import known_name
from ..adjust import Adjusted
from ..request import Request
from .comparison import Comparison

FULL_NAMES = {
    "us2000": "the 2000 United States Standard Population",
    "us1940": "the 1940 United States Standard Million",
    "who2000": "the World Health Organization (WHO) World Standard Population 2000–2025",
    "segi1960": "Segi's World Standard Population (1960)",
    "esp1976": "the 1976 European Standard Population",
    "esp2013": "the 2013 European Standard Population",
    "canada1991": "the 1991 Canadian Standard Population",
    "us_1960_population": "the United States population of 1960",
    "us_1960_standard_million": "the 1960 United States Standard Million",
    "pooled": "the pooled population of all the groups",
    "precision": "Miettinen's precision weights, made from the groups' own populations",
}
_PLURALS = {
    **{word: f"{word}s" for word in ("area", "region", "state", "district", "province", "town")},
    **{word: f"{word}s" for word in ("ward", "hospital", "year")},
    **{word: f"{word[:-1]}ies" for word in ("county", "country", "city", "municipality")},
    "sex": "sexes",
}
MISSING = "–"


@dataclass(frozen=True)
class Terms:
    """A result and its comparison, with the words for them."""

    adjusted: Adjusted
    comparison: Comparison
    least_decimals: int = 0  # of a rate

    @property
    def request(self) -> Request:
        return self.adjusted.request

    @property
    def is_smr(self) -> bool:
        return bool(self.request.reference)

    @cached_property
    def events(self) -> str:
        """What was counted, as far as the file's heading shows it."""
        words = heading_words(self.adjusted.headings.get("events", ""))
        return next((f"{w}s" for w in ("death", "case") if re.search(rf"\b{w}", words)), "events")

    @property
    def years(self) -> float:
        """The years of events that one population was said to cover, or 0."""
        return self.adjusted.layout["table"].years

    @property
    def kept(self) -> str:
        """Which rows were chosen, by --where or in the layout, or "" if all were."""
        layout = self.adjusted.layout["table"]
        said = [f"{name} {listed(labels, last='or')}" for name, labels in layout.keep.items()]
        said += [f"{name} other than {listed(labels)}" for name, labels in layout.drop.items()]
        return "; ".join(said)

    @property
    def people(self) -> str:
        is_time = self.adjusted.measured.grid.rows.table.attrs.get("is_person_time")
        return "Person-years" if is_time or self.years else "Population"

    @property
    def strata(self) -> str:
        return listed(self.adjusted.measured.grid.strata.columns)

    @property
    def measure(self) -> str:
        if self.is_smr:
            return "SMR"
        kind = "age-standardized" if self.strata == "age" else "standardized"
        return f"{kind} death rate" if self.events == "deaths" else f"{kind} rate"

    @property
    def long_measure(self) -> str:
        if not self.is_smr:
            return self.measure
        kind = {"deaths": "mortality", "cases": "morbidity"}.get(self.events)
        return f"standardized {kind or 'mortality or morbidity'} ratio"

    @property
    def per(self) -> str:
        return "" if self.is_smr else f" per {self.request.per:,.10g}"

    @property
    def level(self) -> str:
        return f"{self.request.level * 100:g}%"

    @property
    def groups(self) -> str:
        """The plural for the groups that are compared."""
        names = [heading_words(name).removesuffix(" name") for name in self.comparison.compared]
        return _PLURALS.get(names[0], "groups") if len(set(names)) == 1 else "groups"

    @property
    def basis(self) -> str:
        """The full name of the standard, or of the reference's rates."""
        typed = str(self.request.standard or self.request.reference)
        name = known_name(typed)
        file = Path(typed).name
        if self.is_smr:
            return "the rates of all the groups together" if name else f"the rates in {file}"
        return FULL_NAMES[name] if name else f"the standard population in {file}"

    @cached_property
    def ages(self) -> str:
        """The ages that the result covers, or "" if it is not by age."""
        matched = self.adjusted.measured.matched
        if not matched.source.age:
            return ""
        bands = [read_band(label) for label in matched.grid.strata[matched.source.age]]
        if not all(bands):
            return ""
        covered = listed(spans({band for band in bands if band}))
        return "all ages" if covered == "0+" else f"ages {covered}"

    @cached_property
    def references(self) -> list[str]:
        """What each set's reference is called, or "" where it has none."""
        comparison = self.comparison
        if self.is_smr:
            return ["the reference"] * len(comparison.sets)
        members = comparison.parts.groupby("set")["is_pooled"].agg(["sum", "size"])
        members = members.reindex(comparison.sets.index, fill_value=0).to_numpy()
        names = []
        for position, (pooled, size) in zip(comparison.sets["position"], members, strict=True):
            if position >= 0:
                names.append(comparison.groups["label"][position])
            elif not pooled:
                names.append("")
            elif pooled < size:
                names.append(f"the {pooled:,} {self.groups} with complete counts together")
            else:
                names.append(f"{'both' if size == 2 else 'all'} {self.groups} together")
        return names

    @property
    def reference(self) -> str:
        """What the references of all the sets are called."""
        names = set(filter(None, self.references))
        if len(names) < 2:
            return "".join(names)
        if (self.comparison.sets["position"] < 0).all():
            return f"the {self.groups} with complete counts together"
        return f"the total of the {self.groups}"

    @cached_property
    def names(self) -> pd.Series:
        """Each group's labels, with those of its set if there are several sets."""
        own = self.comparison.groups["label"]
        sets = self.comparison.groups["set"].map(self.comparison.sets["label"])
        if not self.comparison.compared:
            return sets.replace("", "Unlabelled" if self.adjusted.by else "Whole table")
        is_enough = (sets == "") | (len(self.comparison.sets) == 1)
        return own.where(is_enough, own + " (" + sets + ")")

    @cached_property
    def _decimals(self) -> int:
        values = self.comparison.groups["value"]
        typical = values[values > 0].median()
        if self.is_smr or pd.isna(typical):
            return 2
        return (
            self.least_decimals if typical >= 1000 else max(1, 2 - math.floor(math.log10(typical)))
        )

    def decimals(self, value: float) -> int:
        """Enough for three or four digits of a typical rate. No rate above 0 is shown as 0."""
        if 0 < value < 10**-self._decimals:
            return -math.floor(math.log10(value))
        return self._decimals

    def rounded(self, value: float) -> str:
        return MISSING if pd.isna(value) else f"{value:,.{self.decimals(value)}f}"

    def interval(self, lower: float, upper: float) -> str:
        return f"{self.rounded(lower)} to {self.rounded(upper)}" if upper > lower else MISSING

    def in_full(self, row: pd.Series) -> str:
        """A rate with its base and its interval."""
        said = self.rounded(row["value"]) + self.per
        if row["upper"] > row["lower"]:
            limits = self.interval(row["lower"], row["upper"])
            said += f" ({self.level} confidence interval {limits})"
        return said


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def count_text(count: float) -> str:
    return f"{count:,.1f}".removesuffix(".0")
