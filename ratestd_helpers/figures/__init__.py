"""Plots, tables, worksheets and explorers. Each is one call on a tidy table.

A figure shows itself in a notebook, and has alt text. `.save(path)` writes it as PNG, SVG or PDF.
`intervals` and `trends` draw any rate, ratio or difference. `decomposition`, `excess` and `funnel`
each draw the result of their measure. `annual_change`, `cumulative_risk` and `years_lost` show more
than a result holds, so they take the table itself, with up to six groups.
"""

from .borrowed import borrowing, observed_and_expected
from .chance import chance, coverage
from .change import annual_change, decomposition, excess
from .diagrams import causal_diagram
from .explorer import weight_gap, weight_lines
from .funnels import funnel
from .goals import Goal
from .lexis_diagram import lexis
from .lifetime import cumulative_risk, years_lost
from .listing import listing
from .moving_baseline import baseline_slider, baselines
from .plots import blocks, crude_and_adjusted, specific_rates, standards, structures
from .predicted import predictions
from .products import products
from .ranks import rank_changes, rank_ranges, replays
from .results import intervals, trends
from .sliders import structure_slider, weight_slider
from .tables import crude_rates, on_standards, table, worksheet
from .worksheets import expected, spreadsheet

__all__ = [
    "Goal",
    "annual_change",
    "baseline_slider",
    "baselines",
    "blocks",
    "borrowing",
    "causal_diagram",
    "chance",
    "coverage",
    "crude_and_adjusted",
    "crude_rates",
    "cumulative_risk",
    "decomposition",
    "excess",
    "expected",
    "funnel",
    "intervals",
    "lexis",
    "listing",
    "observed_and_expected",
    "on_standards",
    "products",
    "rank_changes",
    "rank_ranges",
    "replays",
    "predictions",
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
    "years_lost",
]
