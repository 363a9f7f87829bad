"""nbgrader's settings for a ratestd course. Any other nbgrader setting can be added here."""

import os
import sysconfig
from pathlib import Path

from sqlalchemy import URL

c = get_config()  # noqa: F821
course = Path(__file__).resolve().parent

c.CourseDirectory.course_id = "ratestd"
c.CourseDirectory.root = str(course)

# In the address of a database, ? and % have meanings of their own.
if "?" in str(course) or "%" in str(course):
    c.CourseDirectory.db_url = str(URL.create("sqlite", database=str(course / "gradebook.db")))

# nbgrader runs the program alembic, which is not on the PATH unless the environment is activated.
os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])

# Delete the folder to use nbgrader's usual exchange, as on a JupyterHub.
if (course / "exchange").is_dir():
    c.Exchange.root = str(course / "exchange")

# Late work costs nothing. To take off a tenth of the score for each day, remove the next two #s.
# c.AssignLatePenalties.plugin_class = "ratestd_helpers.grading.late.PerDay"
# c.PerDay.share = 0.1

# An answer cell keeps its `name = ...` line, so a blank notebook runs without an error.
c.ClearSolutions.code_stub = {"python": ""}
c.ClearSolutions.text_stub = (
    "*Double-click here, replace this line with your answer, then press Shift+Enter.*"
)

# This checks your own questions when a unit is released.
c.GenerateAssignment.preprocessors.prepend(["ratestd_helpers.grading.own_questions.OwnQuestions"])

# nbgrader's own steps, with one added: a check that reports no points earns none.
c.Autograde.autograde_preprocessors = [
    "nbgrader.preprocessors.Execute",
    "ratestd_helpers.grading.reported_marks.ReportedMarks",
    "nbgrader.preprocessors.IgnorePattern",
    "nbconvert.preprocessors.ClearMetadataPreprocessor",
    "nbgrader.preprocessors.LimitOutput",
    "nbgrader.preprocessors.SaveAutoGrades",
    "nbgrader.preprocessors.AssignLatePenalties",
    "nbgrader.preprocessors.CheckCellMetadata",
]
