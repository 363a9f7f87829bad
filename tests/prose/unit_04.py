"""The phrases of unit 04 that hold numbers. Each must occur there exactly once."""

from prose.phrases import crude

import ratestd_helpers as rs
from ratestd_helpers.rates.notes import TOO_FEW

# Numbers that a sentence supposes, or plain arithmetic on those, which no table holds.
PREMISES = []


def computed():
    typhoid = rs.load("typhoid_communities", "Community 1", "Community 2")
    black, white = (typhoid[typhoid["race"] == race] for race in ("Black", "White"))
    city, valley = crude(rs.load("two_hospitals"), 100)
    georgia = rs.load("georgia_chd", "Nonfarmers", "Farmers")
    counted = georgia.assign(events=(georgia["at_risk"] * georgia["rate"]).round())
    nonfarmers, farmers = crude(counted, 100)
    sheet = rs.worksheet(rs.load("two_hospitals"), "pooled", ["age", "urgency"], "population")[:4]
    terms = " + ".join(f"{row.standard:,.0f} × {row.rate * 100:g}" for row in sheet.itertuples())
    size = sheet["standard"].sum()
    return [
        f"({terms}) ÷ {size:,.0f} = {sheet['expected'].sum() / size * 100:.2f}",
        "{:,} + {:,} Black residents".format(*black["at_risk"]),
        "{:,} + {:,} White residents".format(*white["at_risk"]),
        "rest on only {:.0f} cases and {:.0f} cases".format(*black["at_risk"] * black["rate"]),
        f"5 age groups, 2 sexes and 3 levels of urgency make {5 * 2 * 3}",
        f"**few cases**, say under {TOO_FEW}",
        f"**{city:.1f}** per 100 patients at City and **{valley:.1f}** at Valley",
        f"**{nonfarmers:.1f}** per 100 in nonfarmers and **{farmers:.1f}** in farmers",
    ]
