"""The phrases of unit 12 that hold numbers. Its models are fitted by the notebook's own cells."""

import math
from functools import cache

from support import notebook

import ratestd_helpers as rs
from ratestd_helpers.keys.models import TOWN, TRIAL
from ratestd_helpers.keys.warm_ups.models import CLINIC_OLD, CLINIC_RATES, HOSPITAL
from ratestd_helpers.notebook.kernel import detached
from ratestd_helpers.notebook.lesson.description import given_cells
from ratestd_helpers.notebook.lesson.outputs import define

PREMISES = [
    "2 × 3 = 6 times the odds",
    "lies further from 1 than",
    "Delta variant of COVID-19",
    "since the interval holds 0",
    "aged 12 or more",
    "COVID-19 in the week to 4 September",
    "ventilator for COVID-19",
    "Briefing 20",
]


@cache
def names_of_the_unit():
    with detached(names := {}):
        for cell in given_cells(notebook("source", "12-models").cells):
            define(cell.source, names)
    return names


def computed():
    yield f"had {HOSPITAL.observed} deaths, where {HOSPITAL.expected} were expected"
    yield "is {} per 1,000 among its young patients, and {} ".format(*CLINIC_RATES)
    yield f"The old are {CLINIC_OLD:.0%}"
    yield from england(rs.load("england_delta_cases_2021"))
    for name, rows in TRIAL.groupby("population"):
        people, ill = rows["at_risk"].sum(), rows["at_risk"].iloc[0]
        yield f"| {name} | {people:,} | {ill} | {rows['events'].sum()} |"
    for name, people, broken, admitted in TOWN.itertuples():
        yield f"| {name} | {people:,} | {broken} | {admitted} |"
    yield from survey(names_of_the_unit()["smokers"])
    yield from odds(names_of_the_unit()["by_band"])
    yield from fitted(names_of_the_unit())


def england(delta):
    rows = delta.set_index(["vaccination", "age"])
    totals = rows.groupby("vaccination", sort=False).sum()
    crude = (totals["events"] / totals["at_risk"]).to_numpy()
    old = rows["at_risk"].xs("50+", level="age") / totals["at_risk"]
    adjusted = rs.direct_rate(delta, "pooled", by="vaccination", per=1000)["rate"]
    pooled = delta.groupby("age")["at_risk"].sum()
    terms = (f"{pooled[a]:,} × {x} ÷ {n:,}" for a, x, n in rows.loc["Unvaccinated"].itertuples())
    yield f"Of the {totals['events'].sum()} who died, {totals['events']['Vaccinated']} had"
    yield f"**{crude[0] / crude[1]:.2f} times**"
    yield f"So {old['Vaccinated']:.0%} of the vaccinated"
    yield f"against {old['Unvaccinated']:.0%} of the others"
    yield f"({' + '.join(terms)}) ÷ {pooled.sum():,} × 1,000 = {adjusted[1]:.2f}"
    yield f"ratio of {crude[0] / crude[1]:.2f} became {adjusted[0] / adjusted[1]:.2f}"
    rates = rows["events"] / rows["at_risk"]
    ratios = rates["Vaccinated"] / rates["Unvaccinated"]
    error = math.sqrt((1 / rows["events"].xs("<50", level="age")).sum())
    assert abs(math.log(ratios["<50"])) < 1.96 * error
    yield f"the ratio is {ratios['50+']:.2f}. Under 50 it is {ratios['<50']:.2f}, but that"


def survey(smokers):
    kept_on, quit = (group.mean(numeric_only=True) for _, group in smokers.groupby("quit"))
    yield f"we take {len(smokers):,} people"
    yield f"{smokers['quit'].sum()} of them had quit"
    yield f"**{quit['death']:.1%}** of the quitters had died, and only **{kept_on['death']:.1%}**"
    yield f"nearly {quit['age'] - kept_on['age']:.0f} years older"
    ages = smokers.pivot_table("age", "band", "quit", observed=True)
    assert (ages[1] > ages[0]).all()
    yield "even within a band the quitters were older"
    young = smokers[smokers["band"] == "25-44"]
    yield f"The {len(young)} people aged 25-44"
    yield "quitters, {} ÷ {}".format(*young.query("quit == 1")["death"].agg(["sum", "size"]))
    columns = []
    for last_word, more in {
        "sex": ["age", "sex"],
        "schooling": ["race", "education"],
        "activity": ["exercise", "active"],
        "weight": ["cigarettes", "years_smoked", "weight"],
    }.items():
        columns += more
        strata = smokers.groupby(columns)["quit"]
        yield f"{last_word} | {strata.ngroups:,} | {(strata.transform('nunique') == 2).sum():,} |"


def odds(by_band):
    def counts(age):
        return by_band.loc[by_band["age"] == age, ["events", "at_risk"]].to_numpy()

    (a, b), (c, d) = ((died, people - died) for died, people in counts("60-74"))
    yield f"{a} quitters died and {b} lived. Among those who kept on, {c} died and {d} lived"
    yield f"quitters: {a} ÷ {b} = {a / b:.2f}"
    yield f"others: {c} ÷ {d} = {c / d:.2f}"
    yield f"({a} ÷ {b}) ÷ ({c} ÷ {d}) = {a / b / (c / d):.2f}"
    (died, quitters), (others_died, others) = counts("45-59")
    yield f"{died} of the {quitters} quitters died, and {others_died} of the {others} others"
    yield f"in that band is only {died / quitters / (others_died / others):.2f}"


def fitted(names):
    formula, standardize = f"death ~ quit + {names['confounders']}", names["predict_and_average"]
    logistic = names["fit_risk"](formula)
    yield f"odds ratio for quitting is {math.exp(logistic.params['quit']):.2f}"
    _, none_quit = standardize(names["fit_risk"]("death ~ quit * band")).iloc[0]
    yield f"the same steps give {none_quit:.1%}"
    risks = standardize(logistic)
    yield "**{:.1%}** if all had quit, and **{:.1%}** if none had".format(*risks.iloc[0])
    said = "is {:.1f} percentage points, with a 95% interval from {:.1f} to {:.1f}"
    yield said.format(*names["difference"](formula).iloc[0]).replace("-", "−")
    model = names["fit_mean"](f"gain ~ quit + quit:cigarettes + {names['confounders']}")
    yield "{:.2f} kg if all had quit, and {:.2f} kg if none had".format(*standardize(model).iloc[0])
    yield f"the {model.nobs:,.0f} people whose gain is known"
    weights = {"quit": 1, "quit:cigarettes": names["smokers"]["cigarettes"].mean()}
    robust = model.get_robustcov_results("HC3")  # the quitters' gains are the more spread out
    gap = robust.t_test([weights.get(term, 0) for term in model.params.index])
    said = "is {:.1f} kg, with a 95% interval from {:.1f} to {:.1f}"
    yield said.format(gap.effect[0], *gap.conf_int()[0])
