"""Naming the slip behind a wrong number, by rules that hold for any numeric question.

A typed sum is changed in one way at a time until it gives the key (`repairs`). For a bare number,
the right working is changed in one way at a time until it gives that number (`slips`).

The right working comes from the answer's `sums`, so rewording a solution changes no diagnosis. If
slips of two kinds fit a bare number, neither is named. An explanation changes no points, except
that a sum which only looks like a rate on another base does not get that half credit.
"""

from .findings import Diagnosis
from .worked import Worked

__all__ = ["Diagnosis", "Worked"]
