"""One notebook: the calls that a learner makes in it, its lesson, and its score."""
