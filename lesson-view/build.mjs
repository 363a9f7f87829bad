// Builds the extension and the site's scripts into the Python package.
// With --check, it fails if the files there are stale.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';

const here = import.meta.dirname;
const inPackage = (...parts) => path.join(here, '..', 'ratestd_helpers', ...parts);
const [extension, site] = ['built', 'built-site'].map(name => path.join(here, name));
const SITE_STYLES = [
  'colours',
  'forms',
  'figures',
  'units',
  'book',
  'text',
  'front',
  'package',
  'learning',
  'print'
];
const read = file => fs.readFileSync(file, 'utf-8');

function run(script, ...options) {
  execFileSync(process.execPath, [path.join(here, 'node_modules', script), ...options], {
    cwd: here,
    stdio: 'inherit'
  });
}

// The builder wants a list of what JupyterLab itself provides. That is all that we import of it.
function buildAgainstTheOldestJupyterLab() {
  const { dependencies } = JSON.parse(read(path.join(here, 'package.json')));
  const core = fs.mkdtempSync(path.join(os.tmpdir(), 'ratestd-'));
  const jupyterlab = { singletonPackages: Object.keys(dependencies) };
  fs.writeFileSync(path.join(core, 'package.json'), JSON.stringify({ dependencies, jupyterlab }));
  run('@jupyterlab/builder/lib/build-labextension.js', '--core-path', core, '.');
  fs.rmSync(core, { recursive: true });
}

function buildTheSite() {
  run('webpack/bin/webpack.js', '--config', 'site.webpack.cjs');
  const styles = SITE_STYLES.map(name => read(path.join(here, 'style', `${name}.css`)));
  fs.writeFileSync(path.join(site, 'site.css'), styles.join('\n'));
  fs.copyFileSync(path.join(here, 'style', 'table.css'), path.join(site, 'table.css'));
}

function contents(place) {
  if (!fs.existsSync(place) || fs.statSync(place).isFile()) {
    return fs.existsSync(place) && read(place);
  }
  return JSON.stringify(fs.readdirSync(place).map(name => [name, read(path.join(place, name))]));
}

for (const folder of [path.join(here, 'lib'), extension, site]) {
  fs.rmSync(folder, { recursive: true, force: true });
}
run('typescript/bin/tsc');
buildAgainstTheOldestJupyterLab();
buildTheSite();

const shipped = [
  [path.join(extension, 'package.json'), inPackage('labextensions', 'ratestd', 'package.json')],
  [path.join(extension, 'static'), inPackage('labextensions', 'ratestd', 'static')],
  [site, inPackage('classroom', 'publishing', 'static')]
];
for (const [built, place] of shipped) {
  if (!process.argv.includes('--check')) {
    fs.rmSync(place, { recursive: true, force: true });
    fs.cpSync(built, place, { recursive: true });
  } else if (contents(built) !== contents(place)) {
    process.stderr.write('The built lesson view is stale. In lesson-view, run: npm run build\n');
    process.exit(1);
  }
}
