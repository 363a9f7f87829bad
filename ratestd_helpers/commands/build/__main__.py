"""Make all that follows from the units' keys: parts of the masters, release/ and the lessons."""

import argparse
import io
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from ... import keys
from ...errors import RatestdError
from ...formats import notebooks
from ...keys.methods import without_a_method
from ...marking import Paper
from ...materials import ROOT, UNITS, named, notebook_in
from ...stored import write_whole
from . import generated, letters, minutes, sources

COMMAND = "python start.py build"


def build(units: Sequence[str]) -> None:
    """Write each file that is stale, and say what it replaces in a master or a page."""
    written = len(_write_sources(units)) + _write_generated(units)
    # The minutes count what a cell shows, which is known only once it has been described.
    while written and (again := _write_sources(units)):
        if restated := [unit for unit in units if notebook_in(ROOT / "source", unit) in again]:
            _write_generated(restated)
    if not written:
        print("Everything is up to date.")
    for unit in units:
        for warning in warnings_about(keys.paper(unit)):
            print(f"Warning: {warning}", file=sys.stderr)


def warnings_about(paper: Paper) -> Iterator[str]:
    """Name what can be built, but will fail a test."""
    yield from dict.fromkeys(letters.other_points(paper, ROOT))
    for name in without_a_method(paper):
        yield (
            f"{name} has no method, which a learner is told when the cause of a wrong number is "
            "not certain. Describe its calculation in ratestd_helpers/keys/methods/__init__.py."
        )


def _write_sources(units: Sequence[str]) -> list[Path]:
    stale = _stale_sources(units)
    for source in stale:
        source.write()
        print(f"Rewrote {_shown(source.path)}", *source.changes, sep="\n  ")
    return [source.path for source in stale]


def _write_generated(units: Sequence[str]) -> int:
    written = 0
    for make in (generated.release, generated.descriptions):
        for path, content in make(units).items():
            if generated.differs(path, content):
                write_whole(path, content)
                written += 1
                print(f"Wrote {_shown(path)}")
    return written


def show_minutes(units: Sequence[str]) -> None:
    """Print the time of each part, and of each cell in it."""
    for unit in units:
        cells = notebooks.read(notebook_in(ROOT / "source", unit))["cells"]
        paper = keys.paper(unit)
        shown = sources.shown_in(unit)
        found = minutes.parts(cells, paper, shown)
        print(f"{unit}: {sum(part.seconds for part in found) / 60:.1f} minutes")
        for cell in cells:
            for part in (each for each in found if each.cell is cell):
                print(f"  {part.heading}: {part.seconds / 60:.1f} minutes")
            if seconds := minutes.seconds_for(cell, paper, shown):
                words = notebooks.grade_id(cell) or " ".join(cell["source"].split())[:60]
                print(f"    {seconds:4.0f} s  {words}")


def check(units: Sequence[str]) -> None:
    """Refuse if any file is stale, and name each. Nothing is written."""
    stale = _stale_sources(units)
    lines = []
    for source in stale:
        lines += [f"{_shown(source.path)} is stale.", *(f"  {each}" for each in source.changes)]

    # What is made from a stale file cannot be compared until that file is written.
    paths = [source.path for source in stale]
    sound = [unit for unit in units if notebook_in(ROOT / "source", unit) not in paths]
    made = generated.release(sound)
    releases = [path for path, content in made.items() if generated.differs(path, content)]
    lines += [f"{_shown(path)} is stale." for path in releases]
    waiting = [notebook_in(ROOT / "release", unit) for unit in units if unit not in sound]

    sound = [unit for unit in sound if notebook_in(ROOT / "release", unit) not in releases]
    made = generated.descriptions(sound) if sound else {}
    described = [path for path, content in made.items() if generated.says_otherwise(path, content)]
    lines += [f"{_shown(path)} is stale." for path in described]
    waiting += [generated.DESCRIPTIONS / f"{unit}.json" for unit in units if unit not in sound]

    lines += [f"{_shown(path)} is made from a stale file." for path in waiting]
    if lines:
        chosen = [] if units == UNITS else ["--units", *units]
        raise RatestdError("\n".join([*lines, " ".join(["Run:", COMMAND, *chosen])]))
    print("Everything is up to date.")


def _stale_sources(units: Sequence[str]) -> list[sources.StaleSource]:
    """The masters and pages to rewrite. A slip in any of them is refused before one is written."""
    if not (ROOT / letters.FROZEN).is_dir():
        raise RatestdError(
            "This command is for a checkout of ratestd itself. In a course folder, run `ratestd "
            "release UNIT`."
        )
    papers = {unit: keys.paper(unit) for unit in UNITS}
    stale = []
    slips = []
    for unit in units:
        try:
            if master := sources.stale_master(ROOT, papers[unit]):
                stale.append(master)
        except RatestdError as problem:
            slips.append(str(problem))
    try:
        stale += sources.stale_pages(ROOT, papers)
    except RatestdError as problem:
        slips.append(str(problem))
    if slips:
        raise RatestdError("\n".join([*slips, "Nothing was written."]))
    return stale


def _shown(path: Path) -> str:
    return path.relative_to(ROOT).as_posix()


def main(typed: Sequence[str] | None = None) -> int:
    """Run the command on these arguments, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # an option's text may not fit the code page
            stream.reconfigure(errors="backslashreplace", line_buffering=True)
    parser = argparse.ArgumentParser(prog=COMMAND, description=__doc__)
    parser.add_argument("--units", nargs="+", metavar="UNIT", help="only these, such as 02 07")
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if stale")
    parser.add_argument("--minutes", action="store_true", help="only show where the time goes")
    given = parser.parse_args(typed)
    try:
        units = sorted(set(map(named, given.units))) if given.units else UNITS
        if given.minutes:
            show_minutes(units)
        elif given.check:
            check(units)
        else:
            build(units)
    except RatestdError as problem:
        print(problem, file=sys.stderr)
        return 1
    except OSError as problem:
        print(
            f"Could not use {problem.filename or 'a file'}: {problem.strerror or problem}. Restore "
            "it, or make it writable, and build again.",
            file=sys.stderr,
        )
        return 1
    except KeyboardInterrupt:
        print("Stopped. Run the same command to carry on.", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
