"""`ratestd results`."""

import argparse
from dataclasses import replace

from ..errors import RatestdError
from .preparing import open_course
from .terminal import say


def results(given: argparse.Namespace) -> None:
    """Write the term's workbook, under the rules of the last run and any that are given now."""
    from ..classroom.results import saving
    from ..classroom.results.rules import Rules, weights_from

    if 0 < (given.pass_mark or 0) < 1:
        raise RatestdError(f"The pass mark is a percentage. Give {given.pass_mark * 100:g}.")
    course = open_course()
    course.require()
    changes = {
        "weights": given.weights and weights_from(course, given.weights),
        "pass_mark": given.pass_mark,
        "borderline": given.borderline,
        "title": given.title,
    }
    rules = replace(Rules.of(course), **{k: new for k, new in changes.items() if new is not None})
    say(saving.save(course, rules, given.output, has_names=not given.no_names))
