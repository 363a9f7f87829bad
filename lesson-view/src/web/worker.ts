/**
 * A worker that holds one Python: the small one that judges, the whole library, or the one for a
 * user's own table.
 *
 * It is a classic script, since some hosts send a module with a type that browsers refuse.
 */
import type { PythonSettings } from './site';

export interface Start extends PythonSettings {
  role: 'judge' | 'library' | 'table';
  /** The folder of the site's own zips, and the query that they take. */
  folder: string;
  build: string;
  isTouchMac: boolean;
}

export interface Request {
  id: number;
  text: string;
  /** To be put into the learner's folder first. Python then works in `folder`. */
  files?: [string, Uint8Array][];
  folder?: string;
}

export interface Reply {
  id?: number;
  text?: string;
  /** The files that the request wrote. */
  files?: [string, Uint8Array][];
  /** What is being fetched. It is empty once that is done. */
  loading?: string;
  /** Why this Python is of no more use. */
  failure?: string;
}

interface FileSystem {
  filesystems: { IDBFS: unknown };
  mkdirTree(path: string): void;
  chdir(path: string): void;
  readdir(path: string): string[];
  stat(path: string): { mode: number; mtime: Date; size: number };
  isDir(mode: number): boolean;
  readFile(path: string): Uint8Array;
  writeFile(path: string, content: Uint8Array): void;
  utime(path: string, accessed: number, modified: number): void;
  mount(type: unknown, options: object, path: string): void;
  syncfs(isReading: boolean, done: (problem?: Error) => void): void;
}

interface Pyodide {
  FS: FileSystem;
  loadedPackages: Record<string, string>;
  runPython(code: string): unknown;
  pyimport(name: string): Module;
  unpackArchive(content: ArrayBuffer, format: string, options: { extractDir: string }): void;
  loadPackage(names: string[], options: object): Promise<unknown>;
}

interface Module {
  start(text: string): void;
  respond(text: string): string;
}

interface Lock {
  packages: Record<string, { imports: string[] }>;
}

declare function importScripts(address: string): void;
declare function loadPyodide(options: object): Promise<Pyodide>;

const WORK = '/home/learner';
const SLOW_START = 15_000; // milliseconds
const STORE_AFTER = 200; // milliseconds

function post(reply: Reply): void {
  postMessage(reply);
}

const usualFetch = fetch.bind(self);

async function fetched(address: string): Promise<Response> {
  const reply = await usualFetch(address);
  if (!reply.ok) {
    throw new Error(`${address} could not be fetched (${reply.status}).`);
  }
  return reply;
}

/** A browser compiles WebAssembly as it arrives only under its own type, which many hosts lack. */
function asWebAssembly(reply: Response): Response {
  const type = 'application/wasm';
  const hasItsType = reply.headers.get('Content-Type') === type;
  return hasItsType ? reply : new Response(reply.body, { headers: { 'Content-Type': type } });
}

async function startPyodide({ pyodide: home, isTouchMac }: Start): Promise<Pyodide> {
  if (isTouchMac) {
    // Pyodide avoids a crash on an iPad only if it is told so, and Safari says that it is a Mac.
    Object.defineProperty(navigator, 'platform', { value: 'iPad' });
  }
  // Pyodide has no option for these. It would only warn if one failed, and then wait for ever.
  const [wasm, library] = [`${home}pyodide.asm.wasm`, `${home}python_stdlib.zip`];
  const ahead = new Map([
    [wasm, fetched(wasm).then(asWebAssembly)],
    [library, fetched(library)]
  ]);
  self.fetch = (address, options) =>
    ahead.get(address instanceof URL ? address.href : (address as string)) ??
    usualFetch(address, options);
  const arrived = Promise.all(ahead.values());
  const runScripts = () =>
    ['pyodide.js', 'pyodide.asm.js'].forEach(name => importScripts(home + name));
  const [[program]] = await Promise.all([arrived, Promise.resolve().then(runScripts)]);
  const env = { MPLBACKEND: 'svg', MPLCONFIGDIR: '/tmp', RAPIDFUZZ_IMPLEMENTATION: 'python' };
  // A slow start may be a damaged file, of which Pyodide would say nothing either.
  const copy = program?.clone() as Response;
  const timer = setTimeout(() => void WebAssembly.compileStreaming(copy).catch(fail), SLOW_START);
  return loadPyodide({ indexURL: home, env }).finally(() => clearTimeout(timer));
}

function filesUnder(disk: FileSystem, folder: string): string[] {
  const paths = disk
    .readdir(folder)
    .flatMap(name => (name.startsWith('.') ? [] : [`${folder}/${name}`]));
  return paths.flatMap(path =>
    disk.isDir(disk.stat(path).mode) ? filesUnder(disk, path) : [path]
  );
}

class Python {
  private module!: Module;
  private storing = 0;
  private readonly fetchedAlready = new Set<string>();
  private readonly packages: string;

  constructor(
    private readonly pyodide: Pyodide,
    private readonly start: Start
  ) {
    this.packages = pyodide.runPython('import site; site.getsitepackages()[0]') as string;
  }

  static async started(start: Start): Promise<Python> {
    const [pyodide, own] = await Promise.all([startPyodide(start), Python.zip(start.role, start)]);
    const python = new Python(pyodide, start);
    pyodide.unpackArchive(own, 'zip', { extractDir: python.packages });
    if (start.role !== 'judge') {
      await python.keepBytecode();
      await python.fetchPackages(['pandas']);
    }
    python.module = pyodide.pyimport(start.module ?? `ratestd_helpers.study.browser.${start.role}`);
    if (start.role !== 'judge') {
      await python.watchImports();
    }
    return python;
  }

  private static async zip(name: string, { folder, build }: Start): Promise<ArrayBuffer> {
    return (await fetched(`${folder}${name}.zip?${build}`)).arrayBuffer();
  }

  async respond({ id, text, files = [], folder }: Request): Promise<Reply> {
    if (folder === undefined) {
      return { id, text: this.module.respond(text) };
    }
    const { FS: disk } = this.pyodide;
    for (const [path, content] of files) {
      disk.mkdirTree(`${WORK}/${path}`.replace(/\/[^/]*$/, ''));
      disk.writeFile(`${WORK}/${path}`, content);
    }
    disk.mkdirTree(`${WORK}/${folder}`);
    disk.chdir(`${WORK}/${folder}`);
    const before = this.stamps();
    for (;;) {
      const reply = this.module.respond(text);
      const { needs } = JSON.parse(reply) as { needs?: string[] };
      if (!needs) {
        const written = [...this.stamps()].filter(([path, stamp]) => before.get(path) !== stamp);
        const read = ([path]: [string, string]): [string, Uint8Array] => [
          path.slice(WORK.length + 1),
          disk.readFile(path)
        ];
        this.storeBytecodeSoon();
        return { id, text: reply, files: written.map(read) };
      }
      await this.fetchPackages(needs);
    }
  }

  private storeBytecodeSoon(): void {
    const done = (problem?: Error) => {
      this.storing = 0;
      if (problem) {
        console.warn('ratestd: this browser keeps no bytecode.', problem);
      }
    };
    this.storing ||= setTimeout(() => this.pyodide.FS.syncfs(false, done), STORE_AFTER);
  }

  private stamps(): Map<string, string> {
    const { FS: disk } = this.pyodide;
    const stamp = (path: string) => `${disk.stat(path).mtime.getTime()} ${disk.stat(path).size}`;
    return new Map(filesUnder(disk, WORK).map(path => [path, stamp(path)]));
  }

  private async watchImports(): Promise<void> {
    const { own, leftOut, pyodide: home } = this.start;
    const { packages } = (await (await fetched(`${home}pyodide-lock.json`)).json()) as Lock;
    const listed = Object.entries(packages).flatMap(([name, { imports }]) =>
      imports.map(each => [each, name])
    );
    const holding = Object.fromEntries([...listed, ...own.map(name => [name, name])]) as object;
    this.module.start(JSON.stringify({ holding, leftOut }));
  }

  private async fetchPackages(names: string[]): Promise<void> {
    const { pyodide, start } = this;
    for (const name of new Set(names)) {
      post({ loading: name });
      const problems = this.fetchedAlready.has(name) ? ['It does not hold what was imported.'] : [];
      this.fetchedAlready.add(name);
      if (start.own.includes(name)) {
        pyodide.unpackArchive(await Python.zip(name, start), 'zip', { extractDir: this.packages });
      } else {
        const errorCallback = (problem: string) => problems.push(problem);
        await pyodide.loadPackage([name], { messageCallback: () => undefined, errorCallback });
      }
      if (problems.length) {
        throw new Error(`The library ${name} could not be fetched.`, { cause: problems });
      }
    }
    // Python takes its bytecode as current only if the source has the time that it had then.
    const time = 1000 * Number.parseInt(start.build.slice(0, 7), 16);
    for (const path of filesUnder(pyodide.FS, this.packages).filter(each => each.endsWith('.py'))) {
      pyodide.FS.utime(path, time, time);
    }
    pyodide.runPython('import importlib; importlib.invalidate_caches()');
    post({ loading: '' });
  }

  /** Compiling is most of the wait, so what was compiled is kept for the next page if it can be. */
  private async keepBytecode(): Promise<void> {
    const { FS: disk } = this.pyodide;
    const place = `/ratestd bytecode ${encodeURIComponent(this.start.folder)}`;
    try {
      disk.mkdirTree(place);
      disk.mount(disk.filesystems.IDBFS, {}, place);
      await new Promise(resolve => disk.syncfs(true, resolve));
    } catch (problem) {
      return console.warn('ratestd: this browser keeps no bytecode.', problem);
    }
    const settings = `sys.pycache_prefix = ${JSON.stringify(place)}; sys.dont_write_bytecode = False`;
    this.pyodide.runPython(`import sys; ${settings}`);
  }
}

function fail(problem: unknown): void {
  const lines = (problem instanceof Error ? problem.message : String(problem)).trim().split('\n');
  post({ failure: lines.at(-1) });
}

self.onmessage = ({ data: start }: MessageEvent<Start>) => {
  const starting = Python.started(start);
  let queue: Promise<unknown> = starting.catch(fail);
  self.onmessage = ({ data: request }: MessageEvent<Request>) => {
    const answer = async () => post(await (await starting).respond(request));
    queue = queue.then(answer).catch(fail);
  };
};
