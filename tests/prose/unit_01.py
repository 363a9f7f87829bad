"""The phrases of unit 01 that hold numbers. Each must occur there exactly once."""

from prose.phrases import ALASKA, ARIZONA, OLD, share

# Numbers that a sentence supposes, or plain arithmetic on those, which no table holds.
PREMISES = []


def computed():
    higher, ages = (ALASKA["rate"] > ARIZONA["rate"]).sum(), len(ALASKA)
    return [
        f"were {share(ARIZONA, OLD):.1f}% of Arizona, and only {share(ALASKA, OLD):.1f}% of Alaska",
        f"In how many of the {ages} age groups",
        f"{ages} age groups in 50 states make {ages * 50} rates",
        f"In {higher} of the {ages} age groups Alaska's rate",
    ]
