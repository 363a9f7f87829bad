"""The questions in the asides of unit 08, with any points that they were released with."""

from dataclasses import replace

from ...authoring import Column, Mistake, Number, Question, Ratio, rounded, skills
from ...data import load
from ...rates import rate_ratio
from .comparing import doctors_rates


def cases_by_age() -> Question:
    births = load("michigan_down_syndrome_counts")
    by_age = births.groupby("maternal_age")[["events", "at_risk"]].sum()
    cases = {
        str(age): Number(
            events,
            mistakes=[Mistake("births for cases", "Those are the births. Add up `events`.", size)],
        )
        for age, events, size in by_age.itertuples()
    }
    return Question(
        "cases_by_age",
        skills.SPARSE,
        2,
        Column(cases),
        hints=["Copy the line above, and change both of the columns that it names."],
        solution='`births.groupby("maternal_age")["events"].sum()` gives '
        + ", ".join(f"{age}: {cell.key:.0f}" for age, cell in cases.items())
        + ".",
        number="6",
    )


def doctors_ratios() -> Question:
    smokers, others = doctors_rates()
    cells = {
        str(age): Number(
            smokers[age] / others[age],
            1,
            [rounded(smokers[age], 2) / rounded(others[age], 2)],
            [
                Mistake("upside down", "Put the smokers on top.", others[age] / smokers[age]),
                Mistake("difference", "Those are differences. Divide.", smokers[age] - others[age]),
            ],
        )
        for age in smokers.index
    }
    return Question(
        "doctors_ratios",
        skills.TREND,
        2,
        Column(cells),
        hints=['`doctor_rates["Smokers"]` is one column. Dividing two columns works row by row.'],
        solution='`doctor_rates["Smokers"] / doctor_rates["Non-smokers"]` gives '
        + ", ".join(f"{cell.key:.1f}" for cell in cells.values())
        + ".",
        number="12",
    )


def harbour() -> Question:
    table = load("five_districts")
    ratio = rate_ratio(table, "esp2013", by="population", against="Old Town")
    harbour = ratio.set_index("population").loc["Harbour"]

    def reading(name: str) -> Ratio:
        columns = [column for column in ("ratio", "lower", "upper") if column != name]
        others = [
            Mistake("other column", f"That is the column `{c}`.", harbour[c]) for c in columns
        ]
        return Ratio(harbour[name], mistakes=others)

    upside_down = Mistake("upside down", "Compare against Old Town.", 1 / harbour["ratio"])
    first = reading("ratio")
    return Question(
        "harbour_contrast",
        skills.COMPARING,
        3,
        {
            "harbour_ratio": replace(first, mistakes=[*first.mistakes, upside_down]),
            "harbour_lower": reading("lower"),
            "harbour_upper": reading("upper"),
        },
        hints=['Try `rs.rate_ratio(districts, "esp2013", by="population", against="Old Town")`.'],
        solution=f"The ratio is {harbour['ratio']:.2f}, with limits {harbour['lower']:.3f} and "
        f"{harbour['upper']:.2f}. The interval only just holds 1, and most of it lies well "
        "above. That is a hint of an excess, and not proof of one or of none.",
        number="16",
    )
