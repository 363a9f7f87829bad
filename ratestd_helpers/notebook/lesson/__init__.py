"""A unit without a kernel: described to the lesson view, and read with its typed answers."""
