import numpy as np
import pandas as pd
from support import python

import ratestd_helpers as rs
from ratestd_helpers.rates.notes import TOO_FEW, TOO_WIDE, WIDEST

BIRTHS = rs.load("michigan_down_syndrome_counts")
OPTIONS = {"strata": "birth_order", "by": "maternal_age"}


def test_michigans_youngest_mothers_are_flagged_whatever_interval_is_shown():
    for options in [{}, {"ci": "dobson"}, {"level": 0.5}]:
        found = rs.direct_rate(BIRTHS, "pooled", **OPTIONS, **options)
        assert list(found["note"]) == [TOO_WIDE] + [""] * 5
    ratios = rs.rate_ratio(BIRTHS, "pooled", against="<20", **OPTIONS)
    assert ratios["note"][1:].str.contains("rate for <20 is unreliable").all()


def test_the_rule_does_not_make_the_first_unit_load_scipy():
    code = "import sys; from ratestd_helpers import keys; keys.paper('00-start-here')"
    assert python("-c", f"{code}; print('scipy' in sys.modules)").stdout.split() == ["False"]


def test_the_flag_follows_the_width_of_the_gamma_interval():
    random, groups = np.random.default_rng(1), 3000
    table = pd.DataFrame({"place": np.repeat(range(groups), 3), "kind": [*"abc"] * groups})
    table["at_risk"] = 10 ** random.uniform(2, 5, len(table))
    table["events"] = random.poisson(table["at_risk"] / 1000)
    found = rs.direct_rate(table, dict.fromkeys("abc", 1), "kind", "place")
    enough = table.groupby("place")["events"].sum() >= TOO_FEW
    wide = enough & (found["upper"] - found["lower"] > WIDEST * found["rate"])
    assert 0.2 < wide.mean() < 0.8 and list(found["note"].str.contains("160%")) == list(wide)
