"""Running a cell's code without a kernel. Whatever has to do so does it through here."""

import ast
import re
from collections.abc import Sequence
from typing import Any

_RUN_THEIR_CODE = ("time", "prun", "capture")  # of IPython's magics, those that leave its names
# An indented start, a pasted prompt, a magic, a shell command, or a call for help.
_MAY_BE_IPYTHON = re.compile(
    r"\A(\s*\n)?[^\S\n]|^\s*([%!?,;/]|>>>|\.\.\.|.*In \[)|=[\s\\]*[%!]|\?\s*$", re.M
)


def statements(source: str) -> list[ast.stmt]:
    """A cell as plain Python. The code under a magic such as %time is kept, and no other magic.

    Raises SyntaxError where a kernel would.
    """
    try:
        return ast.parse(source).body
    except SyntaxError:
        if not _MAY_BE_IPYTHON.search(source):  # a browser would have to fetch IPython to tell
            raise
        from IPython.core.inputtransformer2 import TransformerManager

        as_python = TransformerManager().transform_cell(source)
        tree: ast.Module = _WithoutMagics().visit(ast.parse(as_python))
        return ast.fix_missing_locations(tree).body


def statements_or_none(source: str) -> list[ast.stmt]:
    """A cell's statements, or none if Python cannot read it."""
    try:
        return statements(source)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return []


def execute(body: Sequence[ast.stmt], names: dict[str, Any], filename: str = "<cell>") -> object:
    """Run statements on these names. Return the value of the last, as a kernel would show it."""
    *before, last = body or [ast.Pass(lineno=1, col_offset=0)]
    if not isinstance(last, ast.Expr):
        exec(compile(ast.Module([*before, last], []), filename, "exec"), names)
        return None
    exec(compile(ast.Module(before, []), filename, "exec"), names)
    return eval(compile(ast.Expression(last.value), filename, "eval"), names)


class _WithoutMagics(ast.NodeTransformer):
    """Replaces the calls of `get_ipython()` that IPython makes of its own syntax."""

    def visit_Expr(self, node: ast.Expr) -> ast.AST | list[ast.stmt]:
        inside = _code_under(node.value)
        return node if inside is None else inside or ast.Pass()

    def visit_Assign(self, node: ast.Assign) -> ast.AST:
        match _code_under(node.value):
            case None:
                return node
            case [ast.Expr(value)]:
                return ast.Assign(node.targets, value, lineno=node.lineno)
        return ast.Pass()


def _code_under(call: ast.expr) -> list[ast.stmt] | None:
    """The statements that a magic runs, or None if this is no magic."""
    match call:
        case ast.Call(ast.Attribute(ast.Call(ast.Name("get_ipython"))), arguments):
            match arguments:
                case [ast.Constant(name), *_, ast.Constant(str(code))] if name in _RUN_THEIR_CODE:
                    return statements(code)
            return []
    return None
