"""A contributor's command, which makes everything that follows from the units' keys."""
