"""The command line.

Each command imports and runs its part of the package, and prints the result.
"""
