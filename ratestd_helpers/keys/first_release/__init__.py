"""The guides of units that were rewritten whole. Notebooks from the first release need them."""
