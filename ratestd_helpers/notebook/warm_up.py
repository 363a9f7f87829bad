"""Doing once, before the grader forks, what every student's first cells would have to do."""

from importlib import import_module

from .. import figures, keys
from ..data import load


def warm_up(units: list[str]) -> None:
    for name in ("award", "calls", "score"):
        import_module(f".{name}", __package__)
    for unit in units:
        keys.paper(unit)
    towns = load("two_towns", "Seaview", "Millbrook")
    repr(figures.table(towns, "")), towns._repr_html_(), repr(towns["age"])
    figures.crude_and_adjusted(towns, "pooled", "Fonts").png  # noqa: B018
