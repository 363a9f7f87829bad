/** A learner's folder where there is no disk: a record for each notebook, and their other files. */
import type { Description } from '../description';
import { addedIn, DESCRIBED, givenBy } from '../description';
import type { WritableFolder } from './folder';
import { nextFree, parentOf } from './folder';
import type { IsGiven, Notebook } from './notebook';
import { amongGiven, asJson, asText, checksum, isAnswer, notebookIn, unitOf } from './notebook';
import type { WorkRecord } from './record';
import {
  ATTEMPT,
  editionFor,
  isEmpty,
  isRecord,
  nameOf,
  notebookOf,
  recordOf,
  withoutOutputs
} from './record';

const FORMAT = 1;

/** Texts by name. Reading and writing take no time, so a closed tab loses nothing. */
export interface Texts {
  names(): string[];
  get(name: string): string | null;
  /** Null removes it. Return whether it will outlast this tab. */
  set(name: string, text: string | null): boolean;
}

export interface OtherFiles {
  paths(): Promise<string[]>;
  get(path: string): Promise<Uint8Array | null>;
  set(path: string, content: Uint8Array): Promise<void>;
}

/** A blank notebook as the site has it today. */
export interface Published {
  path: string;
  notebook: Notebook;
  description: Description;
}

export interface Stored {
  notebook: Notebook;
  edition: Notebook;
  isPosted?: boolean;
}

export class Records implements WritableFolder {
  /** `published` gives the blank notebook that a path's work is done on, if the site has one. */
  constructor(
    private readonly texts: Texts,
    readonly files: OtherFiles,
    readonly published: (path: string) => Promise<Published | null>
  ) {}

  /** The path of every notebook that has a record. */
  paths(): string[] {
    const names = this.texts.names().filter(name => name.startsWith('record:'));
    return names.map(name => name.slice('record:'.length)).sort();
  }

  /** The record as it is stored, by which a change is noticed. */
  text(path: string): string | null {
    return this.texts.get(`record:${path}`);
  }

  record(path: string): WorkRecord | null {
    const { format, value } = parsed(this.text(path));
    return format === FORMAT && isRecord(value) ? value : null;
  }

  /** The notebook at this path, in today's edition if its answers fit that. It may be blank. */
  read(path: string, today: Published): Stored {
    const record = this.record(path);
    const earlier = record?.edition !== nameOf(today.notebook) && this.editionOf(path);
    if (!record || !earlier) {
      const notebook = record ? notebookOf(record, today.notebook) : today.notebook;
      return { notebook, edition: today.notebook };
    }
    const notebook = notebookOf(record, earlier);
    const isGiven = amongGiven(earlier.cells.map(cell => checksum(cell.source)));
    const fitting = editionFor(notebook, today.notebook, isGiven, today.description.retired);
    if (record.isPosted || fitting !== today.notebook) {
      return { notebook, edition: earlier };
    }
    const moved = recordOf(notebook, today.notebook, isGiven);
    return { notebook: notebookOf(moved, today.notebook), edition: today.notebook };
  }

  /** Return whether it will outlast this tab. */
  write(
    path: string,
    { notebook, edition, isPosted }: Stored,
    isGiven: IsGiven = () => false
  ): boolean {
    const [before, unread] = [this.record(path), this.text(path)];
    if (unread && !before) {
      // It is damaged, or from a later release. Either way it is not ours to write over.
      this.texts.set(`unread:${checksum(unread)}:${path}`, unread);
    }
    const record = recordOf(notebook, edition, isGiven);
    if (isPosted ?? (before?.isPosted && before.edition === record.edition)) {
      record.isPosted = true;
    }
    const name = `edition:${record.edition}`;
    const isKept = this.texts.set(`record:${path}`, isEmpty(record) ? null : stored(record));
    if (!isEmpty(record) && !this.texts.get(name)) {
      this.texts.set(name, stored(edition));
    }
    if (before && !this.paths().some(each => this.record(each)?.edition === before.edition)) {
      this.texts.set(`edition:${before.edition}`, null);
    }
    return isKept;
  }

  /** Every notebook and other file, as a zip or a disk would hold it. */
  async everything(): Promise<Map<string, Uint8Array>> {
    const all = new Map<string, Uint8Array>();
    for (const path of await this.files.paths()) {
      all.set(path, (await this.files.get(path)) ?? new Uint8Array());
    }
    // An installed copy goes on with the notebook that came last, which should be the last retake.
    for (const path of this.paths().sort((one, other) => one.length - other.length)) {
      const notebook = await this.readNotebook(path);
      if (notebook) {
        all.set(path, new TextEncoder().encode(asText(notebook)));
      }
    }
    return all;
  }

  notebooks(folder: string): Promise<string[]> {
    return Promise.resolve(this.paths().filter(path => parentOf(path) === folder));
  }

  /** A unit that the site has lost, or that cannot be fetched, is read in its own edition. */
  async readNotebook(path: string): Promise<Notebook | null> {
    const [record, edition] = [this.record(path), this.editionOf(path)];
    if (!record) {
      return null;
    }
    const fetching = this.published(path);
    const today = await (edition ? fetching.catch(() => null) : fetching);
    return today ? this.read(path, today).notebook : edition && notebookOf(record, edition);
  }

  async writeNotebook(path: string, notebook: Notebook): Promise<void> {
    const [today, isGiven] = [await this.published(path), await this.givenIn(path, notebook)];
    if (!today || !isGiven) {
      throw new Error('This site does not have its unit.');
    }
    const posted = this.record(path)?.isPosted && this.editionOf(path);
    const edition =
      posted || editionFor(notebook, today.notebook, isGiven, today.description.retired);
    this.write(path, { notebook, edition }, isGiven);
  }

  /**
   * Keep a notebook just as an instructor posted it, with its own questions and rules. It takes the
   * place of no work. Return its path, or null if it is of no unit here.
   */
  async addPosted(name: string, notebook: Notebook): Promise<string | null> {
    const wanted = `${unitOf(notebook)}/${name}`;
    const isGiven = await this.givenIn(wanted, notebook);
    if (!isGiven) {
      return null;
    }
    const taken = this.paths();
    const path = taken.includes(wanted)
      ? nextFree(taken, wanted.replace(/\.ipynb$/, ''), 2).path
      : wanted;
    const metadata = { ...notebook.metadata };
    delete metadata[ATTEMPT];
    const edition = { cells: notebook.cells.map(withoutOutputs), metadata };
    this.write(path, { notebook: edition, edition, isPosted: true });
    return path;
  }

  readFile(path: string): Promise<Uint8Array | null> {
    return this.files.get(path);
  }

  writeFile(path: string, content: Uint8Array): Promise<void> {
    return this.files.set(path, content);
  }

  async givenIn(path: string, notebook: Notebook): Promise<IsGiven | null> {
    const today = await this.published(path);
    const isOfItsUnit = today && unitOf(notebook) && unitOf(notebook) === unitOf(today.notebook);
    if (!today || !(today.path === path || isOfItsUnit)) {
      return null;
    }
    // A posted notebook may have come with answers in it.
    const own = this.editionOf(path)?.cells.filter(cell => !isAnswer(cell)) ?? [];
    const blanks = [...today.notebook.cells, ...own];
    const isBlank = amongGiven(blanks.map(cell => checksum(cell.source)));
    const isDescribed = givenBy(today.description, addedIn(notebook.metadata[DESCRIBED]));
    return source => isBlank(source) || isDescribed(source);
  }

  private editionOf(path: string): Notebook | null {
    const { format, value } = parsed(this.texts.get(`edition:${this.record(path)?.edition}`));
    return format === FORMAT ? notebookIn(value) : null;
  }
}

function stored(value: unknown): string {
  return JSON.stringify({ format: FORMAT, value });
}

function parsed(text: string | null): { format?: unknown; value?: unknown } {
  try {
    return asJson(JSON.parse(text ?? ''));
  } catch {
    return {};
  }
}
