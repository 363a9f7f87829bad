// node run_in_pyodide.cjs PYODIDE FOLDER: run FOLDER/main.py in Pyodide, with pandas and matplotlib.
const { resolve } = require('node:path');

const [distribution, folder] = process.argv.slice(2);

require(resolve(distribution, 'pyodide.js'))
  .loadPyodide({ env: { MPLBACKEND: 'svg', RAPIDFUZZ_IMPLEMENTATION: 'python' } })
  .then(async pyodide => {
    await pyodide.loadPackage(['pandas', 'matplotlib']);
    pyodide.mountNodeFS('/folder', folder);
    pyodide.FS.chdir('/folder');
    pyodide.runPython('import runpy; runpy.run_path("main.py", run_name="__main__")');
  });
