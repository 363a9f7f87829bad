"""The phrases of unit 02 that hold numbers. Each must occur there exactly once."""

from prose.phrases import ARIZONA, TOTALS, crude

import ratestd_helpers as rs

# Numbers that a sentence supposes, or plain arithmetic on those, which no table holds.
PREMISES = ["Questions 14 and 15 were optional"]


def computed():
    (arizona, alaska), infants = crude(TOTALS), ARIZONA["rate"][0]
    old = ARIZONA.set_index("age")["rate"]["65-74"]
    nation = rs.load("us_1960_population")["at_risk"]
    million = rs.standard_million("us_1960_population").set_index("age")["at_risk"]
    seaview, millbrook = crude(rs.load("two_towns", "Seaview", "Millbrook"))
    return [
        f"was {arizona:.2f} per 1,000 in Arizona and {alaska:.2f} in Alaska",
        f"are {nation[0]:,} of the {nation.sum():,} people",
        f"{nation[0]:,} ÷ {nation.sum():,} × {million.sum():,.0f} = {million['<1']:,.0f}",
        f"{million['65-74']:,.0f} × {old:.4f} = {round(million['65-74']) * old:,.1f}",
        f"{infants:.4f} is {infants * 1000:.1f} per 1,000",
        f"has {million['65-74']:,.0f} people aged 65-74",
        f"Arizona's crude rate shows as {crude(ARIZONA)[0]:.2f} here",
        f"with {TOTALS.events[1]} standing in for `events` and {TOTALS.at_risk[1]} for `people`",
        f"crude death rates are {seaview:.1f} and {millbrook:.1f} per 1,000",
    ]
