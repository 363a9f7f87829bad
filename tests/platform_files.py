"""One invented class, as each platform would export it and zip its work."""

import csv
import html
import io
import zipfile
from collections import namedtuple

Person = namedtuple("Person", "login number first last")
ANN = Person("ann.lee-smith", 101, "Ann", "Lee-Smith")  # hands in twice
JOSE = Person("jose.nunez", 102, "José", "Núñez")  # late
JANE = Person("jane.doe", 103, "Jane", "Doe")
OTHER_JANE = Person("jane.doe2", 104, "Jane", "Doe")
IVAN = Person("ivan_petrov", 105, "Иван", "Петров")  # adds a PDF
MIA = Person("mia.gone", 106, "Mia", "Gone")  # missing
CLASS = [ANN, JOSE, JANE, OTHER_JANE, IVAN, MIA]
DUE = "2026-10-10 23:59"


def roster(platform, people=CLASS):
    if platform == "Canvas":
        head = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Quiz (7)", "PS1 (23)"]
        rows = [[f"{p.last}, {p.first}", p.number, "S1", p.login, "A", "7.50", ""] for p in people]
        above = [[*[""] * 6, "Manual Posting"], ["    Points Possible", *[""] * 4, "9.00", "5.00"]]
        return [head, *above, *rows, ["Student, Test", 999, "", "3f9a", "A", "", ""]]
    if platform == "Moodle":
        head = ["ID", "Vollständiger Name", "E-Mail-Adresse", "Status", "Bewertung", "Bestwertung"]
        head += ["Bewertung kann geändert werden", "Zuletzt geändert (Abgabe)", "Zuletzt", "Text"]

        def row(p):
            when = f"Samstag, {11 if p == JOSE else 10}. Oktober 2026, 14:05"
            who = [f"Teilnehmer/in{p.number}", f"{p.first} {p.last}", f"{p.login}@example.edu"]
            return [*who, "Abgegeben", "", "5.00", "Ja", "-" if p == MIA else when, "-", ""]

        return [head, *map(row, people)]
    if platform == "Blackboard":
        head = ["Last Name", "First Name", "Username", "PS1 [Total Pts: 5 Score] |664617"]
        return [head, *([p.last, p.first, p.login, "Needs Grading" * (p == ANN)] for p in people)]
    head = ["OrgDefinedId", "Username", "Last Name", "First Name"]
    head += ["PS1 Points Grade <Numeric MaxPoints:5>", "End-of-Line Indicator"]
    return [head, *([f"#9{p.number}", f"#{p.login}", p.last, p.first, "", "#"] for p in people)]


def name_in_zip(platform, person, file, day=10, hour=2):
    if platform == "Canvas":
        name = "".join(filter(str.isalpha, f"{person.last}{person.first}".lower()))
        file = file.replace(".", "-1.") if person == ANN and hour == 2 else file
        return f"{name}_{'LATE_' * (day > 10)}{person.number}_9{day}{hour}{len(file)}_{file}"
    if platform == "Moodle":
        return f"{person.first} {person.last}_{person.number}_assignsubmission_file/{file}"
    if platform == "Blackboard":
        return f"Problem_set 1_{person.login}_Versuch_2026-10-{day}-{hour + 12}-05-33_{file}"
    folder = f"{person.number}-500001 - {person.first} {person.last} - Oct {day}, 2026 {hour}05 PM"
    return f"{folder}/{file}"


def as_text(rows, separator=","):
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(rows)
    return out.getvalue()


def write_zip(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def interactions_report(path, rows):
    """Moodle's report of a SCORM activity. A row without responses has made no attempt."""
    width = max(len(row.get("responses", ())) for row in rows)
    headings = ["Name", "Email address", "Attempt", "Started on", "Last accessed on", "Score"]
    lines = [[*headings, "Unit", *(f"Response {n}" for n in range(width))]]
    for row in rows:
        who = [row.get("name", row["email"].partition("@")[0].title()), html.escape(row["email"])]
        if "responses" not in row:
            lines.append([*who, *"----", "Not attempted", *[""] * width])
            continue
        score = row.get("score")
        when = row.get("when", "Saturday, 10 October 2026, 9:30 PM")
        times = ["Thursday, 1 October 2026, 8:41 AM", when]
        scores = [f"{score or 0:g}", "Incomplete" if score is None else f"{score:g}/100"]
        responses = [*map(html.escape, row["responses"]), *[""] * width][:width]
        lines.append([*who, row.get("attempt", 1), *times, *scores, *responses])
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter="\t", lineterminator="\n").writerows(lines)
    return path
