"""The phrases of unit 05 that hold numbers. Each must occur there exactly once."""

from ratestd_helpers import keys

# Numbers that a sentence supposes, or plain arithmetic on those, which no table holds.
PREMISES = ["1 is a mother's first child, 2 her second"]


def computed():
    paper = keys.paper("05-post-test")
    points, mark = sum(question.points for question in paper.questions), paper.pass_mark
    return [
        f"It has {points:g} points, and **{mark:g} counts as mastery**",
        f"Under {mark:g}, it makes you a retake",
        f"Once you have reached {mark:g}",
    ]
