"""Describing a unit to the lesson view: what each cell is for, what it shows, and the forms."""
