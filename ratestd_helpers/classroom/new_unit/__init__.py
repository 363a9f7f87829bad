"""Writing the master of a new unit from a table: the work of `ratestd new-unit`."""
