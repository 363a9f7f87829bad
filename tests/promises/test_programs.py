"""The first promise: a program written against a release keeps working."""

import pytest
from promises import interface
from promises.releases import each_with, promised


@each_with("names.json")
def test_every_public_name_takes_the_same_arguments(release):
    for name, then in promised(release, "names").items():
        now = interface.described(interface.find(name))
        assert set(then["members"]) <= set(now["members"]), name
        if then["parameters"] is not None:
            assert not broken_calls(then["parameters"], now["parameters"]), name


def broken_calls(then, now):
    """The parameters that moved, went or changed their default, and new ones with no default."""
    in_order = [[p[0] for p in each if p[1] == "POSITIONAL_OR_KEYWORD"] for each in (then, now)]
    moved = [name for n, name in enumerate(in_order[0]) if in_order[1][n : n + 1] != [name]]
    old, new = ({name: default for name, _, default in each} for each in (then, now))
    changed = [name for name in old if name not in new or old[name] not in (None, new[name])]
    needed = [n for n, kind, default in now if n not in old and not default and "VAR" not in kind]
    return [*moved, *changed, *needed]


@pytest.mark.parametrize(
    ("now", "is_broken"),
    [
        (lambda table, per=1, *, more=2: None, False),
        (lambda table, more=2, per=1: None, True),
        (lambda table, per=2: None, True),
        (lambda data, per=1: None, True),
        (lambda table, per=1, *, more: None, True),
    ],
)
def test_a_break_would_be_noticed(now, is_broken):
    then = interface.parameters(lambda table, per=1: None)
    assert bool(broken_calls(then, interface.parameters(now))) == is_broken


@each_with("commands.json")
def test_every_command_takes_the_same_options(release):
    now = interface.commands()
    for command, options in promised(release, "commands").items():
        for name, (values, required, default, choices) in options.items():
            found = now[command][name]
            optional = {None: "?", "+": "*"}.get(values) if name.startswith("argument") else values
            assert found[0] in (values, optional) and found[2] == default, (command, name)
            assert found[1] <= required and set(choices or []) <= set(found[3] or choices or [])
        assert not [name for name, each in now[command].items() if each[1] and name not in options]


@each_with("scripts.json")
def test_every_module_that_is_run_takes_the_same_options(release):
    for module, options in promised(release, "scripts").items():
        assert set(options) <= set(interface.options_of(module)), module
