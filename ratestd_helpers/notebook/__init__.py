"""The calls that a learner makes in a cell, and how their results are shown."""
