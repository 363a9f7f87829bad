"""The self-learner's workspace."""
