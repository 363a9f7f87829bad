"""Run in Pyodide: write its standard library, with the bytecode that a page's Python will need."""

import importlib
import io
import marshal
import py_compile
import shutil
import sys
import zipfile
import zlib
from importlib.machinery import SourceFileLoader
from importlib.util import source_hash
from pathlib import Path

# Python runs this as it starts. Bytecode is found by its source's hash, so it is never stale.
SITECUSTOMIZE = """
import _imp, marshal, zlib
from importlib.machinery import SourceFileLoader
from importlib.util import source_hash

compiled = marshal.loads(__loader__.get_data("compiled"))
usual = SourceFileLoader.source_to_code

def source_to_code(self, source, path, **options):
    if options or not (found := compiled.get(source_hash(source))):
        return usual(self, source, path, **options)
    code = marshal.loads(zlib.decompress(found))
    _imp._fix_co_filename(code, path)
    return code

SourceFileLoader.source_to_code = source_to_code
"""
LOADED_LATER = ["difflib", "filecmp", "html", "rapidfuzz", "pandas.io.formats.html"]
LOADED_LATER += ["pandas.io.formats.string", "matplotlib.pyplot", "matplotlib.backends.backend_svg"]


def main():
    compiled = {}

    def source_to_code(_, source, path):
        code = compile(source, path, "exec", dont_inherit=True)
        compiled[source_hash(source)] = zlib.compress(marshal.dumps(code), 1)
        return code

    usual, SourceFileLoader.source_to_code = SourceFileLoader.source_to_code, source_to_code
    shutil.unpack_archive("library.zip", ours := Path("/tmp/ours"))
    sys.path.append(str(ours))
    for name in ("ratestd_helpers.study.browser.library", *LOADED_LATER):
        importlib.import_module(name)
    for path in ours.glob("ratestd_helpers/**/*.py"):
        if source_hash(source := path.read_bytes()) not in compiled:
            source_to_code(None, source, str(path))
    SourceFileLoader.source_to_code = usual

    (shipped,) = [path for path in sys.path if path.endswith(".zip")]
    loaded = {getattr(module, "__file__", None) for module in sys.modules.values()}
    made = io.BytesIO(Path(shipped).read_bytes())
    with zipfile.ZipFile(made, "a") as library:
        for name in library.namelist():
            if (place := f"{shipped}/{name}") in loaded:
                library.writestr(f"{name}c", bytecode(library.read(name), place))
        library.writestr("sitecustomize.py", SITECUSTOMIZE)
        library.writestr("compiled", marshal.dumps(compiled))
    Path("stdlib.zip").write_bytes(made.getvalue())


def bytecode(source, place):
    Path("/tmp/source.py").write_bytes(source)
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    py_compile.compile("/tmp/source.py", "/tmp/bytecode", place, True, invalidation_mode=unchecked)
    return Path("/tmp/bytecode").read_bytes()


if __name__ == "__main__":
    main()
