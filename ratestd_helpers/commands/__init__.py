"""Each command runs its part of the package, and prints what came of it. Imports wait for it."""
