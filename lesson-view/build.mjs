// Builds the extension into the Python package. With --check, fails if the files there are stale.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';

const here = import.meta.dirname;
const built = path.join(here, 'built');
const shipped = path.join(here, '..', 'ratestd_helpers', 'labextensions', 'ratestd');
const read = file => fs.readFileSync(file, 'utf-8');

function run(script, ...options) {
  execFileSync(process.execPath, [path.join(here, 'node_modules', script), ...options], {
    cwd: here,
    stdio: 'inherit'
  });
}

// The builder wants a list of what JupyterLab itself provides. That is all that we import.
function buildAgainstTheOldestJupyterLab() {
  const { dependencies } = JSON.parse(read(path.join(here, 'package.json')));
  const core = fs.mkdtempSync(path.join(os.tmpdir(), 'ratestd-'));
  const jupyterlab = { singletonPackages: Object.keys(dependencies) };
  fs.writeFileSync(path.join(core, 'package.json'), JSON.stringify({ dependencies, jupyterlab }));
  for (const folder of ['lib', 'built']) {
    fs.rmSync(path.join(here, folder), { recursive: true, force: true });
  }
  run('typescript/bin/tsc');
  run('@jupyterlab/builder/lib/build-labextension.js', '--core-path', core, '.');
  fs.cpSync(path.join(here, 'scripts'), path.join(built, 'static'), { recursive: true });
  fs.rmSync(core, { recursive: true });
}

function contents(folder) {
  const scripts = fs.readdirSync(path.join(folder, 'static')).map(name => `static/${name}`);
  return JSON.stringify(
    ['package.json', ...scripts].map(name => [name, read(path.join(folder, name))])
  );
}

buildAgainstTheOldestJupyterLab();
if (!process.argv.includes('--check')) {
  fs.rmSync(path.join(shipped, 'static'), { recursive: true, force: true });
  fs.cpSync(built, shipped, { recursive: true });
} else if (contents(built) !== contents(shipped)) {
  process.stderr.write('The built lesson view is stale. In lesson-view, run: npm run build\n');
  process.exit(1);
}
