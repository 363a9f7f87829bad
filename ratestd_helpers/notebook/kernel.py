"""What the running kernel knows: the learner's names, the open unit, and who is running it."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

NAME_GIVEN = re.compile(r"^\s*(?:def\s+)?(\w+)\s*[=(]", re.MULTILINE)


@dataclass
class State:
    """What the library remembers from one cell to the next."""

    unit: str | None = None  # set by the set-up cell
    version: str | None = None  # as the set-up cell found it
    practice: Any = None  # the paper of the last practice problem
    running: str = ""  # the cell's code
    detached: dict[str, Any] | None = None  # the names of a saved notebook that is being scored
    told_of_blanks: bool = False  # before marking a test
    failed: set[str] = field(default_factory=set)  # names whose cell last stopped with an error
    shown: list[Any] | None = None  # takes what would otherwise be displayed
    reported: list[Any] = field(default_factory=list)  # by rs.award, where there is no kernel
    view: Path | None = None  # the notebook, while the lesson view is asking about it
    stopped: Sequence[str] = ()  # the code that the learner has stopped, and not changed since
    set_up_for: tuple[str, str] | None = None  # by the view: the unit and the version


state = State()


def shell() -> Any:
    """The IPython shell, or None in a plain script."""
    ipython = sys.modules.get("IPython")
    return ipython.get_ipython() if ipython and state.detached is None else None


def namespace() -> dict[str, Any]:
    """The learner's variables."""
    if state.detached is not None:
        return state.detached
    names: dict[str, Any] = shell().user_ns if shell() else vars(sys.modules["__main__"])
    return names


def nbgrader_step() -> str:
    """Either "autograde", "validate", or "" when a learner is at the keyboard."""
    return os.environ.get("NBGRADER_EXECUTION", "") if state.detached is None else "autograde"


def show(thing: object) -> None:
    """Display something without making it the cell's value, which nbgrader would score."""
    if state.shown is not None:
        state.shown.append(thing)
    elif shell():
        from IPython.display import display

        display(thing)
    else:
        # A console's code page may lack the symbols.
        encoding = sys.stdout.encoding or "utf-8"
        print(repr(thing).encode(encoding, "replace").decode(encoding))


@contextmanager
def detached(names: dict[str, Any]) -> Iterator[None]:
    """Let the library's calls act on another notebook's names, and leave this kernel as it was."""
    own = dict(vars(state))
    vars(state).update(vars(State(detached=names)))
    try:
        yield
    finally:
        vars(state).update(own)


@contextmanager
def meanwhile(words: str) -> Iterator[None]:
    """Show these words until the work is done."""
    if state.view or not shell():
        yield
        return
    from IPython.display import clear_output

    print(words, flush=True)
    try:
        yield
    finally:
        clear_output(wait=True)
