"""The `ratestd` command. No fault of the user's ends in a traceback."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from .commands import arguments
from .errors import RatestdError
from .stored import remedy_for


def main(typed: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a folder's name may not fit the code page
            stream.reconfigure(errors="replace", line_buffering=True)
    # jsonschema would spend half of nbgrader's import on a grammar that no notebook needs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    parser = arguments.parser()
    given = parser.parse_args(typed)
    if not given.command:
        parser.print_help()
        return 0
    try:
        _runner(given.command)(given)
    except RatestdError as problem:
        print(problem, file=sys.stderr)
        return 1
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as problem:
        print(
            f"Could not use {problem.filename or 'a file'}: {problem.strerror or problem}. "
            f"{remedy_for(problem)}",
            file=sys.stderr,
        )
        return 1
    except KeyboardInterrupt:
        print("Stopped. Run the same command to carry on.", file=sys.stderr)
        return 130
    return 0


def _runner(command: str) -> Any:
    """The function that runs a command: `commands.exams.key` for `arguments.exams.key`."""
    add_options = arguments.BY_NAME[command]
    module = import_module(add_options.__module__.replace(".arguments.", "."))
    return getattr(module, add_options.__name__)
