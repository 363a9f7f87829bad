"""From what a student handed in to a notebook that is built on the master."""
