"""The instructor's course folder."""
