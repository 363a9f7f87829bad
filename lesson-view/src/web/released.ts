/**
 * Taking in the work that release 98b1fa9's site kept, in JupyterLite's database.
 *
 * That database is only read. A file comes in again if it has changed, as it does when a browser
 * still has the old pages in its cache.
 */
import { keyOf, recall, remember } from '../remembered';
import { mergedNotebook } from '../work/merging';
import type { Notebook } from '../work/notebook';
import { asText, checksum, notebookIn } from '../work/notebook';
import type { Records } from '../work/records';
import type { Taken } from '../work/takingIn';
import { takeIn } from '../work/takingIn';
import type { Files } from '../work/zip';
import { jsonIn } from '../work/zip';
import { root } from './site';
import type { BrowserTexts } from './storage';
import { outcome } from './storage';

interface LiteFile {
  path: string;
  type: string;
  format: string;
  content: unknown;
}

/** Null if there was nothing new. */
export async function takeInReleasedWork(
  records: Records,
  texts: BrowserTexts
): Promise<Taken | null> {
  const files = await liteFiles();
  await addUnsaved(files, records, texts.under(keyOf('unsaved', '')).names());
  const before = recall<Record<string, number>>('taken', '') ?? {};
  const now = Object.fromEntries([...files].map(([path, content]) => [path, fingerprint(content)]));
  const fresh: Files = new Map([...files].filter(([path]) => before[path] !== now[path]));
  if (!fresh.size) {
    return null;
  }
  indexedDB.deleteDatabase(`ratestd bytecode ${root}python/`); // a large cache, of no more use
  const taken = await takeIn(fresh, records);
  for (const path of taken.toTryAgain) {
    delete now[path];
  }
  remember('taken', '', { ...before, ...now });
  return taken;
}

function fingerprint(content: Uint8Array | null): number {
  return checksum(new TextDecoder().decode(content ?? undefined));
}

async function liteFiles(): Promise<Files> {
  const database = await liteDatabase().catch(() => null); // there is none, or none may be opened
  if (!database?.objectStoreNames.contains('files')) {
    database?.close();
    return new Map();
  }
  const store = database.transaction('files').objectStore('files');
  const stored = (await outcome(store.getAll()).finally(() => database.close())) as LiteFile[];
  // The progress file there is only a cache.
  const own = stored.filter(
    file => file.type !== 'directory' && !file.path.startsWith('.ratestd/')
  );
  return new Map(own.map(file => [file.path, contentOf(file)]));
}

async function liteDatabase(): Promise<IDBDatabase> {
  const opening = indexedDB.open(`JupyterLite Storage - ${new URL(root).pathname}`);
  // Opening a database would make it, and Firefox could not list them until version 126.
  opening.onupgradeneeded = () => opening.transaction?.abort();
  opening.addEventListener('error', event => event.preventDefault());
  return outcome(opening);
}

function contentOf({ format, content }: LiteFile): Uint8Array | null {
  if (format !== 'base64') {
    const isText = typeof content === 'string';
    return new TextEncoder().encode(isText ? content : JSON.stringify(content));
  }
  try {
    return Uint8Array.from(atob(content as string), letter => letter.charCodeAt(0));
  } catch {
    return null; // the learner is told that it is damaged
  }
}

/** An answer was first kept in local storage, with its cell's id and the text that it replaced. */
async function addUnsaved(files: Files, records: Records, paths: string[]): Promise<void> {
  for (const path of paths) {
    const unsaved = recall<[string, string, string][]>('unsaved', path) ?? [];
    const saved = notebookIn(jsonIn(files.get(path) ?? null));
    const from = saved ?? (await records.published(path))?.notebook;
    if (!from) {
      continue;
    }
    const asItWas = (column: 1 | 2): Notebook => {
      const textOf = (id: string) => unsaved.find(([each]) => each === id)?.[column];
      const cells = from.cells.map(cell => ({ ...cell, source: textOf(cell.id) ?? cell.source }));
      return { ...from, cells };
    };
    const [base, into] = [asItWas(1), asItWas(2)];
    const whole = mergedNotebook({ base, into, from, winner: 'into', isGiven: () => false });
    files.set(path, new TextEncoder().encode(asText(whole)));
  }
}
