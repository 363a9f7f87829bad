"""Judging the answers in a notebook. It needs no sandbox, no nbgrader and no gradebook."""
