/** What every page has: the learner's work, their progress, and the judge. */
import { button, fill, h, offerFile } from '../dom';
import { allWork } from '../parts/allWork';
import { keyOf, rememberFor } from '../remembered';
import { nameOfFile } from '../work/folder';
import { notebookIn } from '../work/notebook';
import { Records } from '../work/records';
import { REVIEW } from '../work/review';
import { report, takeIn } from '../work/takingIn';
import type { Files } from '../work/zip';
import { jsonIn, unzipped, zipped } from '../work/zip';
import { Notices } from './notices';
import { Progress } from './progress';
import { Judge, Python } from './python';
import { addressOf, publishedFor, root } from './site';
import type { BrowserTexts } from './storage';
import { asOtherFiles, Database } from './storage';

/** Where the work is kept. */
export interface Keeping {
  /** Tells this work from all other work in the browser. */
  scope: string;
  texts: BrowserTexts;
  keepsFiles: boolean;
  /** Without its edition, a record always opens in today's. */
  keepsEditions?: boolean;
}

interface Opening {
  /** The folder that a learner's own table goes into. */
  unit?: string;
  /** Chooses the files that may come in. With it, no notebook can be posted. */
  only?: (files: Files) => Files;
}

export class Course {
  readonly notices = new Notices();
  readonly judge = new Judge(this.notices);
  readonly library = new Python('library', this.notices);
  readonly records: Records;
  readonly progress: Progress;
  /** Settles once the work of an earlier site has come in. */
  isWhole = Promise.resolve();
  protected readonly texts: BrowserTexts;
  protected readonly files: Database<Uint8Array>;
  /** The work as it was when it was last saved to a file. */
  protected saved = '';
  private readonly onWork = new Set<() => void>();
  private readonly onRows: (() => void)[] = [];
  private readonly onWrites: (() => void)[] = [];

  constructor({ scope, texts, keepsFiles, keepsEditions }: Keeping) {
    rememberFor(scope, texts);
    this.texts = texts;
    this.files = new Database(keepsFiles ? `ratestd files ${scope}` : null);
    const work = texts.under(keyOf('work', ''));
    const set = (name: string, text: string | null) => {
      if (name.startsWith('edition:')) {
        return !!keepsEditions && work.set(name, text);
      }
      const isKept = work.set(name, text);
      this.onWrites.forEach(react => react());
      return isKept;
    };
    const files = asOtherFiles(this.files, () => this.onFileRefused());
    this.records = new Records({ ...work, set }, files, publishedFor);
    const showRows = () => this.onRows.forEach(react => react());
    this.progress = new Progress(this.records, this.judge, showRows);
    window.addEventListener('storage', ({ key }) => {
      if (key?.startsWith(keyOf('work', ''))) {
        this.onWork.forEach(react => react());
      }
      showRows();
    });
    // A page that comes back from the browser's memory has heard of nothing meanwhile.
    window.addEventListener('pageshow', event => event.persisted && this.changed());
  }

  /** Call this when the work has changed other than by typing in this page. Return what ends that. */
  onChange(react: () => void): () => void {
    this.onWork.add(react);
    return () => this.onWork.delete(react);
  }

  /** Call this when this page has written a record. */
  onWrite(react: () => void): void {
    this.onWrites.push(react);
  }

  onProgress(react: () => void): void {
    this.onRows.push(react);
    react();
  }

  changed(): void {
    [...this.onWork, ...this.onRows].forEach(react => react());
    void this.progress.refresh();
  }

  /** The buttons that save and open all the work, and the learner's other files. */
  allWork({ unit, only }: Opening = {}): HTMLElement {
    const buttons = allWork({
      unit,
      addPosted: async (name, content) => {
        const notebook = !only && name.endsWith('.ipynb') && notebookIn(jsonIn(content));
        const path = notebook && (await this.records.addPosted(name, notebook));
        if (path) {
          location.assign(addressOf(path) ?? root);
        }
        return !!path;
      },
      pack: async () => {
        await this.isWhole;
        this.saved = this.summary();
        return zipped(await this.records.everything());
      },
      open: async zip => {
        await this.isWhole;
        const files = unzipped(zip);
        const taken = await takeIn(only ? only(files) : files, this.records);
        this.changed();
        return report(taken);
      }
    });
    const list = h('div', { class: 'rs-files' });
    const show = async () => {
      const paths = (await this.records.files.paths()).filter(path => path !== REVIEW);
      const items = paths.map(path => {
        const download = async () =>
          offerFile(
            nameOfFile(path),
            (await this.records.readFile(path)) ?? '',
            'application/octet-stream'
          );
        return h('li', {}, button(path, download, 'rs-quiet'));
      });
      fill(list, ...(items.length ? [h('p', {}, 'Your other files'), h('ul', {}, ...items)] : []));
    };
    this.onChange(() => void show().catch(console.warn));
    show().catch(console.warn);
    buttons.append(list);
    return buttons;
  }

  protected summary(): string {
    return this.records
      .paths()
      .map(path => this.records.text(path))
      .join();
  }

  protected onFileRefused(): void {
    this.notices.warn('file', 'This browser will not keep that file once you leave the page.');
  }
}
