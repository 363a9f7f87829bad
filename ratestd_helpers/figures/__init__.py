"""Plots, tables, worksheets and explorers. Each is one call on a tidy table."""

from .explorer import weight_lines, weight_slider
from .plots import blocks, crude_and_adjusted, specific_rates, structures
from .results import intervals, trends
from .tables import on_standards, table, worksheet

__all__ = [
    "blocks",
    "crude_and_adjusted",
    "intervals",
    "on_standards",
    "specific_rates",
    "structures",
    "table",
    "trends",
    "weight_lines",
    "weight_slider",
    "worksheet",
]
