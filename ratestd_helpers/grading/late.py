"""A late penalty that grows by the day, as a plugin for nbgrader."""

import math

from nbgrader.plugins import BasePlugin
from traitlets import Float


class PerDay(BasePlugin):  # type: ignore[misc]
    """Takes a share of the score for each day that the work is late."""

    share = Float(0.1, help="Of the score, for each day or part of a day.").tag(config=True)

    def late_submission_penalty(self, student: str, score: float, seconds_late: float) -> float:
        return score * min(1.0, self.share * math.ceil(seconds_late / 86_400))
