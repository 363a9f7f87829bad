"""The phrases of unit 09 that hold numbers. Each must occur there exactly once."""

import ratestd_helpers as rs
from ratestd_helpers import keys

# Numbers that a sentence supposes, or plain arithmetic on those, which no table holds.
PREMISES = [
    "“1-Apr” was once",
    "ends with the group “90 and over”",
    "count its deaths as 0",
    "@last_year - 10",
    "lived at 80 and over",
    "its 40 deaths",
    "badly for children under 10",
    "Children under 10, in",
    "girls under 10 died",
    "Keep the rows that have 0 events",
]


def computed():
    paper, ends = keys.paper("09-capstone"), keys.tables("09-capstone")["two_years"]
    computing, writing = (sum(q.points for q in part) for part in (paper.questions, paper.written))
    change = rs.rate_ratio(ends, "esp2013", by="year", against=1974).loc[1]
    adjusted = rs.direct_rate(ends, "esp2013", by="year")["rate"]
    first, last = rs.crude_rate(ends, "year")["rate"]
    girls = rs.load("denmark_mortality").query("sex == 'Female' and age in ['<1', '1-4', '5-9']")
    before = girls.query("2002 <= year <= 2011").groupby("age", as_index=False)
    smr = rs.smr(girls.query("year == 2012"), before[["events", "at_risk"]].sum()).iloc[0]
    return [
        f"The checked questions have {computing:g} points",
        f"**{paper.pass_mark:g} counts as mastery**",
        f"The writing has {writing:g} more",
        f"Under {paper.pass_mark:g}, it makes you a retake",
        f"In 2012, {smr.observed:.0f} ",
        f"where about {smr.expected:.0f} would have died",
        f"That is {smr.smr:.2f} times as many",
        f"anywhere from {smr.lower:.2f} to {smr.upper:.2f}",
        f"it was {first:.0f} per 100,000 a year in 1974 and {last:.0f} in 2012",
        "would have gone from {:,.0f} to {:,.0f}".format(*adjusted),
        f"a fall of {1 - change.ratio:.0%}",
        f"only from {1 - change.upper:.0%} to {1 - change.lower:.0%}",
    ]
