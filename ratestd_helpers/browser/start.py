"""Readying Pyodide for JupyterLite's kernel. `lesson-view/scripts/python.js` calls this first."""

import json
import marshal
import os
import sys
import zipimport
import zlib
from collections.abc import Callable, Iterable
from importlib.machinery import SourceFileLoader
from types import CodeType, ModuleType
from typing import Any

from .packages import Packages

_bytecode: dict[str, bytes] = {}  # by the source's path and checksum
_new: dict[str, bytes] = {}


def start(
    told: str, download: Callable[[str], Any], kept: Iterable[Any], tell: Callable[[str], None]
) -> None:
    for part in kept:
        _bytecode.update(marshal.loads(part.to_bytes()))
    loaders: tuple[Any, Any] = SourceFileLoader, zipimport
    loaders[0].source_to_code = lambda _, source, path, **__: _compiled(path, source)
    loaders[1]._compile_source = _compiled
    settings = json.loads(told)
    packages = Packages(settings["packages"], settings["own"], download, tell)
    for name in settings["first"]:
        packages.unpack(name)
    packages.load_on_import()
    # The kernel sets options on its installer, and IPython would load all of its terminal.
    _stand_in("piplite", piplite=_stand_in("piplite.piplite"))
    _stand_in("IPython.terminal.embed", embed=None)
    os.environ["RAPIDFUZZ_IMPLEMENTATION"] = "python"
    __import__("pyodide_kernel").kernel._load_packages_from_imports = _nothing_to_load


def new_bytecode() -> bytes | None:
    """What has been compiled since this was last asked."""
    fresh = marshal.dumps(_new) if _new else None
    _new.clear()
    return fresh


def _compiled(path: str, source: bytes) -> CodeType:
    name = f"{path} {len(source)} {zlib.crc32(source)}"
    code: CodeType
    if name in _bytecode:
        code = marshal.loads(_bytecode.pop(name))
    else:
        code = compile(source, path, "exec", dont_inherit=True)
        _new[name] = marshal.dumps(code)
    return code


def _stand_in(name: str, **content: object) -> ModuleType:
    vars(module := sys.modules.setdefault(name, ModuleType(name))).update(content)
    return module


async def _nothing_to_load(_: str) -> None:
    """`Packages` loads each at its import, which the kernel would try to foresee."""
