"""The keys of the units that `ratestd new-unit` writes. Their cells call what is named here."""

from .case import Case
from .questions import question
from .worksheets import worksheet

__all__ = ["Case", "question", "worksheet"]
