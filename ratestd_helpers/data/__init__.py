"""Age labels, the shipped data sets and standards with their credits, and users' files."""

from .catalogue import STANDARDS, datasets, load
from .files import read_table

__all__ = ["STANDARDS", "datasets", "load", "read_table"]
