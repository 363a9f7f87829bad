/** Saving by itself, without losing what another tab saved or what a reload cut short. */
import type { INotebookModel, NotebookPanel } from '@jupyterlab/notebook';
import type { Contents } from '@jupyterlab/services';
import { ServerConnection } from '@jupyterlab/services';

import { merged } from './merging';
import { keyOf, recall, remember } from './remembered';

const DELAY = 800;
const RETRY = 2500;
const UNSAVED = 'unsaved';

export type SaveState = 'saved' | 'saving' | 'failed' | 'read-only';
type Texts = Map<string, string>;

type StoredCell = {
  id?: string;
  cell_type: string;
  source: string | string[];
};

export class Saving {
  /** Each cell's text in the file, by the cell's id. */
  private inFile: Texts;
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
    private readonly report: (state: SaveState) => void
  ) {
    this.model = panel.context.model;
    this.inFile = this.texts();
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

  private texts(): Texts {
    return new Map([...this.model.cells].map(cell => [cell.id, cell.sharedModel.getSource()]));
  }

  /** It leaves out the metadata, which a kernel changes merely by starting. */
  private signature(): string {
    const runs = this.model.sharedModel.cells.map(c => 'execution_count' in c && c.execution_count);
    return JSON.stringify([[...this.texts()], runs]);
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
        sent = this.texts();
      } else if (state === 'completed') {
        this.inFile = sent;
        this.keepUnsaved();
        this.otherTabs.postMessage(this.key);
      }
    });
  }

  private keepUnsaved(): void {
    const changed = [...this.texts()].filter(([id, text]) => this.inFile.get(id) !== text);
    const kept = changed.map(([id, text]) => [id, this.inFile.get(id) ?? '', text]);
    remember(UNSAVED, this.panel.context.path, kept.length ? kept : undefined);
  }

  private restoreUnsaved(): void {
    const kept = recall<[string, string, string][]>(UNSAVED, this.panel.context.path) ?? [];
    for (const [id, base, text] of kept) {
      const cell = this.model.sharedModel.cells.find(each => each.id === id);
      const whole = cell && merged(base, text, cell.getSource(), cell.cell_type === 'code');
      if (cell && whole !== undefined && whole !== cell.getSource()) {
        cell.setSource(whole);
      }
    }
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
    const wasPending = this.isPending;
    try {
      await this.takeFromFile();
      if (this.isPending) {
        this.isPending = false;
        await context.save();
      }
      this.model.dirty = this.isPending;
      this.report(this.isPending ? 'saving' : 'saved');
      return true;
    } catch {
      this.isPending ||= wasPending;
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
      if (problem instanceof ServerConnection.ResponseError && problem.response.status === 404) {
        return; // saving puts the file back
      }
      throw problem;
    }
    if (file.hash ? file.hash === known?.hash : file.last_modified === known?.last_modified) {
      return;
    }
    file = await this.contents.get(context.path, { type: 'notebook', content: true, hash: true });
    const { cells } = file.content as { cells: StoredCell[] };
    if (cells.every(cell => cell.id)) {
      this.merge(cells);
      // JupyterLab would now ask which version to throw away. It has no public way to say "neither".
      (context as { _updateContentsModel?(model: Contents.IModel): void })._updateContentsModel?.(
        file
      );
    }
  }

  private merge(stored: StoredCell[]): void {
    const book = this.model.sharedModel;
    const inFile: Texts = new Map();
    let place = 0;
    this.isMerging = true;
    for (const cell of stored) {
      const [id, theirs] = [cell.id ?? '', [cell.source].flat().join('')];
      const base = this.inFile.get(id);
      const own = book.cells.find(each => each.id === id);
      inFile.set(id, theirs);
      if (own) {
        const whole = merged(base ?? '', own.getSource(), theirs, own.cell_type === 'code');
        if (whole !== own.getSource()) {
          own.setSource(whole);
        }
        place = book.cells.indexOf(own) + 1;
      } else if (base !== theirs) {
        book.insertCell(place++, cell);
      }
    }
    for (const [id, text] of this.texts()) {
      if (!inFile.has(id) && this.inFile.get(id) === text) {
        book.deleteCell(book.cells.findIndex(each => each.id === id));
      }
    }
    this.isMerging = false;
    this.inFile = inFile;
  }
}
