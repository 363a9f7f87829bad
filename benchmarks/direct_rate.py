"""Time direct_rate against a bare pandas group-by: python benchmarks/direct_rate.py"""

import os
import statistics
import tracemalloc
from collections.abc import Callable
from time import perf_counter

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

import ratestd_helpers as rs

RUNS = 5
STANDARD = rs.load("esp2013")


def invented(groups: int) -> pd.DataFrame:
    random = np.random.default_rng(1)
    bands = len(STANDARD)
    at_risk = random.integers(50, 5000, groups * bands)
    return pd.DataFrame(
        {
            "area": np.repeat([f"Area {number}" for number in range(groups)], bands),
            "age": np.tile(STANDARD["age"].to_numpy(), groups),
            "events": random.poisson(at_risk * np.tile(np.geomspace(1e-5, 0.02, bands), groups)),
            "at_risk": at_risk,
        }
    )


def library(table: pd.DataFrame) -> pd.DataFrame:
    return rs.direct_rate(table, "esp2013", by="area", per=1)


def bare(table: pd.DataFrame) -> pd.DataFrame:
    """The same arithmetic, with no checks and no notes."""
    weights = STANDARD.set_index("age")["at_risk"] / STANDARD["at_risk"].sum()
    u = table["age"].map(weights) / table["at_risk"]
    terms = pd.DataFrame({"y": u * table["events"], "v": u**2 * table["events"], "u": u})
    sums = terms.groupby(table["area"], sort=False).agg({"y": "sum", "v": "sum", "u": "max"})
    y = sums["y"]
    v = sums["v"]
    y1 = y + sums["u"]
    v1 = v + sums["u"] ** 2
    lower = gammaincinv(y**2 / v, 0.025) * v / y
    upper = gammaincinv(y1**2 / v1, 0.975) * v1 / y1
    return pd.DataFrame({"rate": y, "lower": lower.fillna(0), "upper": upper})


def seconds(method: Callable[[pd.DataFrame], pd.DataFrame], table: pd.DataFrame) -> list[float]:
    """The time that passes, and the part of it not spent by the system in handing out memory."""
    start = perf_counter()
    computing = os.times().user
    method(table)
    return [perf_counter() - start, os.times().user - computing]


def main() -> None:
    print("| Groups | direct_rate (s) | of which user CPU | Bare (s) | Ratio | Peak (MB) |")
    print("|---:|---:|---:|---:|---:|---:|")
    for groups in (60_000, 600_000):
        table = invented(groups)
        tracemalloc.start()
        result = library(table)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        np.testing.assert_allclose(result[["rate", "lower", "upper"]], bare(table), rtol=1e-9)
        runs = [seconds(library, table) + seconds(bare, table) for _ in range(RUNS)]
        ours, user, theirs, _ = map(statistics.median, zip(*runs, strict=True))
        times = " | ".join(f"{figure:.2f}" for figure in (ours, user, theirs, ours / theirs))
        print(f"| {groups:,} | {times} | {peak:,.0f} |")


if __name__ == "__main__":
    main()
