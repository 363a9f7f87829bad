/** What the lesson's components ask of their host, which is JupyterLab or a plain web page. */
import type { Description, Unit } from './description';
import type { Reviews } from './reviews';
import type { Folder } from './work/folder';
import type { Notes } from './work/notes';
import { asStored, NOTES, notesIn } from './work/notes';
import { asJson, same } from './work/notebook';

export interface Store {
  getSource(): string;
  setSource(text: string): void;
}

export interface Cell extends Store {
  readonly id: string;
  readonly type: string;
  readonly node: HTMLElement;
  /** Whether its code has been run, so that later cells may lean on it. */
  readonly hasRun: boolean;
  getMetadata(key: string): unknown;
  /** Undefined removes the entry. */
  setMetadata(key: string, value: unknown): void;
  /** Call this whenever its text or metadata changes. Return what ends that. */
  onChange(react: () => void): () => void;
  clearOutputs(): void;
}

/** Python. `study/view.py` and `study/browser/` answer the requests. */
export interface Engine {
  /** Counts the Pythons, so that what was run in an earlier one is known to be gone. */
  readonly generation: number;
  ask<T>(action: string, details?: object): Promise<T>;
  /** Run a cell on the learner's names. Its outputs are shown unless it is `unseen`. */
  execute(cell: Cell, unseen: boolean): Promise<void>;
  /** End the code that is running. */
  stop(): Promise<void>;
  /** Forget every name that the learner's cells have set. */
  restart(): Promise<void>;
}

/** What the checked questions have earned. */
export interface Points {
  score: number;
  most: number;
  passMark: number;
  isBlank: boolean;
}

/** A learning platform that the lesson was opened in, or was meant for. */
export interface Platform {
  /** It does not in a review or a preview, or if it was not found. */
  readonly takesWork: boolean;
  readonly isReadOnly: boolean;
  onChecked(): void;
  /** Make the test an attempt, and show that in place of this page. */
  finish(points: Points): Promise<void>;
}

export interface Host {
  readonly platform?: Platform;
  /** A learning platform holds one unit, and so keeps none. */
  readonly reviews?: Reviews;
  readonly unit: Unit;
  readonly engine: Engine;
  readonly folder: Folder;
  /** The notebook's path in the folder. */
  readonly path: string;
  /** What the browser keeps for this notebook is kept under this name. */
  readonly file: string;
  readonly cells: readonly Cell[];
  getMetadata(key: string): unknown;
  /** Make HTML safe that came with the notebook, and not with the course. */
  sanitize(html: string): string;
  /** The address of a notebook or a page, from its path in the folder. Null if it is not here. */
  addressOf(path: string): string | null;
  addCell(place: number): void;
  canRemove(cell: Cell): boolean;
  removeCell(cell: Cell): void;
  save(): Promise<boolean>;
  download(): Promise<void>;
  onAnswer(): void;
  onScore(): void;
}

/** Whether a test shows its marks and offers retakes. `rules` are a class's, if it is in one. */
export function mayMarkItself(installed: Description, added: Description, rules: unknown): boolean {
  return (installed.isTest || !!added.hasKeys) && (!rules || asJson(rules).self_marking === true);
}

export function notesOf(cell: Cell): Notes {
  return notesIn(cell.getMetadata(NOTES));
}

export function setNotes(cell: Cell, changes: Partial<Notes>): void {
  const stored = asStored({ ...notesOf(cell), ...changes });
  if (!same(stored, asStored(notesOf(cell)))) {
    cell.setMetadata(NOTES, stored);
  }
}
