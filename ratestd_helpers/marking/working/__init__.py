"""The reader of sums typed as on paper. It builds a tree of figures and signs, and runs no code."""

from .meanings import LARGEST, Meaning, meanings
from .tokens import MOST_CHARACTERS
from .tree import Figure, Step, Sum, written

__all__ = ["LARGEST", "MOST_CHARACTERS", "Figure", "Meaning", "Step", "Sum", "meanings", "written"]
