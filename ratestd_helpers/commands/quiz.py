"""`ratestd quiz`."""

import argparse
import secrets
from pathlib import Path

from ..errors import RatestdError
from .terminal import quoted, remark, say


def quiz(given: argparse.Namespace) -> None:
    """Write a unit's questions as Moodle XML."""
    from .. import keys, stored
    from ..classroom.course_folder import refuse_the_download
    from ..classroom.exams.quiz import of_unit
    from ..classroom.publishing.publication import Publication

    refuse_the_download(Path.cwd())
    publication = Publication.of(Path.cwd().resolve(), [given.unit])
    remark(publication.remarks)
    (unit,) = publication.units
    path = given.output or Path(f"{unit}.xml").absolute()
    if path.is_dir() or path.suffix.lower() != ".xml":
        raise RatestdError(f"For -o, give a file whose name ends in .xml, not {path}.")
    # The keys are open, so only versions that nobody can guess keep an exam's answers unknown.
    seed = given.seed or secrets.token_hex(4)
    made = of_unit(publication, unit, given.versions, seed)
    stored.write_whole(path, made.xml)
    remark(made.remarks)

    if made.versions == [keys.PUBLISHED]:
        lines = [f"{unit} is the same for everyone, so it has one version."]
    else:
        lines = [f"For the same {len(made.versions)} versions again, add --seed {quoted(seed)}"]
    lines += [
        f"The quiz is in {path} ({len(made.xml) / 1e6:.1f} MB). It holds the answers.",
        "In Moodle, import it into the question bank as Moodle XML. Then add one random question",
        "from each of these categories to a quiz, and make its points the maximum mark:",
        *(f"  {category}" for category in made.categories),
    ]
    say(lines)
