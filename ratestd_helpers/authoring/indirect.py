"""The indirect method's answers: expected deaths, the SMR and the indirect rate."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..marking import Follow, Mistake, Number, Rate, Ratio
from ..marking.diagnosis.worked import DefaultSums
from ..marking.mistakes import built_in_mistake
from ..rates import crude_rate, direct_rate, expected_events, indirect_rate, smr
from ..rates.columns import Floats, as_list
from .rounding import each_rounded, factor, rounded, text

__all__ = ["Study", "expected", "rate", "ratio"]

PER = 1000


@dataclass(frozen=True)
class Study:
    """One group against a reference: the arithmetic of the indirect method.

    Parameters
    ----------
    table : pandas.DataFrame
        The group's rows: the strata, `at_risk`, and `events` or `rate`.
    reference : pandas.DataFrame
        The reference's rows, with `rate`, or `events` and `at_risk`.
    strata : str or list of str, default "age"
        The stratum columns.
    observed : float, optional
        The group's deaths in all, where the table has none by stratum.
    mistakes : list of Mistake, optional
        More wrong ways to the expected deaths. The SMR that each leads to is recognised too.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> alaska, nation = (rs.load("miami_alaska_us_1970", name) for name in ("Alaska", "US"))
    >>> study = authoring.Study(alaska, nation)
    >>> round(float(study.result["smr"]), 2)
    0.9
    """

    table: pd.DataFrame
    reference: pd.DataFrame
    strata: str | list[str] = "age"
    observed: float | None = None  # where the table has no deaths by stratum
    mistakes: Sequence[Mistake] = ()

    @cached_property
    def sheet(self) -> pd.DataFrame:
        """The worksheet, with each stratum's expected deaths."""
        return expected_events(self.table, self.reference, self.strata)

    @cached_property
    def result(self) -> pd.Series:
        """The observed and the expected deaths, and the SMR with its limits."""
        return smr(self.table, self.reference, self.strata, observed=self.observed).iloc[0]

    @property
    def name(self) -> str:
        return str(self.table["population"].iloc[0]) if "population" in self.table else "The group"

    @property
    def sizes(self) -> Floats:
        return np.asarray(self.sheet["at_risk"], dtype=float)

    @property
    def rates(self) -> Floats:
        return np.asarray(self.sheet["reference_rate"], dtype=float)

    @cached_property
    def reference_crude(self) -> float | None:
        """The reference's crude rate per person, where it has counts."""
        counted = "at_risk" in self.reference and self.reference["at_risk"].notna().all()
        return float(crude_rate(self.reference, per=1)["rate"][0]) if counted else None

    @cached_property
    def direct(self) -> float | None:
        """The group's direct rate per person, where it can be had."""
        if self.reference_crude is None or self.observed is not None:
            return None
        return float(direct_rate(self.table, self.reference, self.strata, per=1)["rate"][0])

    def totals(self) -> list[float]:
        """The expected deaths by each sound hand route."""
        columns = [self.sizes * self.rates, self.sizes * each_rounded(self.rates, 5)]
        return [float(each_rounded(c, places).sum()) for c in columns for places in (9, 1, 0)]

    @cached_property
    def called(self) -> dict[str, float]:
        """Words for the numbers of the working, for feedback to use."""
        whose = f" for {self.name}".replace(" The ", " the ") if "population" in self.table else ""
        called = {
            f"the observed deaths{whose}": self.result["observed"],
            f"the expected deaths{whose}": self.result["expected"],
            f"the SMR{whose}": self.result["smr"],
        }
        strata = [each for each in as_list(self.strata) if each in self.sheet]
        labels = self.sheet[strata].astype(str).to_numpy() if strata else []
        for label, size, rate in zip(map(", ".join, labels), self.sizes, self.rates, strict=False):
            called[f"the group's own denominator for {label}"] = size
            called[f"the reference's rate for {label}"] = rate
            called[f"the expected deaths for {label}"] = size * rate
        return called

    def expected_sum(self) -> str:
        """The working of the expected deaths."""
        pairs = zip(self.sizes, self.rates, strict=True)
        terms = " + ".join(f"{text(size, 0)} × {factor(rate, 5)}" for size, rate in pairs)
        return f"{terms} = {factor(self.result['expected'], 1)}"

    def smr_sum(self, places: int = 3) -> str:
        """The step from the expected deaths to the SMR, which is stated to `places`."""
        observed, expected, ratio = self.result[["observed", "expected", "smr"]]
        return f"{text(observed, 0)} ÷ {factor(expected, 1)} = {text(ratio, places)}"

    def worked_expected(self) -> str:
        """The expected deaths, as a line of a worked solution."""
        return f"{self.name}, expected: {self.expected_sum()}."

    def worked_smr(self) -> str:
        """The SMR, as a line of a worked solution."""
        return f"{self.name}, SMR: {self.smr_sum()}."


def _expected_mistakes(study: Study) -> list[Mistake]:
    """The wrong ways to the expected deaths that these tables allow."""
    people = study.sizes.sum()
    expected = study.result["expected"]
    mistakes = [
        built_in_mistake(
            "own rates",
            "You used the group's own rates, which only give back the deaths that were observed. "
            "Expected deaths come from the reference's rates.",
            study.result["observed"],
        ),
        built_in_mistake(
            "unweighted mean",
            "You applied the plain mean of the reference's rates to everyone. "
            "Multiply row by row, then add.",
            study.rates.mean() * people,
        ),
        built_in_mistake(
            "base left in",
            "You used a rate per 1,000 as if it were per person. Divide it by 1,000 first.",
            expected * PER,
        ),
        *study.mistakes,
    ]
    if study.reference_crude is not None:
        message = (
            "You applied the reference's crude rate to everyone, which makes no allowance for "
            "age. Multiply row by row, then add."
        )
        mistakes.append(
            built_in_mistake("reference's crude rate", message, study.reference_crude * people)
        )
    if study.direct is not None:
        message = (
            "Those are the expected deaths of the direct method. Here it goes the other way "
            "round: the reference's rates, times the group's own people."
        )
        total = study.direct * study.reference["at_risk"].sum()
        mistakes.append(built_in_mistake("direct method's expected deaths", message, total))
    return mistakes


def expected(study: Study, also: Sequence[float] = (), follows: Follow | None = None) -> Number:
    """Ask for the deaths expected at the reference's rates.

    Parameters
    ----------
    study : Study
        The group and its reference.
    also : list of float, optional
        Other values that count as right.
    follows : Follow, optional
        How the answer follows from the learner's earlier ones, so that a slip costs points once.

    Returns
    -------
    Number
        The expected deaths, with the usual mistakes.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> alaska, nation = (rs.load("miami_alaska_us_1970", name) for name in ("Alaska", "US"))
    >>> study = authoring.Study(alaska, nation)
    >>> round(authoring.indirect.expected(study).key)
    317
    """
    key = float(study.result["expected"])
    places = 0 if key >= 100 else 1
    routes = [*study.totals(), *also]
    sums = DefaultSums([study.expected_sum()])
    return Number(
        key,
        places,
        routes,
        _expected_mistakes(study),
        sums=sums,
        called=study.called,
        follows=follows,
    )


def ratio(study: Study, expected_name: str = "", also: Sequence[float] = ()) -> Ratio:
    """Ask for the SMR.

    Parameters
    ----------
    study : Study
        The group and its reference.
    expected_name : str, optional
        The name of the learner's own expected deaths, which the SMR may follow from.
    also : list of float, optional
        Other values that count as right.

    Returns
    -------
    Ratio
        The SMR, with the usual mistakes. It is right times 100 too.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> alaska, nation = (rs.load("miami_alaska_us_1970", name) for name in ("Alaska", "US"))
    >>> study = authoring.Study(alaska, nation)
    >>> authoring.indirect.ratio(study).judge(90).status.value
    'right'
    """
    observed, key = study.result[["observed", "smr"]]
    mistakes = [
        built_in_mistake(
            "upside down", "That is expected divided by observed. Put observed on top.", 1 / key
        ),
        built_in_mistake(
            "excess for the ratio",
            "That is the excess above 1. The SMR is observed ÷ expected, with nothing taken away.",
            key - 1,
        ),
        *(
            built_in_mistake(s.name, s.message, *(observed / v for v in s.values))
            for s in _expected_mistakes(study)
        ),
    ]
    if study.observed is None:
        message = "That averages the strata's own ratios. Add up first, and divide once."
        by_stratum = study.sheet["observed"] / study.sheet["expected"]
        if abs(by_stratum.mean() / key - 1) > 0.01:
            mistakes.append(built_in_mistake("mean of the ratios", message, by_stratum.mean()))
    if study.direct and study.reference_crude:
        message = (
            "That is the ratio of direct rates, on the reference's weights. Divide the deaths."
        )
        mistakes.append(
            built_in_mistake("direct ratio", message, study.direct / study.reference_crude)
        )
    routes = [observed / rounded(total, places) for total in study.totals() for places in (9, 0)]
    follows = Follow([expected_name], lambda own: observed / own) if expected_name else None
    earlier = [] if follows else [study.expected_sum()]
    sums = DefaultSums([*earlier, study.smr_sum()])
    return Ratio(
        key,
        also=[*routes, *also],
        mistakes=mistakes,
        sums=sums,
        called=study.called,
        follows=follows,
    )


def rate(study: Study, smr_name: str = "", per: int = PER) -> Rate:
    """Ask for the indirectly adjusted rate: the SMR times the reference's crude rate.

    Parameters
    ----------
    study : Study
        The group and its reference.
    smr_name : str, optional
        The name of the learner's own SMR, which the rate may follow from.
    per : int, default 1000
        The base of the rate.

    Returns
    -------
    Rate
        The rate, with the usual mistakes.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> alaska, nation = (rs.load("miami_alaska_us_1970", name) for name in ("Alaska", "US"))
    >>> study = authoring.Study(alaska, nation)
    >>> round(authoring.indirect.rate(study).key, 2)
    7.31
    """
    found = indirect_rate(
        study.table, study.reference, study.strata, per=per, observed=study.observed
    )
    key = float(found["rate"][0])
    observed, expected_deaths, ratio = study.result[["observed", "expected", "smr"]]
    reference = key / ratio
    own, due = (deaths / study.sizes.sum() * per for deaths in (observed, expected_deaths))
    mistakes = [
        built_in_mistake(
            "SMR times own rate",
            "You multiplied by the group's own crude rate. The SMR scales the reference's.",
            ratio * own,
            uses=[own],
        ),
        built_in_mistake(
            "SMR inverted", "You divided by the SMR. Multiply by it.", reference / ratio
        ),
        built_in_mistake(
            "expected rate",
            "That is the expected deaths divided by the group's people: the expected rate. The "
            "indirect rate is the SMR times the reference's crude rate.",
            due,
            uses=[study.sizes.sum()],
        ),
        built_in_mistake(
            "correction inverted",
            "The correction for age structure is upside down. Multiply the SMR by the reference's "
            "crude rate.",
            own * due / reference,
            uses=[reference],
        ),
    ]
    if study.direct is not None:
        message = "That is the direct rate. The indirect one starts from the SMR."
        mistakes.append(built_in_mistake("direct rate", message, study.direct * per))
    routes = [
        rounded(observed / total, places) * rounded(reference, 2)
        for total in study.totals()
        for places in (9, 2)
    ]
    follows = Follow([smr_name], lambda own: own * reference) if smr_name else None
    earlier = [] if follows else [study.expected_sum(), study.smr_sum(places=4)]
    sums = DefaultSums([*earlier, f"{ratio:.4f} × {reference:.3f} = {key:.2f}"])
    called = {**study.called, "the reference's crude rate": reference}
    return Rate(key, 1, routes, mistakes, per, sums=sums, called=called, follows=follows)
