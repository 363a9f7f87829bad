/** What the library says of a unit: `ratestd_helpers/notebook/lesson` writes it. It holds no key. */
import { PageConfig, URLExt } from '@jupyterlab/coreutils';
import type { INotebookModel } from '@jupyterlab/notebook';

const FORMAT = 1;
export const PUBLISHED = 'published';

export interface Explorer {
  heading: string;
  sliders: { label: string; start: number; most: number; weights: [string, number, number][] }[];
  bars: { name: string; colour: string; slider: number; rates: [number, number] }[];
  isRanked?: boolean;
}

export interface Output {
  html?: string;
  text?: string;
  picture?: { svg: string; alt: string; width: number; height: number };
  explorer?: Explorer;
}

export interface GivenCell {
  role: 'hidden' | 'shown' | 'python' | 'check' | 'solution' | 'score';
  outputs?: Output[];
  question?: string;
  written?: string;
  /** The question that this figure would give away. */
  after?: string;
}

export interface Answer {
  name: string;
  field: 'sum' | 'choice' | 'choices' | 'truth' | 'pick' | 'code';
  label: string;
  unit: string;
  heading: string;
  options: string[];
}

export interface Question {
  label: string;
  answers: Answer[];
  /** The earlier answers that this one is judged with. */
  needs: string[];
  inPython: boolean;
  withheld: boolean;
  hints: number;
  solution: boolean;
  /** The grade id of its answer cell. */
  cell?: string;
  /** The text of the cell that draws its worksheet. */
  sheet?: string;
}

export interface Description {
  format: number;
  cells: Record<string, GivenCell>;
  questions: Record<string, Question>;
  written: string[];
  isTest: boolean;
  practice?: string;
  teachesPython?: boolean;
}

export interface Listed {
  unit: string;
  title: string;
  minutes: number;
  /** Only an instructor's own unit has this path. */
  notebook?: string;
}

export function titleOf({ unit, title, notebook }: Listed): string {
  return notebook ? title : `${unit.slice(0, 2)}. ${title}`;
}

export interface Index {
  units: Listed[];
  skills: string[];
}

export interface Unit {
  name: string;
  index: Index;
  /** From the installed course, so it can be trusted. */
  installed: Description;
  /** From the notebook's own metadata, which anyone could have written. */
  added: Description;
}

const NOTHING: Description = {
  format: FORMAT,
  cells: {},
  questions: {},
  written: [],
  isTest: false
};
const fetched = new Map<string, Promise<unknown>>();

export function load<T>(name: string): Promise<T> {
  const address = URLExt.join(PageConfig.getOption('fullLabextensionsUrl'), 'ratestd/units', name);
  if (!fetched.has(name)) {
    // JupyterLab lets browsers keep an extension's files for ever, and these change with a release.
    const loading = fetch(`${address}.json`, { cache: 'no-cache' }).then(reply => reply.json());
    loading.catch(() => fetched.delete(name));
    fetched.set(name, loading);
  }
  return fetched.get(name) as Promise<T>;
}

/** A cell's text or a question's id may be any word, such as "constructor". */
export function entry<T>(table: Record<string, T>, key: string): T | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

/** Null for any other notebook, and for a master or a graded copy, which an instructor edits. */
export async function unitOf(model: INotebookModel): Promise<Unit | null> {
  const code = [...model.cells]
    .filter(cell => cell.type === 'code')
    .map(cell => cell.sharedModel.getSource())
    .join('\n');
  const name = /^rs\.begin\( *["']([^"'\n]+)["']/m.exec(code)?.[1];
  if (!name || /^\s*#+ *BEGIN (SOLUTION|HIDDEN TESTS)/m.test(code)) {
    return null;
  }
  const index = await load<Index>('index');
  const own = model.getMetadata('ratestd_lesson') as Partial<Description> | undefined;
  const added = own?.format === FORMAT ? { ...NOTHING, ...own } : NOTHING;
  const isOurs = index.units.some(each => each.unit === name && !each.notebook);
  if (!isOurs && added === NOTHING) {
    return null;
  }
  return { name, index, added, installed: isOurs ? await load<Description>(name) : NOTHING };
}
