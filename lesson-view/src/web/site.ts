/** What the builder tells each page of its site. `classroom/publishing/pages.py` writes it. */
import type { Index } from '../description';
import { entry } from '../description';
import { stemOf, unitFolderOf } from '../work/folder';
import type { Published } from '../work/records';

export interface PythonSettings {
  /** Pyodide's folder, which may be on another host. */
  pyodide: string;
  /** The packages that the site adds to Pyodide's, and those of Pyodide's that it does not serve. */
  own: string[];
  leftOut: string[];
  /** The module that answers, if it is not the worker's own in `study/browser`. */
  module?: string;
}

interface Told {
  build: string;
  /** From this page to the top of the site. */
  root: string;
  index: Index;
  /** Each notebook's page, without its ending. */
  pages: Record<string, string>;
  coursePages: string[];
  /** The kind of practice problem for each skill. */
  drills: Record<string, string>;
  python: PythonSettings;
}

export function told<T>(id: string): T | null {
  return JSON.parse(document.getElementById(id)?.textContent ?? 'null') as T | null;
}

export const site = told<Told>('rs-site') as Told;
export const root = new URL(site.root, location.href).href;

function encoded(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}

/** A file of this build. The query keeps a browser from using an earlier build's. */
export function fileAddress(path: string): string {
  return `${root}${encoded(path)}?${site.build}`;
}

export async function fetched(path: string): Promise<Response> {
  const reply = await fetch(fileAddress(path)).catch(() => null);
  if (!reply?.ok) {
    throw new Error(
      'A part of the course could not be fetched. Check your connection, and try again.'
    );
  }
  return reply;
}

export function mainNotebookOf(unit: string): string | null {
  const listed = site.index.units.find(each => each.unit === unit);
  return listed ? (listed.notebook ?? `${unit}/${unit}.ipynb`) : null;
}

/** The blank notebook whose page shows this path: its own, or else its unit's. */
function blankOf(path: string): string | null {
  return entry(site.pages, path) ? path : mainNotebookOf(unitFolderOf(path));
}

export function pageOf(path: string): string | undefined {
  return entry(site.pages, blankOf(path) ?? '');
}

/** The address of a notebook or a page of the course. Null if the site lacks it. */
export function addressOf(path: string): string | null {
  const coursePage = /^course\/(.+)\.md$/.exec(path)?.[1];
  if (coursePage) {
    return site.coursePages.includes(coursePage) ? `${root}${encoded(coursePage)}.html` : null;
  }
  const page = pageOf(path);
  if (!page || !path.endsWith('.ipynb')) {
    return null;
  }
  const within = [...path.split('/').slice(1, -1), stemOf(path)].join('/');
  const query = blankOf(path) === path ? '' : `?notebook=${encoded(within)}`;
  return `${root}${encoded(page)}.html${query}`;
}

const own = told<Published>('rs-lesson');
const loaded = new Map<string | undefined, Promise<Published>>();
if (own) {
  loaded.set(pageOf(own.path), Promise.resolve(own));
}
export const ownLesson = own;

export function publishedFor(path: string): Promise<Published | null> {
  const page = pageOf(path);
  if (page && !loaded.has(page)) {
    const loading = fetched(`${page}.json`).then(reply => reply.json() as Promise<Published>);
    loading.catch(() => loaded.delete(page));
    loaded.set(page, loading);
  }
  return loaded.get(page) ?? Promise.resolve(null);
}
