"""Naming the slip behind a wrong number, by rules that hold for any numeric question.

A typed sum is changed in one way at a time until it gives the key (`repairs`). For a bare number,
the right working is changed in one way at a time until it gives that number (`slips`).
"""

from .findings import Diagnosis
from .worked import Worked

__all__ = ["Diagnosis", "Worked"]
