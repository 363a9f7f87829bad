"""The phrases of unit 04 that hold numbers. Each must occur there exactly once."""

from prose.phrases import crude

import ratestd_helpers as rs
from ratestd_helpers.rates.notes import TOO_FEW

# Numbers that a sentence supposes, or plain arithmetic on those, which no table holds.
PREMISES = [
    "Under 65, Emergency",
    "has 40,000 people. Its crude death rate is 12 per 1,000 a year",
    "its adjusted rate is 9",
    "city of 80,000 has rates that give 135 expected cases in a standard of 250,000",
    "80% are young, with 2 deaths per 1,000. The rest have 30 per 1,000",
]


def computed():
    typhoid = rs.load("typhoid_communities", "Community 1", "Community 2")
    black = typhoid[typhoid["race"] == "Black"]
    first, second = crude(typhoid, 1000)
    hospitals = rs.load("two_hospitals")
    city, valley = crude(hospitals, 100)
    patients = hospitals.pivot_table("at_risk", "population", "urgency", aggfunc="sum")
    emergencies = 100 * patients["Emergency"] / patients.sum(axis=1)
    ratios = rs.rate_ratio(
        hospitals, "pooled", ["age", "urgency"], "population", against="City Hospital"
    )
    ratio = ratios.set_index("population").loc["Valley Hospital"]
    georgia = rs.load("georgia_chd", "Nonfarmers", "Farmers")
    counted = georgia.assign(events=(georgia["at_risk"] * georgia["rate"]).round())
    nonfarmers, farmers = crude(counted, 100)
    sheet = rs.worksheet(hospitals, "pooled", ["age", "urgency"], "population")[:4]
    terms = " + ".join(f"{row.standard:,.0f} × {row.rate * 100:g}" for row in sheet.itertuples())
    size = sheet["standard"].sum()
    return [
        f"({terms}) ÷ {size:,.0f} = {sheet['expected'].sum() / size * 100:.2f}",
        "{:g}% of City's patients, and {:g}% of Valley's".format(*emergencies),
        f"is {ratio['ratio']:.2f} times City's",
        f"runs from {ratio['lower']:.2f} to {ratio['upper']:.1f}",
        f"**{first:.2f}** in Community 1 and **{second:.2f}** in Community 2",
        f"{first:.2f} − {second:.2f} = −{second - first:.2f}",
        "rest on only {:.0f} cases and {:.0f} cases".format(*black["at_risk"] * black["rate"]),
        f"5 age groups, 2 sexes and 3 levels of urgency make {5 * 2 * 3}",
        f"**few cases**, say under {TOO_FEW}",
        f"**{city:.1f}** per 100 at City and **{valley:.1f}** at Valley",
        f"**{nonfarmers:.1f}** per 100 in nonfarmers and **{farmers:.1f}** in farmers",
    ]
