/** A learner's files, wherever their host keeps them, and a test's attempts among those. */
import { asTyped, boxesIn } from './answerCell';
import type { IsGiven, Notebook } from './notebook';
import { asJson, byKey, PUBLISHED, unitOf, VERSION } from './notebook';
import { ATTEMPT } from './record';

/** Paths have forward slashes, and start from the folder that holds the units. */
export interface Folder {
  /** The paths of the notebooks in one folder. */
  notebooks(folder: string): Promise<string[]>;
  readNotebook(path: string): Promise<Notebook | null>;
}

export interface WritableFolder extends Folder {
  writeNotebook(path: string, notebook: Notebook): Promise<void>;
  readFile(path: string): Promise<Uint8Array | null>;
  writeFile(path: string, content: Uint8Array): Promise<void>;
  /** What is given in this notebook's unit, or null if it is of no unit here. */
  givenIn(path: string, notebook: Notebook): Promise<IsGiven | null>;
}

export interface Attempt {
  number: number;
  version: string;
  score: number;
  mastery: boolean;
  date: string;
}

export const ATTEMPTS = 'attempts';

export function parentOf(path: string): string {
  return path.split('/').slice(0, -1).join('/');
}

export function nameOfFile(path: string): string {
  return path.split('/').at(-1) ?? '';
}

export function stemOf(path: string): string {
  return nameOfFile(path).replace(/\.ipynb$/, '');
}

export function unitFolderOf(path: string): string {
  return path.split('/')[0] ?? '';
}

/** The version that a test names, as it was typed. A lesson has the published one. */
export function versionOf(notebook: Notebook): string {
  const source = byKey(notebook).get(VERSION)?.source ?? '';
  return asTyped(boxesIn(source)?.get(VERSION)?.value ?? '').trim() || PUBLISHED;
}

export function attemptIn(metadata: unknown): Attempt | null {
  const { format, number, version, score, mastery, date } = asJson(metadata);
  const hasFigures = typeof number === 'number' && typeof score === 'number';
  const hasTexts = typeof version === 'string' && typeof date === 'string';
  const isWhole = format === 1 && hasFigures && hasTexts && typeof mastery === 'boolean';
  return isWhole ? { number, version, score, mastery, date } : null;
}

/** An attempt's date. Sweden writes dates as ISO 8601 does. */
export function today(): string {
  return new Date().toLocaleDateString('sv');
}

export function asAttempt(notebook: Notebook, attempt: Attempt): Notebook {
  return { ...notebook, metadata: { ...notebook.metadata, [ATTEMPT]: { format: 1, ...attempt } } };
}

/** The first path of the form STEM-N.ipynb that is not among these. */
export function nextFree(
  taken: string[],
  stem: string,
  from = 1
): { number: number; path: string } {
  for (let number = from; ; number++) {
    const path = `${stem}-${number}.ipynb`;
    if (!taken.includes(path)) {
      return { number, path };
    }
  }
}

export async function notebooksIn(folder: Folder, place: string): Promise<[string, Notebook][]> {
  const paths = await folder.notebooks(place);
  paths.sort((one, other) => one.length - other.length || one.localeCompare(other));
  const read = await Promise.all(paths.map(path => folder.readNotebook(path)));
  return paths.flatMap((path, n) => (read[n] ? [[path, read[n]] as [string, Notebook]] : []));
}

/** All that a learner has of one unit. */
export interface Sittings {
  attempts: { path: string; attempt: Attempt }[];
  /** The unit's own notebook, its retakes, and any other copies. */
  notebooks: { path: string; version: string }[];
  /** The retake to sit next, which may be yet to make. There is none after mastery. */
  retake?: { path: string; isBegun: boolean };
}

export async function sittingsOf(folder: Folder, unit: string): Promise<Sittings> {
  const [kept, own] = await Promise.all([
    notebooksIn(folder, `${unit}/${ATTEMPTS}`),
    notebooksIn(folder, unit)
  ]);
  const attempts = kept.flatMap(([path, notebook]) => {
    const attempt = attemptIn(notebook.metadata[ATTEMPT]);
    return attempt ? [{ path, attempt }] : [];
  });
  const copies = own.filter(([, notebook]) => unitOf(notebook) === unit);
  const notebooks = copies.map(([path, notebook]) => ({ path, version: versionOf(notebook) }));
  if (!attempts.length || attempts.some(({ attempt }) => attempt.mastery)) {
    return { attempts, notebooks };
  }
  const sat = attempts.map(({ attempt }) => attempt.version);
  const open = notebooks.find(({ version }) => /^retake-/.test(version) && !sat.includes(version));
  const paths = notebooks.map(each => each.path);
  const path = open?.path ?? nextFree(paths, `${unit}/${unit}-retake`).path;
  return { attempts, notebooks, retake: { path, isBegun: !!open } };
}
