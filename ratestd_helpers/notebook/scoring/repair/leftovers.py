"""Lines that worked only on the student's own machine, or in Colab."""

import re
from collections.abc import Collection

_ELSEWHERE = re.compile(
    r"(from|import) +google\.colab\b|from +google +import +colab|drive\.(mount|flush_and_unmount)\("
    r"|(\w+ *= *)?files\.(upload|download)\(|[!%] *(pip3?|conda|mamba|apt(-get)?) +\S*\s*install\b"
    r"|(%cd +|os\.chdir\( *r?)[\"']?(/content|/Users/|/home/|[A-Za-z]:[\\/])"
)
_OWN_PATH = re.compile(
    r"""r?(["'])(?:/content/|/Users/|/home/|~/|[A-Za-z]:[\\/])(?:[^"'\n]*[\\/])?([^"'\\/\n]+)\1"""
)


def cleaned(
    source: str, own_lines: Collection[str], files: Collection[str]
) -> tuple[str, list[str]]:
    """Set such lines aside, and point a path at the assignment's file of that name.

    `own_lines` are the master's, which stay as they are.
    """
    by_name = {path.rpartition("/")[2]: path for path in files}
    lines = []
    notes = []
    for line in source.split("\n"):
        bare = line.strip()
        whole = bare.count("(") == bare.count(")")
        if bare not in own_lines and _ELSEWHERE.match(bare) and whole:
            line = f"{line[: line.index(bare)]}pass  # not run in grading: {bare}"
            notes.append("Lines for Colab, or that install packages, were not run.")
        elif bare not in own_lines and (found := _OWN_PATH.search(line)) and found[2] in by_name:
            line = line.replace(found[0], f"{found[1]}{by_name[found[2]]}{found[1]}")
            notes.append(f"A path on the student's own machine was pointed at {found[2]}.")
        lines.append(line)
    return "\n".join(lines), notes
