// node compile_stdlib.cjs PYODIDE ZIP: write Pyodide's standard library with its bytecode added.
// Without bytecode, every page that a test opens compiles the same modules again.
const { writeFileSync } = require('node:fs');
const { resolve } = require('node:path');

const [folder, target] = process.argv.slice(2);
const ADD_BYTECODE = `
import pathlib, py_compile, sys, zipfile
import ast, base64, csv, dataclasses, decimal, difflib, fractions, filecmp, html, json, secrets
import calendar, gzip, logging, pickle, platform, pydoc, tarfile, tempfile, urllib.parse, uuid

(shipped,) = [path for path in sys.path if path.endswith(".zip")]
loaded = {getattr(module, "__file__", None) for module in sys.modules.values()}
source, unchecked = pathlib.Path("/tmp/source.py"), py_compile.PycInvalidationMode.UNCHECKED_HASH
pathlib.Path("/tmp/library.zip").write_bytes(pathlib.Path(shipped).read_bytes())
with zipfile.ZipFile("/tmp/library.zip", "a") as library:
    for name in library.namelist():
        if (place := f"{shipped}/{name}") in loaded:
            source.write_bytes(library.read(name))
            py_compile.compile(source, "/tmp/bytecode", place, True, invalidation_mode=unchecked)
            library.write("/tmp/bytecode", f"{name}c")
`;

require(resolve(folder, 'pyodide.js'))
  .loadPyodide()
  .then(pyodide => {
    pyodide.runPython(ADD_BYTECODE);
    writeFileSync(target, pyodide.FS.readFile('/tmp/library.zip'));
  });
