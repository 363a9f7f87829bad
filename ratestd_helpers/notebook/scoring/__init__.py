"""Finding a notebook's paper, and scoring it. It needs no sandbox, nbgrader or gradebook."""
