/** Saving by itself, without losing what another tab saved or what a reload cut short. */
import type { INotebookModel, NotebookPanel } from '@jupyterlab/notebook';
import type { Contents } from '@jupyterlab/services';

import { keyOf, recall, remember } from '../remembered';
import { mergedNotebook } from '../work/merging';
import type { CellData, IsGiven, Notebook } from '../work/notebook';
import { notebookIn, same } from '../work/notebook';
import { NOTES } from '../work/notes';
import { isMissing } from './folder';

const DELAY = 800;
const RETRY = 2500;
const UNSAVED = 'unsaved';

export type SaveState = 'saved' | 'saving' | 'failed' | 'read-only';
/** A cell's id, its text in the file and in the page, its notes, and its place if it is new. */
type Unsaved = [string, string, string, unknown?, number?];

export class Saving {
  /** The notebook as its file has it. */
  private inFile: Notebook;
  private lastSeen: string;
  private isPending = false;
  private isMerging = false;
  private timer = 0;
  private queue: Promise<unknown> = Promise.resolve();
  private readonly model: INotebookModel;
  private readonly otherTabs = new BroadcastChannel('ratestd-saved');

  constructor(
    private readonly panel: NotebookPanel,
    private readonly contents: Contents.IManager,
    private readonly isGiven: IsGiven,
    private readonly report: (state: SaveState) => void
  ) {
    this.model = panel.context.model;
    this.inFile = this.inPage();
    this.lastSeen = this.signature();
    this.model.contentChanged.connect(() => this.noteChange());
    this.followSaves();
    const catchUp = () => void this.now();
    this.otherTabs.onmessage = event => event.data === this.key && catchUp();
    window.addEventListener('focus', catchUp);
    document.addEventListener('visibilitychange', catchUp);
    panel.disposed.connect(() => {
      window.removeEventListener('focus', catchUp);
      document.removeEventListener('visibilitychange', catchUp);
      window.clearTimeout(this.timer);
      this.otherTabs.close();
    });
    this.restoreUnsaved();
  }

  get hasUnsavedWork(): boolean {
    return this.isPending;
  }

  /** Take in what another tab saved, then save what is new here. False if that failed. */
  now(): Promise<boolean> {
    window.clearTimeout(this.timer);
    this.timer = 0;
    const alone = async () =>
      // Browsers give locks only to pages on HTTPS or on this machine.
      'locks' in navigator
        ? await navigator.locks.request(this.key, () => this.save())
        : this.save();
    const saved = this.queue.then(alone);
    this.queue = saved;
    return saved;
  }

  private get key(): string {
    return keyOf('file', this.panel.context.path);
  }

  /** It leaves out the outputs and most metadata, which a kernel changes merely by starting. */
  private inPage(): Notebook {
    const cells = this.model.sharedModel.cells.map(cell => ({
      id: cell.id,
      cell_type: cell.cell_type,
      source: cell.getSource(),
      metadata: { nbgrader: cell.getMetadata('nbgrader'), [NOTES]: cell.getMetadata(NOTES) }
    }));
    return { cells, metadata: {} };
  }

  private signature(): string {
    const runs = this.model.sharedModel.cells.map(c => 'execution_count' in c && c.execution_count);
    return JSON.stringify([this.inPage(), runs]);
  }

  private noteChange(): void {
    const seen = this.signature();
    if (seen !== this.lastSeen && !this.isMerging) {
      this.isPending = true;
      this.keepUnsaved();
      this.report('saving');
      this.timer ||= window.setTimeout(() => void this.now(), DELAY);
    }
    this.lastSeen = seen;
  }

  /** JupyterLab's own commands save too. */
  private followSaves(): void {
    let sent = this.inFile;
    this.panel.context.saveState.connect((_, state) => {
      if (state === 'started') {
        sent = this.inPage();
      } else if (state === 'completed') {
        this.inFile = sent;
        this.keepUnsaved();
        this.otherTabs.postMessage(this.key);
      }
    });
  }

  private keepUnsaved(): void {
    const saved = new Map(this.inFile.cells.map(cell => [cell.id, cell]));
    const kept = this.inPage().cells.flatMap(({ id, source, metadata }, place): Unsaved[] => {
      const cell = saved.get(id);
      const isSaved = cell?.source === source && same(cell.metadata[NOTES], metadata[NOTES]);
      return isSaved
        ? []
        : [[id, cell?.source ?? '', source, metadata[NOTES], cell ? undefined : place]];
    });
    remember(UNSAVED, this.panel.context.path, kept.length ? kept : undefined);
  }

  private restoreUnsaved(): void {
    const kept = recall<Unsaved[]>(UNSAVED, this.panel.context.path) ?? [];
    const from = this.inPage();
    const asItWas = (change: (cell: CellData, unsaved: Unsaved) => CellData): Notebook => {
      const cells = from.cells.map(cell => {
        const unsaved = kept.find(([id]) => id === cell.id);
        return unsaved ? change(cell, unsaved) : cell;
      });
      return { cells, metadata: {} };
    };
    const base = asItWas((cell, [, source]) => ({ ...cell, source }));
    const into = asItWas((cell, [, , source, notes]) => {
      return { ...cell, source, metadata: { ...cell.metadata, [NOTES]: notes ?? undefined } };
    });
    for (const [id, , source, , place] of kept) {
      if (typeof place === 'number' && !into.cells.some(cell => cell.id === id)) {
        into.cells.splice(place, 0, { id, cell_type: 'code', source, metadata: {} });
      }
    }
    this.show(mergedNotebook({ base, into, from, winner: 'into', isGiven: this.isGiven }));
    this.keepUnsaved();
  }

  private async save(): Promise<boolean> {
    const { context } = this.panel;
    if (this.panel.isDisposed) {
      return false;
    }
    if (context.contentsModel?.writable === false) {
      this.report('read-only');
      return !this.isPending;
    }
    try {
      await this.takeFromFile();
      if (this.isPending) {
        this.isPending = false; // a change that is made during the save sets it again
        await context.save().catch((problem: unknown) => {
          this.isPending = true;
          throw problem;
        });
      }
      this.model.dirty = this.isPending;
      this.report(this.isPending ? 'saving' : 'saved');
      return true;
    } catch {
      if (this.isPending) {
        this.report('failed');
        this.timer ||= window.setTimeout(() => void this.now(), RETRY);
      }
      return false;
    }
  }

  private async takeFromFile(): Promise<void> {
    const { context } = this.panel;
    const known = context.contentsModel;
    let file: Contents.IModel;
    try {
      file = await this.contents.get(context.path, { content: false, hash: true });
    } catch (problem) {
      if (isMissing(problem)) {
        return; // saving puts the file back
      }
      throw problem;
    }
    if (file.hash ? file.hash === known?.hash : file.last_modified === known?.last_modified) {
      return;
    }
    file = await this.contents.get(context.path, { type: 'notebook', content: true, hash: true });
    const from = notebookIn(file.content);
    if (from && (file.content as Notebook).cells.every(cell => cell.id)) {
      this.merge(from);
      // JupyterLab would now ask which version to throw away. It has no public way to say "neither".
      (context as { _updateContentsModel?(model: Contents.IModel): void })._updateContentsModel?.(
        file
      );
    }
  }

  private merge(from: Notebook): void {
    const { inFile: base, isGiven } = this;
    const merged = mergedNotebook({ base, into: this.inPage(), from, winner: 'into', isGiven });
    this.isMerging = true;
    this.show(merged);
    this.isMerging = false;
    this.inFile = from;
  }

  /** Change the page's cells into these. */
  private show({ cells }: Notebook): void {
    const book = this.model.sharedModel;
    const ids = new Set(cells.map(cell => cell.id));
    for (const gone of book.cells.filter(cell => !ids.has(cell.id))) {
      book.deleteCell(book.cells.indexOf(gone));
    }
    cells.forEach((cell, place) => {
      const own = book.cells.find(each => each.id === cell.id);
      const notes = cell.metadata[NOTES] as object | undefined;
      if (!own) {
        book.insertCell(place, cell as Parameters<typeof book.insertCell>[1]);
        return;
      }
      if (own.getSource() !== cell.source) {
        own.setSource(cell.source);
      }
      if (!notes) {
        own.deleteMetadata(NOTES);
      } else if (!same(own.getMetadata(NOTES), notes)) {
        own.setMetadata(NOTES, notes as never);
      }
    });
  }
}
