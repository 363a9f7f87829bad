"""The phrases of unit 02 that hold numbers. Each must occur there exactly once."""

from prose.phrases import ARIZONA, TOTALS, crude

import ratestd_helpers as rs

# Numbers that a sentence supposes, or plain arithmetic on those, which no table holds.
PREMISES = [
    "population of 420,000 had 63 new cases",
    "70% young and 30% old. Their death rates are 2 and 24",
]


def computed():
    (arizona, alaska), infants = crude(TOTALS), ARIZONA["rate"][0]
    nation = rs.load("us_1960_population").set_index("age")["at_risk"]
    million = rs.standard_million("us_1960_population").set_index("age")["at_risk"]
    old, region = (rs.load("two_towns", name).iloc[-1] for name in ("Seaview", "Region"))
    rate = old.events / old.at_risk
    return [
        f"was {arizona:.2f} per 1,000 in Arizona and {alaska:.2f} in Alaska",
        f"{old.events:.0f} ÷ {old.at_risk:,} = {rate:.3f} per person",
        f"{region.at_risk:,} × {rate:.3f} = {region.at_risk * rate:.0f} deaths",
        f"were {nation['<1']:,} of the {nation.sum():,} people",
        f"{nation['<1']:,} ÷ {nation.sum():,} × {million.sum():,.0f} = {million['<1']:,.0f}",
        f"There were {nation['85+']:,} people aged 85",
        f"{infants:.4f} is {infants * 1000:.1f} per 1,000",
        f"with {TOTALS.events[1]} standing in for `events` and {TOTALS.at_risk[1]} for `people`",
    ]
