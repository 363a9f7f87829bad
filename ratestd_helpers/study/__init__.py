"""One learner's work: their workspace, scores, attempts and progress."""
