"""A mistake that gives the key: the toolkit drops its own, and refuses the author's."""

import pandas as pd
import pytest

from ratestd_helpers import authoring
from ratestd_helpers.authoring import additions

CLINICS = """
    population,age,people,deaths
    North,0-64,9000,18
    North,65+,1000,40
    South,0-64,4000,12
    South,65+,6000,180
"""


def on_the_european_standard(*extra):
    """Its 100,000 people make the total of expected deaths equal to the rate."""
    with additions.collecting() as added:
        both = authoring.Comparison(authoring.add_table("clinics", CLINICS), "esp2013", per=100000)
        rate = authoring.direct.adjusted(both, both.group("North"), extra=extra)
        authoring.add_question(
            lambda: authoring.Question("north", authoring.skills.DIRECT, 2, rate)
        )
    return rate, added.questions[0]


def test_a_built_in_mistake_that_gives_the_key_is_dropped():
    rate, question = on_the_european_standard()
    dropped = {m.name for m in rate.mistakes} - {m.name for m in question.asks.mistakes}
    assert dropped == {"stopped at the total"}
    assert authoring.faults(question) == []
    assert question.asks.judge(580).reasons[0].name == "crude rate"


def test_an_authors_own_is_refused_though_it_has_the_same_name():
    _, question = on_the_european_standard(authoring.Mistake("stopped at the total", "No.", 941.2))
    (fault,) = authoring.faults(question)
    assert "gives 941.2, which the tolerance cannot tell from the key" in fault


@pytest.mark.parametrize("columns", [["age", "at_risk"], ["age", "at_risk", "events"]])
def test_an_indirect_rate_rests_on_the_observed_total_that_the_study_was_given(columns):
    town = pd.DataFrame({"age": ["0-64", "65+"], "at_risk": [9000, 1000], "events": [18, 40]})
    nation = town.assign(at_risk=[4000, 6000], events=[12, 180])
    rate = authoring.indirect.rate(authoring.Study(town[columns], nation, observed=114))
    assert rate.key == pytest.approx(114 / (27 + 30) * 19.2)
    assert "direct rate" not in [each.name for each in rate.mistakes]
