"""The files of Canvas, Moodle, Blackboard and Brightspace: downloads and gradebooks."""

CANVAS = "Canvas"
MOODLE = "Moodle"
BLACKBOARD = "Blackboard"
BRIGHTSPACE = "Brightspace"
PLAIN = "plain"
MOODLE_REPORT = "Moodle's interactions report"
ANSWER_SHEET = "an answer sheet"
