"""The files of Canvas, Moodle, Blackboard and Brightspace: downloads and gradebooks."""

CANVAS, MOODLE, BLACKBOARD, BRIGHTSPACE = "Canvas", "Moodle", "Blackboard", "Brightspace"
PLAIN = "plain"
