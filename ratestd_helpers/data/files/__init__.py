"""Reading a table as people save it, and writing one that a spreadsheet can safely open."""

from .reading import Reading
from .tables import read_file, read_table
from .writing import as_csv

__all__ = ["Reading", "as_csv", "read_file", "read_table"]
