"""The choice questions of a retake: one module a test, with several situations for each question.

A retake's notebook has its questions printed in it, so nothing here may ever change the situation,
the order or the right answer that a version gives. Only the words may change.
"""
