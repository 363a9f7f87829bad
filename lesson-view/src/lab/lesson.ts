/** One open unit: its bar, its side panel, its saving, and the switch between the two views. */
import type { JupyterFrontEnd } from '@jupyterlab/application';
import { PathExt } from '@jupyterlab/coreutils';
import type { NotebookPanel } from '@jupyterlab/notebook';
import { BoxPanel } from '@lumino/widgets';

import type { Unit } from '../description';
import { givenBy, titleOf } from '../description';
import { offerFile } from '../dom';
import type { Cell, Host } from '../host';
import { Page } from '../page';
import { allWork } from '../parts/allWork';
import type { Standing } from '../parts/sidePanel';
import { SidePanel } from '../parts/sidePanel';
import { recall, remember } from '../remembered';
import { Reviews } from '../reviews';
import { Runner } from '../running';
import { ATTEMPTS, unitFolderOf } from '../work/folder';
import { PUBLISHED } from '../work/notebook';
import type { Try } from '../work/review';
import { Bar } from './bar';
import { LabCell } from './cells';
import { KernelEngine } from './engine';
import { fromBase64, LabFolder, toBase64 } from './folder';
import { guardKeys, releaseKeys } from './keyboard';
import { followLinks, ownTableLink } from './links';
import { reviewButton } from './review';
import { Saving } from './saving';

const BAR_HEIGHT = 44;
const WIDE = 900; // from here on, the side panel has room beside the text
const PROGRESS_DELAY = 700;

export class Lesson implements Host {
  readonly engine: KernelEngine;
  readonly folder: LabFolder;
  readonly reviews: Reviews;
  private page: Page | null = null;
  private progressTimer = 0;
  private isWide: boolean | null = null;
  private readonly runner: Runner;
  private readonly saving: Saving;
  private readonly bar: Bar;
  private readonly side: SidePanel;

  constructor(
    private readonly app: JupyterFrontEnd,
    private readonly panel: NotebookPanel,
    readonly unit: Unit,
    private readonly onSwitch: () => void
  ) {
    const version = () => this.page?.version ?? PUBLISHED;
    const always = () => ({ unit: unit.name, version: version(), file: this.file });
    const { contents } = app.serviceManager;
    this.engine = new KernelEngine(panel.sessionContext, always, () => this.isShown);
    this.folder = new LabFolder(contents, () => this.top);
    const log = async (tries: Try[]) =>
      (await this.engine.ask<{ tries: Try[] | null }>('review', { tries })).tries;
    this.reviews = new Reviews(log, unit.index);
    this.runner = new Runner(this, version);
    this.bar = this.addBar();
    this.side = this.addSidePanel();
    this.saving = new Saving(panel, contents, givenBy(unit.installed, unit.added), state => {
      this.bar.showSaved(state);
      if (state === 'saved') {
        this.updateProgressSoon();
      }
    });
    guardKeys(panel.node, {
      isLesson: () => this.isShown,
      save: () => void this.saving.now(),
      run: inside => this.page?.run(inside)
    });
    followLinks(
      app,
      panel,
      () => this.isShown,
      () => this.engine.ask('retake')
    );
    this.followTheNotebook();
    this.show(true);
  }

  get isShown(): boolean {
    return this.page !== null;
  }

  get file(): string {
    return this.panel.context.path;
  }

  get path(): string {
    return this.file.split('/').slice(-this.depth).join('/');
  }

  get cells(): Cell[] {
    return this.panel.isDisposed ? [] : this.panel.content.widgets.map(each => LabCell.of(each));
  }

  getMetadata(key: string): unknown {
    return this.panel.context.model.getMetadata(key);
  }

  sanitize(html: string): string {
    return this.panel.content.rendermime.sanitizer.sanitize(html);
  }

  addressOf(path: string): string {
    return (
      '../'.repeat(this.path.split('/').length - 1) +
      path.split('/').map(encodeURIComponent).join('/')
    );
  }

  addCell(place: number): void {
    const notebook = this.panel.content;
    const cell = { cell_type: 'code', metadata: { trusted: true } };
    notebook.model?.sharedModel.insertCell(place, cell);
    const focus = () => window.setTimeout(() => notebook.widgets[place]?.editor?.focus(), 100);
    void notebook.widgets[place]?.ready.then(focus);
  }

  canRemove(cell: Cell): boolean {
    return cell.getMetadata('deletable') !== false;
  }

  removeCell(cell: Cell): void {
    this.panel.context.model.sharedModel.deleteCell(this.cells.indexOf(cell));
  }

  save(): Promise<boolean> {
    return this.saving.now();
  }

  /** From the page itself, so that it works when the server has gone. */
  async download(): Promise<void> {
    await this.saving.now();
    const text = JSON.stringify(this.panel.context.model.toJSON(), null, 1);
    offerFile(PathExt.basename(this.file), text, 'application/x-ipynb+json');
  }

  onAnswer(): void {
    this.side.showWhereToGoOn();
  }

  onScore(): void {
    this.updateProgressSoon();
  }

  /** How many parts the notebook's path has, from the folder that holds the units. */
  private get depth(): number {
    return PathExt.basename(PathExt.dirname(this.file)) === ATTEMPTS ? 3 : 2;
  }

  private get top(): string {
    return this.file.split('/').slice(0, -this.depth).join('/');
  }

  /** Close the unit once it is saved. A kernel that holds nothing of the learner's goes too. */
  async close(): Promise<void> {
    if (this.isShown && (await this.saving.now()) && !this.panel.isVisible) {
      const { sessionContext } = this.panel;
      const { session, sessionManager } = sessionContext;
      this.panel.dispose();
      if (session && !this.unit.installed.teachesPython) {
        await sessionManager.shutdown(session.id);
      }
    }
  }

  private show(asLesson: boolean): void {
    const { panel } = this;
    this.page?.dispose();
    this.page = asLesson ? new Page(this, this.runner) : null;
    panel.toggleClass('rs-lesson', asLesson);
    panel.toolbar.setHidden(asLesson);
    this.bar.showView(asLesson);
    if (asLesson) {
      this.drawEveryCell();
      this.side.showWhereToGoOn();
      const started = () => {
        this.updateProgressSoon();
        this.reviews.refresh();
        return this.page?.confirmVerdicts();
      };
      this.engine.ask('start').then(started).catch(console.warn);
    } else {
      releaseKeys(panel.node);
    }
  }

  /** JupyterLab would leave the cells that are out of view out of the page. */
  private drawEveryCell(): void {
    const notebook = this.panel.content;
    if (notebook.notebookConfig.windowingMode !== 'none') {
      notebook.notebookConfig = { ...notebook.notebookConfig, windowingMode: 'none' };
      notebook.update();
    }
  }

  private followTheNotebook(): void {
    const { model } = this.panel.context;
    // A reply may come after the unit has closed, when its cells can no longer be read.
    this.panel.disposed.connect(() => {
      this.page?.dispose();
      this.page = null;
    });
    let isDue = false;
    model.cells.changed.connect(() => {
      if (!isDue) {
        isDue = true;
        queueMicrotask(() => {
          isDue = false;
          if (this.isShown) {
            this.show(true);
          }
        });
      }
    });
    // A kernel that starts writes its version into the metadata. That is no reason to warn anyone.
    model.stateChanged.connect(() =>
      window.setTimeout(() => {
        if (this.isShown && model.dirty && !this.saving.hasUnsavedWork) {
          model.dirty = false;
        }
      })
    );
  }

  private addBar(): Bar {
    const known = this.unit.index.units.find(each => each.unit === this.unit.name);
    const title = known ? `${known.notebook ? '' : 'Unit '}${titleOf(known)}` : this.unit.name;
    const bar = new Bar(
      title,
      () => this.showUnits(!this.panel.hasClass('rs-with-units')),
      () => {
        this.show(!this.isShown);
        this.onSwitch();
      }
    );
    this.panel.contentHeader.addWidget(bar);
    BoxPanel.setSizeBasis(bar, BAR_HEIGHT);
    return bar;
  }

  private addSidePanel(): SidePanel {
    const side = new SidePanel(
      this.unit.name,
      this.unit.index,
      {
        blank: () => this.page?.firstBlank,
        end: () => this.page?.ending.node,
        addressOf: path => this.addressOf(path),
        ownTable: ownTableLink(),
        onLeaving: () => this.showUnits(!!this.isWide),
        switchTheme: () => {
          const isLight = document.body.dataset.jpThemeLight !== 'false';
          const theme = isLight ? 'JupyterLab Dark' : 'JupyterLab Light';
          void this.app.commands.execute('apputils:change-theme', { theme });
        }
      },
      this.allWork(),
      reviewButton(this, this.reviews, this.panel.node)
    );
    // Until the kernel has read the notebooks, the list is as it was last seen.
    side.show(recall<Standing[]>('progress', this.top) ?? null);
    this.panel.content.node.before(side.node);
    const observer = new ResizeObserver(() => {
      const width = this.panel.node.clientWidth;
      if (width && this.isWide !== width >= WIDE) {
        this.isWide = width >= WIDE;
        this.panel.toggleClass('rs-wide', this.isWide);
        this.showUnits(this.isWide);
      }
    });
    observer.observe(this.panel.node);
    this.panel.disposed.connect(() => observer.disconnect());
    return side;
  }

  private allWork(): HTMLElement {
    const saved = async () => {
      if (!(await this.save())) {
        throw new Error('This unit could not be saved. Choose “Download to hand in” at its end.');
      }
      this.runner.refuseWhileRunning();
    };
    return allWork({
      unit: unitFolderOf(this.path),
      pack: async () => {
        await saved();
        return fromBase64((await this.engine.ask<{ zip: string }>('pack')).zip);
      },
      open: async zip => {
        await saved();
        const { said } = await this.engine.ask<{ said: string[] }>('unpack', {
          zip: toBase64(zip)
        });
        await this.save(); // which takes the opened answers into this page
        this.page?.ending.showSittings();
        this.updateProgressSoon();
        this.reviews.refresh();
        return said;
      }
    });
  }

  private showUnits(open: boolean): void {
    this.panel.toggleClass('rs-with-units', open);
    this.bar.units.setAttribute('aria-expanded', String(open));
  }

  private updateProgressSoon(): void {
    window.clearTimeout(this.progressTimer);
    this.progressTimer = window.setTimeout(() => {
      if (this.isShown && this.panel.isVisible && !this.saving.hasUnsavedWork) {
        const asking = this.engine.ask<{ units: Standing[] }>('overview');
        asking.then(({ units }) => {
          remember('progress', this.top, units);
          this.side.show(units);
        }, console.warn);
      }
    }, PROGRESS_DELAY);
  }
}
