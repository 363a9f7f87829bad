"""Time the further measures on many groups: python benchmarks/measures.py"""

import statistics
from collections.abc import Callable
from time import process_time

import pandas as pd
from direct_rate import RUNS, invented

import ratestd_helpers as rs

GROUPS = 10_000
YEARS = 10


def seconds(call: Callable[[], pd.DataFrame]) -> float:
    start = process_time()
    assert len(call()) == GROUPS
    return process_time() - start


def main() -> None:
    table = invented(GROUPS)
    yearly = invented(GROUPS * YEARS)
    point = pd.factorize(yearly["area"])[0]
    yearly = yearly.assign(area=point // YEARS, year=2000 + point % YEARS)
    calls = {
        "direct_rate": lambda: rs.direct_rate(table, "esp2013", by="area"),
        "decompose": lambda: rs.decompose(table, by="area", against="Area 0"),
        f"trend, {YEARS} years": lambda: rs.trend(yearly, "esp2013", by="area"),
        "excess_events": lambda: rs.excess_events(table, "pooled", by="area"),
        "funnel": lambda: rs.funnel(table, "pooled", by="area", overdispersion=True),
        "cumulative_rate": lambda: rs.cumulative_rate(table, by="area"),
        "years_lost": lambda: rs.years_lost(table, standard="esp2013", by="area"),
    }
    print(f"| {GROUPS:,} groups of {len(table) // GROUPS} bands | CPU time (s) |")
    print("|---|---:|")
    for name, call in calls.items():
        print(f"| {name} | {statistics.median(seconds(call) for _ in range(RUNS)):.2f} |")


if __name__ == "__main__":
    main()
