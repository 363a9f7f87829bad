"""What a program may rely on, as the installed package has it: names, commands and questions."""

import argparse
import hashlib
import inspect
import re
import tomllib
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from unittest import mock

from support import ROOT, python

from ratestd_helpers import cli, keys

PACKAGE = "ratestd_helpers"
PUBLIC = ["", ".authoring", ".data", ".data.files", ".figures", ".keys", ".marking", ".rates"]
# What these files name is promised too. The site's scripts are not among them: they name parts
# of the copy of the package that was built with them, and of no other.
NAMING = ["*.md", "docs/*.md", "course/*.md", "nbgrader_config.py", "hub/*.py", "ipython/*.py"]
NAMING += ["source/*/*.ipynb", "release/*/*.ipynb", "lesson-view/src/lab/*.ts"]


def find(name):
    """What a name such as ".grading.late:PerDay" or ".authoring:Comparison.group" stands for."""
    module, _, attributes = name.partition(":")
    found = import_module(PACKAGE + module)
    for attribute in filter(None, attributes.split(".")):
        found = getattr(found, attribute)
    return found


def parameters(thing):
    """Each parameter's name, kind and default, or None for what cannot be called."""
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def described(thing):
    is_ours = inspect.isclass(thing) and thing.__module__.startswith(PACKAGE)
    own = [c for c in thing.__mro__ if c.__module__.startswith(PACKAGE)] if is_ours else []
    members = sorted({name for each in own for name in vars(each) if name[0] != "_"})
    # Python itself changes how an Enum and nbgrader's classes are called.
    foreign = is_ours and any(
        c.__module__ not in ("abc", "builtins") for c in thing.__mro__[len(own) :]
    )
    return {"parameters": None if foreign else parameters(thing), "members": members}


def public_names():
    """What the public packages offer, what the files name, and the methods that they call."""
    names = {*_named_in_files()}
    for package in PUBLIC:
        names |= {*_offered_by(package)}
    called = {*re.findall(r"\.(\w+)\(", _text_of_files())}
    for name in list(names):
        names |= {f"{name}.{each}" for each in called & {*described(find(name))["members"]}}
    return {name: described(find(name)) for name in sorted(names)}


def _offered_by(module):
    """A module's `__all__`, or else its constants, and the same of each module among them."""
    content = vars(find(module))
    constants = [name for name in content if name.isupper() and not name.startswith("_")]
    for name in content.get("__all__", constants):
        yield f"{module}:{name}"
        if inspect.ismodule(find(f"{module}:{name}")):
            yield from _offered_by(f"{module}.{name}")


def _text_of_files():
    return "\n".join(path.read_text("utf-8") for each in NAMING for path in ROOT.glob(each))


def _named_in_files():
    text = _text_of_files()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    yield from (script.removeprefix(PACKAGE) for script in project["scripts"].values())
    for module, names in re.findall(rf"from {PACKAGE}([.\w]*) import (\w+(?:, \w+)*)", text):
        yield from (f"{module}:{name}" for name in names.split(", "))
    yield from map(_split, re.findall(rf"\b(?:{PACKAGE}|rs)((?:\.\w+)+)", text))


def _split(dotted):
    """A dotted path, with a colon after the part that is a module."""
    module, parts = "", dotted.split(".")[1:]
    while parts and _is_submodule(module, parts[0]):
        module += f".{parts.pop(0)}"
    return f"{module}:{'.'.join(parts)}"


def _is_submodule(package, name):
    found = find(package)
    if hasattr(found, name):  # a function may share its name with the module that defines it
        return inspect.ismodule(getattr(found, name))
    return hasattr(found, "__path__") and bool(find_spec(f"{found.__name__}.{name}"))


def scripts():
    """Each module that is run with `python -m`, and the options in its help."""
    modules = {PACKAGE, *re.findall(rf"-m ({PACKAGE}(?:\.\w+)+)", _text_of_files())}
    return {module: options_of(module) for module in sorted(modules)}


def options_of(module):
    result = python("-m", module, "--help")
    assert result.returncode == 0, result.stderr
    return sorted({*re.findall(r"--\w[\w-]*", result.stdout)})


def commands():
    """Each command's options, with how many values each takes and its default."""
    (choice,) = [action for action in _parser()._actions if action.dest == "command"]
    return {
        command: {
            name: [action.nargs, action.required, repr(action.default), action.choices]
            for place, action in enumerate(parser._actions)
            for name in action.option_strings or [f"argument {_position(parser, place)}"]
        }
        for command, parser in choice.choices.items()
    }


def _parser():
    """The parser that the command uses, wherever it is defined."""
    parsing = mock.patch.object(
        argparse.ArgumentParser, "parse_known_args", autospec=True, side_effect=SystemExit
    )
    with parsing as parse, suppress(SystemExit):
        cli.main(["score"])
    return parse.call_args.args[0]


def _position(parser, place):
    return sum(not action.option_strings for action in parser._actions[: place + 1])


def questions(unit, version="published"):
    """Each question's points, and its right answers as one would type them."""
    paper = keys.paper(unit, version)
    return {
        **{
            each.id: {
                "points": each.points,
                "answers": {name: kind.typed for name, kind in each.answers.items()},
            }
            for each in paper.questions
        },
        **{each.id: {"points": each.points, "answers": {}} for each in paper.written},
    }


def tables(unit, version):
    found = keys.tables(unit, version).items()
    text = "".join(name + table.to_csv(index=False, lineterminator="\n") for name, table in found)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def editions():
    """A digest of each file in editions/, which is never edited."""
    return {
        path.relative_to(ROOT).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()[:16]
        for path in sorted(ROOT.glob("editions/*/*.*"))
        if path.is_file()
    }
