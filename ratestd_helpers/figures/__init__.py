"""Plots, tables, worksheets and explorers. Each is one call on a tidy table."""

from .chance import chance, coverage
from .explorer import weight_gap, weight_lines
from .plots import blocks, crude_and_adjusted, specific_rates, standards, structures
from .results import intervals, trends
from .sheets import expected, spreadsheet
from .sliders import structure_slider, weight_slider
from .tables import crude_rates, on_standards, table, worksheet

__all__ = [
    "blocks",
    "chance",
    "coverage",
    "crude_and_adjusted",
    "crude_rates",
    "expected",
    "intervals",
    "on_standards",
    "specific_rates",
    "spreadsheet",
    "standards",
    "structure_slider",
    "structures",
    "table",
    "trends",
    "weight_gap",
    "weight_lines",
    "weight_slider",
    "worksheet",
]
