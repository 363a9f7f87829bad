"""Unit 06: ratios and differences, what weights can and cannot change, and which to use."""

from ...authoring import Comparison, Paper, as_printed, in_an_aside, numbered
from ...data import load
from ..warm_ups import choosing_a_standard as warm_up
from . import asides, lesson, retired


def paper() -> Paper:
    """The lesson's questions, in the notebook's order."""
    us = load("miami_alaska_us_1970", "US")
    cities = Comparison(load("miami_alaska_us_1970", "Miami", "Alaska"), us, rebuilt=as_printed)
    opening = lesson.ratios_and_differences(cities)
    rules = [lesson.unseen_standard(), *lesson.rules()]
    choosing = [*lesson.changing_places(cities), *lesson.which_standard(), lesson.precision(cities)]
    main = numbered([*opening, *rules, *choosing, *lesson.review()])
    first_lines, *in_tables, library = numbered(asides.in_python(cities), "P")
    formula, heavy, ten = asides.spreadsheet()
    spreadsheet = [
        in_an_aside(formula, "formula_to_copy"),
        in_an_aside(heavy, "heavy_in_a_spreadsheet"),
        in_an_aside(ten, "way_for_ten_confounders"),
    ]
    tables_at = len(opening) + len(rules)
    review_at = tables_at + len(choosing)
    questions = [
        *numbered(warm_up.questions(), "R"),
        *main[:2],
        first_lines,
        *main[2:tables_at],
        *in_tables,
        *main[tables_at:review_at],
        *numbered(spreadsheet, "E"),
        *main[review_at:],
        library,
    ]
    tables = [load(name) for name in ("miami_alaska_us_1970", "three_towns", "two_provinces")]
    earlier = [*retired.questions(), retired.first_unseen_standard(), formula, heavy, ten]
    return Paper(
        "06-choosing-a-standard", questions, [lesson.EXPLAIN], tables=tables, retired=earlier
    )
