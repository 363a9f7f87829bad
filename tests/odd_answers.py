"""Answers as people give them: right, slipped, oddly written, or nonsense."""

import ratestd_helpers as rs
from ratestd_helpers.marking import Number

TEXTS = ["", "0", "-1", "105,596", "1.000", "1,5 + 2.5", "3/4", "1/0", "2^19^19", "50%", "half"]
TEXTS += ["1e29", "1e-29", "((7", "8 + 1 = 10", "٣٤", "<b>7</b>", "1 in 4", "1e29 × 1e29"]
LITERALS = ["...", "None", "True", "False", '"a"', '"B)"', '"a, c"', '"zz"', '["a", "b"]', "0"]
LITERALS += ["-1", "9,322", "1e308", "5e-324", '"10,56"', "[1, 2]", "7 * 0.5", '"1056 per 100,000"']


def odd_code(kind, draws):
    """What stands after the = sign of one answer."""
    luck = draws.random()
    if luck < 0.3 and kind.typed:
        return kind.typed
    if luck > 0.85 or not isinstance(kind, Number):
        return draws.choice(LITERALS)
    if luck > 0.7:
        return f"rs.typed({draws.choice(TEXTS)!r})"
    near = [kind.key * 10, kind.key / 1000, kind.key * 1.1, -kind.key]
    value = draws.choice([*near, *(each for m in kind.mistakes for each in m.finite_values[:1])])
    text = draws.choice(["{:.3f}", "{:,.0f}", "{:.4g}", "{:.2f} × 10 ÷ 10"]).format(value)
    return f"rs.typed({text.replace('.', draws.choice('..,'))!r})"


def odd_value(kind, draws):
    return eval(odd_code(kind, draws), {"rs": rs})
