"""An analyst's own file, from reading it to the finished report."""
