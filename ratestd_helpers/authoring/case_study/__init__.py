"""The keys of the units that `ratestd new-unit` writes. Their cells call what is named here."""

from .case import Case

__all__ = ["Case"]
