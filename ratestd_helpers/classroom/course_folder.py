"""Making an ordinary nbgrader course folder with every unit released."""

import logging
from pathlib import Path

from ..errors import RatestdError
from ..materials import CONFIG, ROOT, UNITS, copy_if_missing, copy_pages, make_folder, notebook_in


def create(folder: Path) -> list[str]:
    """Add whatever the folder lacks, and change nothing else. Return the units released."""
    _refuse_unfit(folder)
    make_folder(folder)
    if not (folder / CONFIG).exists():
        (folder / "exchange").mkdir(exist_ok=True)
        copy_if_missing(ROOT / CONFIG, folder / CONFIG)
    (folder / "submitted").mkdir(exist_ok=True)
    copy_pages(folder)
    for unit in UNITS:
        copy_if_missing(notebook_in(ROOT / "source", unit), notebook_in(folder / "source", unit))
    return _release_missing(folder)


def _refuse_unfit(folder: Path) -> None:
    if set("[]") & set(str(folder)):
        raise RatestdError(
            f"nbgrader finds no notebooks under a path with square brackets, and {folder} has "
            "them. Choose a folder without."
        )
    config = folder / CONFIG
    ours = config.is_file() and b"ratestd" in config.read_bytes()
    if folder.is_dir() and not ours:
        found = [
            path for path in folder.iterdir() if path.name[0] != "." and path.name != "exchange"
        ]
        if found:
            raise RatestdError(
                f"{folder} already holds other files, such as {found[0].name}. "
                "Name a new or an empty folder."
            )


def _release_missing(folder: Path) -> list[str]:
    from nbgrader.api import Gradebook
    from nbgrader.apps import NbGraderAPI

    from ..grading.course import Course

    api = NbGraderAPI(config=Course.at(folder).config, log_level=logging.ERROR)
    with Gradebook(api.coursedir.db_url, api.coursedir.course_id) as gradebook:
        recorded = {each.name for each in gradebook.assignments if each.notebooks}

    # nbgrader grades against its gradebook's copy of the cells, so a release alone is not enough.
    missing = [
        unit
        for unit in UNITS
        if unit not in recorded or not notebook_in(folder / "release", unit).exists()
    ]
    for unit in missing:
        result = api.generate_assignment(unit)
        if not result["success"]:
            cause = result["error"].strip().splitlines()[-1]
            raise RatestdError(
                f"nbgrader could not release {unit}: {cause}\n"
                f"Run `nbgrader generate_assignment {unit} --force` in {folder} to see why."
            )
    return missing
