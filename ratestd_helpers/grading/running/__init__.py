"""Running code that nobody has vouched for. No module here imports nbgrader."""
