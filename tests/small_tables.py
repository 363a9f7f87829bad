"""Small tables for the tests of the further measures."""

import numpy as np
import pandas as pd
from support import ROOT

AGES = ["<1", "1-4", "5-14", "15-44", "45-64", "65-74", "75-84", "85+"]


def published(name):
    return pd.read_csv(ROOT / "tests" / "values" / f"{name}.csv", encoding="utf-8")


def invented(seed=1, ages=AGES, **labels):
    """A row for each age and each combination of the labels, with random counts."""
    levels = {**labels, "age": ages}
    table = pd.MultiIndex.from_product(levels.values(), names=list(levels)).to_frame(index=False)
    random = np.random.default_rng(seed)
    table["events"] = random.integers(20, 200, len(table))
    table["at_risk"] = random.integers(10_000, 90_000, len(table))
    return table


def changed(table, rows, **values):
    """A copy in which the rows that a query picks have these values."""
    table = table.astype(dict.fromkeys(values, object))
    table.loc[table.eval(rows), list(values)] = list(values.values())
    return table


def as_rates(table, per=1000):
    return table.assign(rate=table["events"] / table["at_risk"] * per).drop(columns="events")
