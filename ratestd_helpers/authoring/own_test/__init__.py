"""The test that `ratestd new-unit --test` makes from an instructor's table.

Its notebook holds only the table. The library draws each version's numbers, and has the keys.
"""

from .plan import FORMAT, OwnTest
from .questions import paper, tables

__all__ = ["FORMAT", "OwnTest", "paper", "tables"]
