"""Keeps a student's code from hiding a test's result, or from faking one. It runs in the kernel.

Its text is sent to each kernel, so it imports only what every IPython kernel has.
"""

import ast
import builtins
import getpass
import sys
from itertools import islice
from typing import Any

from IPython.core.getipython import get_ipython

GUARD = "_ratestd_genuine"
_PLAIN = (int, float, str, bool, bytes, complex, type(None))
_MOST_ITEMS = 1000  # of a container that are looked at
_MOST_DEPTH = 3


class InputNotAvailable(Exception):
    """Raised by input(), because nobody is at the keyboard during grading."""


def _no_input(*_: object, **__: object) -> str:
    raise InputNotAvailable(
        "input() cannot be answered while a notebook is graded. Put the value in the code."
    )


def _no_exit(*_: object) -> None:
    raise SystemExit("exit() would end the whole notebook, so it ends only this cell.")


def genuine(value: Any, depth: int = 0) -> Any:
    """Pass a value on, unless it claims to equal anything."""
    kind = type(value)
    if kind in (list, tuple, set, dict):
        items = value.values() if kind is dict else value
        if depth < _MOST_DEPTH:
            for item in islice(items, _MOST_ITEMS):
                genuine(item, depth + 1)
    elif kind not in _PLAIN and _equals_anything(value):
        raise AssertionError("This answer is an object that equals anything, and earns no points.")
    return value


def _equals_anything(value: Any) -> bool:
    if not hasattr(type(value).__eq__, "__code__"):  # only Python code can be made to lie
        return False
    if type(value).__module__.partition(".")[0] in ("pandas", "numpy", "sympy"):
        return False
    for one, other in [(-7919.25, 104729), ("\0one", "\0other")]:
        try:
            if all(value == probe for probe in (one, other)):
                return True
        except Exception:
            continue
    return False


class _Guarded(ast.NodeTransformer):
    """Pass every name and every call's result in a test through `genuine`."""

    def __init__(self, trusted: list[str]) -> None:
        self.trusted = trusted

    def _wrapped(self, node: ast.expr) -> ast.expr:
        """The node inside a call of `genuine`, unless it is one of the instructor's names."""
        if isinstance(node, ast.Name) and node.id in self.trusted:
            return node
        call = ast.Call(ast.Name(GUARD, ast.Load()), [node], [])
        return ast.fix_missing_locations(ast.copy_location(call, node))

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return self._wrapped(node) if isinstance(node.ctx, ast.Load) else node

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        if not isinstance(node.ctx, ast.Load) or node.attr == "ANY":
            return node
        self.generic_visit(node)
        return self._wrapped(node)

    def visit_Call(self, node: ast.Call) -> ast.expr:
        own = isinstance(node.func, ast.Name) and node.func.id in self.trusted
        self.generic_visit(node)
        return node if own else self._wrapped(node)

    def visit_match_case(self, node: ast.AST) -> ast.AST:
        return node  # a pattern may hold no call


class Guard:
    """Restores the shell's own settings for each test, and guards the test's values.

    It has to be made before any student's code runs.
    """

    def __init__(self) -> None:
        shell: Any = get_ipython()
        self.shell = shell
        formatter = shell.display_formatter
        plain = formatter.formatters["text/plain"]
        names = {
            shell: "ast_node_interactivity showtraceback _showtraceback showsyntaxerror",
            formatter: "format formatters",
            plain: "enabled float_precision pprint",
            shell.display_trap: "hook",
            sys: "displayhook",
            builtins: "AssertionError",
        }
        self.settings = [
            (owner, name, getattr(owner, name)) for owner in names for name in names[owner].split()
        ]
        self.plain = plain
        self.printers = dict(plain.type_printers)
        self.input_transformers = list(shell.input_transformers_post)
        self.ast_transformers: list[Any] = []
        shell.user_ns.update(exit=_no_exit, quit=_no_exit)
        shell.events.register("pre_run_cell", self._no_keyboard)

    @staticmethod
    def _no_keyboard(_: object = None) -> None:
        builtins.input = getpass.getpass = _no_input

    def before_test(self, trusted: list[str]) -> None:
        """Undo whatever would hide a test's result or its error, and guard its values."""
        for owner, name, value in self.settings:
            setattr(owner, name, value)
        self.plain.type_printers = dict(self.printers)
        self.shell.input_transformers_post[:] = self.input_transformers
        self.shell.set_custom_exc((), None)
        self.ast_transformers = self.shell.ast_transformers
        self.shell.ast_transformers = [_Guarded(trusted)]
        self.shell.user_ns[GUARD] = genuine

    def after_test(self) -> None:
        self.shell.ast_transformers = self.ast_transformers
