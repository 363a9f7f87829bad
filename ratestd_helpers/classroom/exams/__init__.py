"""Exams that count: on paper, and in a quiz that Moodle marks."""
