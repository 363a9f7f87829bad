"""Unit 12's models agree with one another and with print, and no check needs statsmodels."""

import numpy as np
import pytest
from prose.unit_12 import names_of_the_unit
from support import cell_named, names_of, notebook, python, save, worth

import ratestd_helpers as rs
from ratestd_helpers import authoring, keys
from ratestd_helpers.authoring import models
from ratestd_helpers.materials import notebook_in

UNIT = "12-models"


@pytest.fixture(scope="module")
def unit():
    return names_of_the_unit()


def test_statsmodels_predicts_what_the_keys_own_fit_does(unit):
    model, smokers = unit["fit_risk"]("death ~ quit + age + sex"), unit["smokers"]
    ours = models.risks(smokers, "death", "quit", ["age", "sex"])
    for quit, risks in zip((1, 0), ours, strict=True):
        assert risks == pytest.approx(100 * model.predict(smokers.assign(quit=quit)).to_numpy())


def test_a_saturated_model_gives_the_direct_rates(unit):
    by_model = unit["predict_and_average"](unit["fit_risk"]("death ~ quit * band"))
    direct = rs.direct_rate(unit["by_band"], "pooled", by="population", per=1)["rate"]
    assert by_model.to_numpy()[0] == pytest.approx(direct.to_numpy(), abs=1e-9)


def test_the_odds_ratio_by_hand_is_that_of_a_logistic_regression(unit):
    model = unit["fit_risk"]("death ~ band + quit:band")
    by_hand = keys.paper(UNIT).kinds["middle_odds_ratio"].key
    assert np.exp(model.params["quit:band[45-59]"]) == pytest.approx(by_hand)


def test_the_weight_gain_is_hernan_and_robins(unit):
    model = unit["fit_mean"](f"gain ~ quit + quit:cigarettes + {unit['confounders']}")
    assert unit["predict_and_average"](model).iloc[0].round(2).tolist() == [5.18, 1.66]


def test_the_interval_is_that_of_the_standardized_difference_as_a_bootstrap_finds_it(unit):
    def gap(people):
        return np.subtract(*models.risks(people, "death", "quit", ["age", "sex"])).mean()

    smokers = unit["smokers"][["death", "quit", "age", "sex"]]
    size, lower, upper = unit["difference"]("death ~ quit + age + sex").iloc[0]
    again = [gap(smokers.sample(frac=1, replace=True, random_state=seed)) for seed in range(200)]
    assert size == pytest.approx(gap(smokers))
    assert upper - lower == pytest.approx(2 * 1.96 * np.std(again), rel=0.15)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"qsmk": 2}, "a 0 or a 1"),
        ({"age": "old"}, "a number for each"),
        ({"age": lambda t: t["qsmk"]}, "repeats the others"),
        ({"age": lambda t: t["death"]}, "tells exactly"),
    ],
)
def test_a_model_that_cannot_be_fitted_is_refused(change, said):
    with pytest.raises(rs.RatestdError, match=said):
        models.risks(rs.load("nhefs").assign(**change), "death", "qsmk", ["age"])


@pytest.mark.parametrize(
    ("name", "typed", "mistake"),
    [
        ("delta_adjusted", 4.11, "crude rate"),
        ("delta_ratio", 2.45, "crude ratio"),
        ("trial_adjusted", 0.25, "crude ratio"),
        ("asthma_ratio", 1, "whole town"),
        ("five_if_quit", 42.15, "own group only"),
        ("five_if_not", 26.96, "as it happened"),
        ("saturated_risk", 23.8, "own group only"),
        ("middle_odds", 0.28, "risk for the odds"),
        ("middle_odds_ratio", 1.25, "relative risk"),
        ("us_vaccinated_ratio", 0.062, "mean of the ratios"),
        ("us_vaccinated_ratio", 0.13, "crude ratio"),
        ("us_vaccinated_ratio", 0.066, "pooled weights"),
    ],
)
def test_the_likely_slips_are_named(name, typed, mistake):
    assert mistake in names_of(keys.paper(UNIT).kinds[name].judge(typed))


def test_no_slip_passes_for_the_key():
    known = list(keys.paper(UNIT).kinds)
    assert not [f for q in keys.paper(UNIT).questions for f in authoring.faults(q, known)]


WITHOUT_STATSMODELS = """
import sys
from pathlib import Path
from ratestd_helpers.notebook.kernel import detached
from ratestd_helpers.study import saved_scores, view

class Missing:
    asked = 0
    def find_spec(self, name, *_):
        if name == "statsmodels":
            Missing.asked += 1
            raise ModuleNotFoundError(name)

sys.meta_path.insert(0, Missing())
with detached(names := {}):
    view.ACTIONS["set up"]({"unit": "12-models", "version": "published", "cells": []})
print(Missing.asked, "fit_risk" in names)
for path in map(Path, sys.argv[1:]):
    result = saved_scores.score({path: "12-models"}, None)[path]
    print(bool(Missing.asked), result.score)
"""


def test_checks_never_ask_for_statsmodels_and_a_score_can_do_without_it(tmp_path):
    book = notebook("release", UNIT)
    for question in keys.paper(UNIT).questions:
        lines = (f"{name} = {kind.typed}" for name, kind in question.answers.items())
        cell_named(book, f"{question.id}_answer").source = "\n".join(lines)
    save(book, typed := notebook_in(tmp_path / "typed", UNIT))
    # With an answer in code, every cell is run.
    cell_named(book, "asthma_ratio_answer").source = "asthma_ratio = sum([0.2, 0.2] * len('a'))"
    save(book, coded := notebook_in(tmp_path / "coded", UNIT))
    result = python("-c", WITHOUT_STATSMODELS, typed, coded)
    full = float(worth(UNIT))
    assert result.stdout.split()[-6:] == f"0 True False {full} True {full}".split(), result.stderr
