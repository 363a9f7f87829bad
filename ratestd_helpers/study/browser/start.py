"""Readying Pyodide for JupyterLite's kernel. `lesson-view/scripts/python.js` calls this first."""

import gc
import json
import marshal
import os
import sys
import zipimport
import zlib
from collections.abc import Iterable
from functools import lru_cache, partial
from importlib import import_module
from importlib.machinery import SourceFileLoader
from types import CodeType, ModuleType
from typing import Any

from ...materials import GC_THRESHOLDS
from .packages import Packages, Worker

_bytecode: dict[str, bytes] = {}  # by the source's path and checksum
_new: dict[str, bytes] = {}


def start(told: str, kept: Iterable[Any], worker: Worker) -> None:
    """Load what a first check needs. `told` is the page's settings, and `kept` earlier bytecode."""
    gc.set_threshold(*GC_THRESHOLDS)
    for part in kept:
        _bytecode.update(marshal.loads(part.to_bytes()))
    from_files: Any = SourceFileLoader
    from_files.source_to_code = lambda _, source, path, **__: _compiled(path, source)
    from_zips: Any = zipimport
    from_zips._compile_source = _compiled
    settings = json.loads(told)
    packages = Packages(settings["packages"], settings["own"], settings["leftOut"], worker)
    for name in settings["first"]:
        packages.unpack(name)
    packages.load_on_import()
    # The kernel sets options on its installer, and IPython would load all of its terminal.
    _stand_in("piplite", piplite=_stand_in("piplite.piplite"))
    _stand_in("IPython.terminal.embed", embed=None)
    os.environ["RAPIDFUZZ_IMPLEMENTATION"] = "python"
    _import_pandas_in_part()
    import_module("ratestd_helpers.study.view")
    # Last, since it takes over stderr, through which Pyodide words an error.
    import_module("pyodide_kernel").kernel._load_packages_from_imports = _nothing_to_load


def new_bytecode() -> bytes | None:
    """What has been compiled since this was last asked."""
    fresh = marshal.dumps(_new) if _new else None
    _new.clear()
    return fresh


@lru_cache(maxsize=1)  # from a zip, Python compiles each module twice
def _compiled(path: str, source: bytes) -> CodeType:
    """A module's code, from the bytecode of an earlier visit if that has it."""
    name = f"{path} {len(source)} {zlib.crc32(source)}"
    code: CodeType
    if name in _bytecode:
        code = marshal.loads(_bytecode.pop(name))
    else:
        code = compile(source, path, "exec", dont_inherit=True)
        _new[name] = marshal.dumps(code)
    return code


def _import_pandas_in_part() -> None:
    """Import pandas without its readers of other formats, which load when they are first used."""
    later: dict[str, str] = {}

    def note(module: str, name: str) -> None:
        if name.startswith("__"):
            raise AttributeError(name)
        later[name] = "pandas.io.parsers" if name == "read_csv" else module

    def fetch(name: str) -> Any:
        if name not in later:
            raise AttributeError(f"module 'pandas' has no attribute {name!r}")
        return getattr(import_module(later[name]), name)

    readers = ("io.api", "io.json._normalize", "io.json._json", "io.stata", "core.computation.api")
    parts = [f"pandas.{name}" for name in readers]
    for part in parts:
        _stand_in(part, __getattr__=partial(note, part))
    pandas = vars(import_module("pandas"))
    for part in parts:
        del sys.modules[part]
    for name in later:
        pandas.pop(name, None)
    pandas["__getattr__"] = fetch


def _stand_in(name: str, **content: object) -> ModuleType:
    """Register a module that has only this content, so that the real one is not imported."""
    module = sys.modules.setdefault(name, ModuleType(name))
    vars(module).update(content)
    return module


async def _nothing_to_load(_: str) -> None:
    """Replaces the kernel's search of a cell for packages, since each loads at its import."""
