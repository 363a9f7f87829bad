"""Giving the course to students, with no master in it: as a web site, or as a zip."""
