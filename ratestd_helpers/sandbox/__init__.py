"""Running untrusted code within limits. Nothing here knows of nbgrader or of a gradebook."""
