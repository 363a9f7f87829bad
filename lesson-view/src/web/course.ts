/** What every page of the site has: the learner's work, their progress, and the judge. */
import { button, fill, h, offerFile } from '../dom';
import { allWork } from '../parts/allWork';
import { keyOf, recall, remember, rememberFor } from '../remembered';
import { nameOfFile } from '../work/folder';
import { notebookIn } from '../work/notebook';
import { Records } from '../work/records';
import { report, takeIn } from '../work/takingIn';
import { jsonIn, unzipped, zipped } from '../work/zip';
import { Notices } from './notices';
import { Progress } from './progress';
import { Judge } from './python';
import { takeInReleasedWork } from './released';
import { addressOf, pageOf, publishedFor, root } from './site';
import { asOtherFiles, BrowserTexts, Database } from './storage';

const IN_THIS_BROWSER =
  'Your work lives in this browser. A private window forgets it, and so does clearing the ' +
  'browser’s data. To keep a copy, choose “Save all my work” under Units.';
export const NOT_KEPT =
  'This browser will not keep your work, or has no room for it. Choose “Save all my work” under ' +
  'Units before you close this tab.';

export class Course {
  readonly notices = new Notices();
  readonly judge = new Judge(this.notices);
  readonly records: Records;
  readonly progress: Progress;
  /** Settles once the work of an earlier site has come in. */
  readonly isWhole: Promise<void>;
  private readonly texts = new BrowserTexts();
  private readonly files = new Database<Uint8Array>(`ratestd files ${root}`);
  private readonly onWork: (() => void)[] = [];
  private readonly onRows: (() => void)[] = [];
  /** The work as it was when it was last saved to a file. */
  private saved = '';

  constructor() {
    rememberFor(root, this.texts);
    const files = asOtherFiles(this.files, () => this.notices.warn('storage', NOT_KEPT));
    this.records = new Records(this.texts.under(keyOf('work', '')), files, publishedFor);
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
    this.warnBeforeLosing();
    this.isWhole = this.takeInEarlierWork();
  }

  /** Call this when the work has changed other than by typing in this page. */
  onChange(react: () => void): void {
    this.onWork.push(react);
  }

  onProgress(react: () => void): void {
    this.onRows.push(react);
    react();
  }

  changed(): void {
    [...this.onWork, ...this.onRows].forEach(react => react());
    void this.progress.refresh();
  }

  tellWhereWorkLives(): void {
    if (!this.texts.keeps || this.texts.holdsWork) {
      this.notices.warn('storage', NOT_KEPT);
    } else if (!recall('told', '')) {
      this.notices.tell('where', [IN_THIS_BROWSER], () => {
        remember('told', '', true);
        // Asks the browser not to clear the work when its disk is full.
        navigator.storage?.persist?.().catch(console.warn);
      });
    }
  }

  /** The buttons that save and open all the work, and the learner's other files. */
  allWork(unit?: string): HTMLElement {
    const buttons = allWork({
      unit,
      addPosted: async (name, content) => {
        const notebook = name.endsWith('.ipynb') && notebookIn(jsonIn(content));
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
        const taken = await takeIn(unzipped(zip), this.records);
        this.changed();
        return report(taken);
      }
    });
    const list = h('div', { class: 'rs-files' });
    const show = async () => {
      const items = (await this.records.files.paths()).map(path => {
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

  private summary(): string {
    return this.records
      .paths()
      .map(path => this.records.text(path))
      .join();
  }

  private warnBeforeLosing(): void {
    let isStaying = false; // the tab keeps the work from one page of the site to the next
    document.addEventListener('click', event => {
      isStaying = !!(event.target as Element).closest('a')?.href.startsWith(root);
    });
    window.addEventListener('beforeunload', event => {
      if (this.texts.holdsWork && !isStaying && this.saved !== this.summary()) {
        event.preventDefault();
      }
    });
  }

  private async takeInEarlierWork(): Promise<void> {
    try {
      const taken = await takeInReleasedWork(this.records, this.texts);
      const hasAdopted = await this.adoptNotebooks();
      const lines = [...(taken?.failed ?? []), ...(taken?.said ?? [])];
      if (lines.length) {
        this.notices.tell('earlier', lines);
      }
      if (taken || hasAdopted) {
        this.changed();
      }
    } catch (problem) {
      const why = problem instanceof Error ? problem.message : String(problem);
      this.notices.warn(
        'earlier',
        `Your earlier work is kept, but could not be opened. Reload the page. (${why})`
      );
    }
  }

  /** A notebook came as a plain file if the site lacked its unit. That unit may be here by now. */
  private async adoptNotebooks(): Promise<boolean> {
    let hasAdopted = false;
    for (const path of (await this.files.keys()).filter(
      each => each.endsWith('.ipynb') && pageOf(each)
    )) {
      const content = await this.files.get(path);
      const { opened, toTryAgain } = await takeIn(new Map([[path, content]]), this.records);
      if (!toTryAgain.length && opened.length && !opened.includes(nameOfFile(path))) {
        await this.files.delete(path);
        hasAdopted = true;
      }
    }
    return hasAdopted;
  }
}
