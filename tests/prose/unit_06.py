"""The phrases of unit 06 that hold numbers. Each must occur there exactly once."""

from prose.phrases import CITIES, US, crude, direct, ratio, share

import ratestd_helpers as rs

# Numbers that a sentence supposes, or plain arithmetic on those, which no table holds.
PREMISES = [
    "your answer to Question 2",
    "1 is no difference, 1.47 is 47% higher, and 0.80 is 20% lower",
    "**(a)** 0.60\n- **(b)** 0.90\n- **(c)** 1.50",
    "some are above 1 and some below",
    "A study of 400 people",
    "an adjusted death rate of 9.0 per 1,000",
    "the town of Hill is 1.25",
    "crude death rates of 14.0 and 9.0 per 100",
    "the rates are 11.5 and 10.3",
    "4,000 young people and 1,000 old. Their death rates are 2 and 20",
    "A standard has 7,000 young people and 3,000 old",
    "A district of 40,000 people had 18 new cases",
    "Ashby's adjusted rate is 12.5",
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
    old_miami, old_alaska = CITIES.query("age == '65+'")["at_risk"]
    adjusted_miami, _ = direct(CITIES, US)
    size = US["at_risk"].sum()
    rates = (CITIES["events"] / CITIES["at_risk"]).to_numpy().reshape(2, -1)
    nation = rs.load("two_provinces", "Nation")["at_risk"]
    provinces = rs.load("two_provinces", "Coast", "Inland")
    return [
        f"{adjusted_miami * size / 1000:,.1f} ÷ {size:,} × 1,000 = {adjusted_miami:.2f}",
        " | ".join(f"{each:.2f}" for each in rates[0] / rates[1]),
        f"Miami has {old_miami:,} women and Alaska has {old_alaska:,}",
        "its weights are {:.1f}, {:.1f} and {:.1f}".format(*nation / nation.sum()),
        "is {:.2f} per 1,000 and Inland's is {:.2f}".format(*direct(provinces, "esp2013")),
        f"1 ÷ (1/{one:,} + 1/{other:,}) = {1 / (1 / one + 1 / other):,.0f}",
        f"One says **{on_1940:.2f}** per 1,000, and the other says **{on_2000:.2f}**",
        f"crude death rates were {miami:.2f} and {alaska:.2f} per 1,000",
        f"**(d)** {miami / alaska:.2f}",
        f"rates of Miami ({adjusted_miami:.2f})",
        f"The nation's crude rate was {crude(US)[0]:.2f}",
        f"Brook's rate is {brook / ashby:.1f} times Ashby's",
        f"In the nation, {share(US, ['<15', '15-24']):.0f}% were under 25",
        f"Miami stays {min(leads):.0%} to {max(leads):.0%} above Alaska",
        f"rests on {CITIES['at_risk'].iloc[-1]:,} women",
        f"gives that stratum {share(US, ['65+']):.0f}% of the weight",
        f"the two places' ratio is {ratio(direct(CITIES, 'precision')):.2f}",
        f"lighter people {light:.1f} per 100 did, and of the heavier ones {heavy:.1f}",
        f"relative risk was {heavy / light:.2f}, and adjusting takes it to {adjusted:.2f}",
        f"adjust for age alone, which gives {ratio(direct(evans, 'pooled')[::-1]):.2f}",
        f"hold only {sizes.min()} to {sizes.max()} people each",
    ]
