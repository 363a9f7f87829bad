"""The references of commands and functions, as Markdown, from the parsers and the docstrings."""

import argparse
import inspect
import re
from collections.abc import Iterator
from types import ModuleType

import ratestd_helpers as rs
from ratestd_helpers.commands import arguments


def commands() -> str:
    """Every command with its options, in the groups of `ratestd --help`."""
    parts = [
        "# Commands",
        "This page says the same as `ratestd COMMAND --help`. In a download of the course, write "
        "`python start.py` in place of `ratestd`.",
    ]
    for title, group in arguments.COMMANDS.items():
        parts.append(f"## {title.removesuffix(':')}")
        for add_options in group:
            name = f"ratestd {arguments.name_of(add_options)}"
            parser = argparse.ArgumentParser(name, description=add_options.__doc__, add_help=False)
            add_options(parser)
            parts += _command(parser)
    return "\n\n".join(parts)


def _command(parser: argparse.ArgumentParser) -> Iterator[str]:
    yield f"### {parser.prog}"
    yield _as_text(parser.description)
    yield f"```none\n{' '.join(parser.format_usage().split()[1:])}\n```"
    formatter = argparse.HelpFormatter(parser.prog)
    for group in parser._action_groups:
        shown = [action for action in group._group_actions if action.help != argparse.SUPPRESS]
        if shown and group not in (parser._positionals, parser._optionals):
            yield f"**{str(group.title).capitalize()}**"
        yield _as_text(group.description)
        for action in shown:
            typed = f"`{formatter._format_action_invocation(action)}`"
            meaning = _as_text(formatter._expand_help(action)) if action.help else "&nbsp;"
            yield f"{typed}\n: {meaning}"
    yield _as_text(parser.epilog)


def _as_text(words: str | None) -> str:
    """Help as Markdown, in which only backticks mean anything."""
    pieces = re.split(r"(`[^`]*`)", " ".join((words or "").split()))
    return "".join(
        piece if piece.startswith("`") else re.sub(r"([\\*_<>\[\]#])", r"\\\1", piece)
        for piece in pieces
    )


def functions(tasks: dict[str, list[str]]) -> dict[str, str]:
    """The pages of the library's reference, by their names."""
    parts = [
        "# Functions",
        "Load the library with `import ratestd_helpers as rs`. This page says the same as "
        "`help(rs.direct_rate)` and the like. The functions that [draw figures](rs-figures.md) and "
        "those that [write questions](rs-authoring.md) have pages of their own.",
        _directive("automodule", "ratestd_helpers.rates"),
    ]
    for task, names in tasks.items():
        parts += [f"## {task}", *(_entry(rs, name) for name in names)]
    return {
        "functions": "\n\n".join(parts),
        "rs-figures": "\n\n".join(["# Drawing figures: rs.figures", *_module(rs.figures)]),
        "rs-authoring": "\n\n".join(["# Writing questions: rs.authoring", *_module(rs.authoring)]),
    }


def in_no_task(tasks: dict[str, list[str]]) -> list[str]:
    """The library's functions that the reference would leave out."""
    listed = {name for names in tasks.values() for name in names}
    return [name for name in rs.__all__ if callable(getattr(rs, name)) and name not in listed]


def _module(module: ModuleType, above: tuple[object, ...] = ()) -> Iterator[str]:
    """A module's functions, but for those of the module `above`, and then its own modules."""
    yield _directive("automodule", module.__name__)
    members = {name: getattr(module, name) for name in sorted(getattr(module, "__all__", []))}
    for name, member in members.items():
        if callable(member) and member.__module__.startswith(rs.__name__) and member not in above:
            yield _entry(module, name)
    for name, member in members.items():
        if inspect.ismodule(member):
            yield f"## {module.__name__.rpartition('.')[2]}.{name}"
            yield from _module(member, tuple(filter(callable, members.values())))


def _entry(module: ModuleType, name: str) -> str:
    kind = "autoclass" if inspect.isclass(getattr(module, name)) else "autofunction"
    return _directive(kind, f"{module.__name__}.{name}")


def _directive(kind: str, name: str) -> str:
    return f"```{{eval-rst}}\n.. {kind}:: {name}\n```"
