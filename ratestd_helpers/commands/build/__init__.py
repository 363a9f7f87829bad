"""A contributor's command, which makes everything that follows from the units' keys.

In a master it writes each question's heading, options, metadata, right letters and check, and it
clears the outputs. It restates the totals and minutes there, in course/ and in the README: a new
sentence that states points belongs in `totals`. Then it makes release/ and the lessons'
descriptions. With --check it only lists the stale files, and compares a figure by its alt text,
because another matplotlib draws the same figure with other bytes.
"""
