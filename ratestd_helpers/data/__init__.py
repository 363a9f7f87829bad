"""The data sets that ship with the course, and their credits."""

from .catalogue import datasets, load

__all__ = ["datasets", "load"]
