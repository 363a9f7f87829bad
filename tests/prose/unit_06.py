"""The phrases of unit 06 that hold numbers. Each must occur there exactly once."""

from prose.phrases import CITIES, US, crude, direct, ratio, share

import ratestd_helpers as rs

# Numbers that a sentence supposes, or plain arithmetic on those, which no table holds.
PREMISES = [
    "1 is no difference, 1.47 is 47% higher, and 0.80 is 20% lower",
    "**(a)** 0.60\n- **(b)** 0.90\n- **(c)** 1.50",
    "some are above 1 and some below",
    "A study of 400 people",
    "an adjusted death rate of 9.0 per 1,000",
    "the town of Hill is 1.25",
]


def computed():
    (on_1940,), (on_2000,) = direct(US, "us1940"), direct(US, "us2000")
    miami, alaska = crude(CITIES)
    ashby, brook, _ = direct(rs.load("three_towns"), rs.load("two_provinces", "Nation"))
    standards = ("us1940", "who2000", "us2000", "esp2013")
    leads = [ratio(direct(CITIES, name)) - 1 for name in standards]
    evans = rs.load("evans_county_bp", "Light", "Heavy")
    (light, heavy), sizes = crude(evans, 100), rs.load("evans_county_bp", "Heavy")["at_risk"]
    adjusted = ratio(direct(evans, "pooled", ["age", "dbp"])[::-1])
    one, other = CITIES.query("age == '<15'")["at_risk"]
    return [
        f"1 ÷ (1/{one:,} + 1/{other:,}) = {1 / (1 / one + 1 / other):,.0f}",
        f"One says **{on_1940:.2f}** per 1,000, and the other says **{on_2000:.2f}**",
        f"crude death rates were {miami:.2f} and {alaska:.2f} per 1,000",
        f"**(d)** {miami / alaska:.2f}",
        f"The nation's crude rate was {crude(US)[0]:.2f}",
        f"Brook's rate is {brook / ashby:.1f} times Ashby's",
        f"Ashby's adjusted rate is {ashby:.1f}",
        f"In the nation, {share(US, ['<15', '15-24']):.0f}% were under 25",
        f"Miami stays {min(leads):.0%} to {max(leads):.0%} above Alaska",
        f"rests on {CITIES['at_risk'].iloc[-1]:,} women",
        f"gives that stratum {share(US, ['65+']):.0f}% of the weight",
        f"their ratio is {ratio(direct(CITIES, 'precision')):.2f}",
        f"lighter people {light:.1f} per 100 did, and of the heavier ones {heavy:.1f}",
        f"The crude ratio was {heavy / light:.2f}, and adjusting takes it to {adjusted:.2f}",
        f"adjust for age alone, which gives {ratio(direct(evans, 'pooled')[::-1]):.2f}",
        f"hold only {sizes.min()} to {sizes.max()} people each",
    ]
