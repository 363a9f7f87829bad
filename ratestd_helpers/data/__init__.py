"""Age labels, the shipped data sets and standards with their credits, and users' files."""

from .catalogue import STANDARDS, datasets, example_file, load
from .files import read_table

__all__ = ["STANDARDS", "datasets", "example_file", "load", "read_table"]
