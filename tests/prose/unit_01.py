"""The phrases of unit 01 that hold numbers. Each must occur there exactly once."""

from prose.phrases import ALASKA, ARIZONA, OLD, share

# Numbers that a sentence supposes, or plain arithmetic on those, which no table holds.
PREMISES = [
    "In 3 years, a town of 6,000 people had 252 deaths",
    "Of 2,500 nurses, 400 work at night",
    "70% are young and 30% old. Their death rates are 4 and 26",
    "from 1 to 10 is the same as from 10 to 100",
]


def computed():
    higher, ages = (ALASKA["rate"] > ARIZONA["rate"]).sum(), len(ALASKA)
    # "Not clearly": Arizona is a fifth higher only in strata that hold very few people.
    well_above = ARIZONA["rate"] >= 1.2 * ALASKA["rate"]
    assert ARIZONA["at_risk"][well_above].sum() < 0.01 * ARIZONA["at_risk"].sum()
    return [
        f"were {share(ARIZONA, OLD):.1f}% of Arizona, but only {share(ALASKA, OLD):.1f}% of Alaska",
        f"In how many of the {ages} age groups",
        f"{ages} age groups in 50 states",
        f"In {higher} of the {ages} age groups Alaska's rate",
    ]
