// The worker that holds the site's Python. It starts Pyodide with only what a first check needs,
// and `ratestd_helpers/study/browser` fetches the rest when it is imported. `page.js` sends it two
// messages: the settings, and later the address of JupyterLite's kernel, which then takes over.

const SITE_PACKAGES = 'import site; site.getsitepackages()[0]';
const RUNTIME = ['pyodide.asm.wasm', 'python_stdlib.zip'];
const SAVE_EVERY = 4000;
const FEW_CORES = 2; // with so few, starting before the lesson is drawn would hold it up

async function fetched(address, options) {
  const reply = await fetch(address, options);
  if (!reply.ok) {
    throw new Error(`${address} could not be fetched (${reply.status}).`);
  }
  return reply;
}

async function bytesOf(address) {
  return new Uint8Array(await (await fetched(address)).arrayBuffer());
}

/** Python cannot wait in the middle of an import, and a worker may block. */
function bytesAtOnce(address) {
  const request = new XMLHttpRequest();
  request.open('GET', address, false);
  request.responseType = 'arraybuffer';
  try {
    request.send();
  } catch {
    return undefined;
  }
  return request.status === 200 ? new Uint8Array(request.response) : undefined;
}

function done(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** Compiling is most of the wait, so the bytecode is kept for the next visit where it can be. */
async function keptBytecode(site, build) {
  try {
    const opening = indexedDB.open(`ratestd bytecode ${site}`);
    opening.onupgradeneeded = () =>
      opening.result.createObjectStore('parts', { autoIncrement: true });
    const database = await done(opening);
    database.onversionchange = () => database.close();
    const store = () => database.transaction('parts', 'readwrite').objectStore('parts');
    let parts = await done(store().getAll());
    if (parts.some(part => part.build !== build)) {
      parts = [];
      await done(store().clear());
    }
    return { parts: parts.map(part => part.bytes), add: bytes => store().add({ build, bytes }) };
  } catch {
    return { parts: [], add: () => undefined };
  }
}

async function startPython(ratestd, isWanted, tell) {
  const home = new URL(ratestd.pyodide, ratestd.folder).href;
  const own = name => `${ratestd.folder}${name}?${ratestd.build}`;
  const library = bytesOf(own('course.zip'));
  const bytecode = keptBytecode(ratestd.folder, ratestd.build);
  const lock = fetched(`${home}pyodide-lock.json`).then(reply => reply.json());
  const wheels = lock.then(({ packages }) =>
    Promise.all(
      ratestd.first.map(async name => [name, await bytesOf(home + packages[name].file_name)])
    )
  );
  importScripts(`${home}pyodide.js`);
  const { loadPyodide } = self;
  // Pyodide would only warn if one of these failed, and then wait for ever.
  const ahead = new Map(RUNTIME.map(name => [home + name, fetched(home + name)]));
  const usual = self.fetch;
  self.fetch = async (address, options) =>
    (await ahead.get(String(address))) ?? usual(address, options);
  const mayStart = self.navigator.hardwareConcurrency > FEW_CORES || isWanted;
  const [pyodide, zip, first, kept] = await Promise.all([
    Promise.all([mayStart, ...ahead.values()]).then(() => loadPyodide({ indexURL: home })),
    library,
    wheels,
    bytecode
  ]);
  pyodide.unpackArchive(zip, 'zip', { extractDir: pyodide.runPython(SITE_PACKAGES) });
  const { packages } = await lock;
  const inHand = new Map(first);
  const download = name => {
    const bytes = inHand.get(name);
    inHand.delete(name);
    return (
      bytes ?? bytesAtOnce(name in packages ? home + packages[name].file_name : own(`${name}.zip`))
    );
  };
  // A module that needs a shared library finds it only among those that are loaded.
  const link = path => {
    const fs = { findObject: () => true, readFile: () => pyodide.FS.readFile(path) };
    const flags = { global: false, nodelete: true, allowUndefined: true, fs };
    pyodide._module.loadDynamicLibrary(path.split('/').at(-1), flags, {});
  };
  const python = pyodide.pyimport('ratestd_helpers.study.browser.start');
  python.start(JSON.stringify({ packages, ...ratestd }), kept.parts, { download, link, tell });
  setInterval(() => {
    const bytes = python.new_bytecode();
    if (bytes) {
      kept.add(bytes.toJs());
      bytes.destroy();
    }
  }, SAVE_EVERY);
  return pyodide;
}

self.onmessage = ({ data: settings }) => {
  const page = new BroadcastChannel(settings.channel);
  const isWanted = new Promise(resolve => {
    self.onmessage = ({ data: kernel }) => {
      self.onmessage = null;
      importScripts(kernel);
      resolve();
    };
  });
  const starting = startPython(settings, isWanted, loading => page.postMessage({ loading }));
  starting.catch(problem => {
    const lines = String(problem.message || problem)
      .trim()
      .split('\n');
    page.postMessage({ problem: lines.at(-1) });
  });
  self.loadPyodide = () => starting; // in place of Pyodide's own, which has been taken by now
};
