/** One open unit: its bar, its side panel, its saving, and the switch between the two views. */
import type { JupyterFrontEnd } from '@jupyterlab/application';
import { PathExt } from '@jupyterlab/coreutils';
import type { NotebookPanel } from '@jupyterlab/notebook';
import { BoxPanel } from '@lumino/widgets';

import type { Unit } from './description';
import { PUBLISHED, titleOf } from './description';
import { offerFile } from './dom';
import { Engine } from './engine';
import { guardKeys, releaseKeys } from './keyboard';
import { followLinks } from './links';
import { hasTag } from './outline';
import { Page } from './page';
import { allWork } from './parts/allWork';
import { Bar } from './parts/bar';
import type { Standing } from './parts/sidePanel';
import { SidePanel } from './parts/sidePanel';
import { Runner } from './running';
import { Saving } from './saving';
import type { Site } from './site/site';

const BAR_HEIGHT = 44;
const WIDE = 900; // from here on, the side panel has room beside the text
const PROGRESS_DELAY = 700;

export class Lesson {
  private page: Page | null = null;
  private progressTimer = 0;
  private isWide: boolean | null = null;
  private readonly engine: Engine;
  private readonly runner: Runner;
  private readonly saving: Saving;
  private readonly bar: Bar;
  private readonly side: SidePanel;

  constructor(
    private readonly app: JupyterFrontEnd,
    private readonly panel: NotebookPanel,
    private readonly unit: Unit,
    private readonly site: Site | null,
    private readonly onSwitch: () => void
  ) {
    const version = () => this.page?.version ?? PUBLISHED;
    const always = () => ({
      unit: unit.name,
      version: version(),
      file: panel.context.path,
      cells: this.page?.typedCells ?? []
    });
    this.engine = new Engine(
      site?.session ?? panel.sessionContext,
      site,
      always,
      () => this.isShown
    );
    this.runner = new Runner(this.engine, version);
    this.bar = this.addBar();
    this.side = this.addSidePanel();
    this.saving = new Saving(panel, app.serviceManager.contents, state => {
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
    followLinks(app, panel, () => this.isShown);
    site?.showNotices(panel);
    this.followTheNotebook();
    this.show(true);
  }

  get isShown(): boolean {
    return this.page !== null;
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
    this.page = asLesson ? this.draw() : null;
    panel.toggleClass('rs-lesson', asLesson);
    panel.toolbar.setHidden(asLesson);
    this.bar.showView(asLesson);
    if (asLesson) {
      this.drawEveryCell();
      this.side.showWhereToGoOn();
      this.engine.ask('start').then(() => this.updateProgressSoon(), console.warn);
    } else {
      releaseKeys(panel.node);
    }
  }

  private draw(): Page {
    return new Page({
      panel: this.panel,
      unit: this.unit,
      engine: this.engine,
      runner: this.runner,
      save: () => this.saving.now(),
      download: () => this.download(),
      onAnswer: () => this.side.showWhereToGoOn(),
      onScore: () => this.updateProgressSoon()
    });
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
    this.panel.disposed.connect(() => (this.page = null));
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
      this.unit,
      {
        blank: () => {
          const forms = [...(this.page?.forms ?? [])];
          const found = forms.find(
            ([asked, form]) => form.isBlank && !hasTag(asked.answer, 'aside')
          );
          return found && { label: found[0].question.label, node: found[1].node };
        },
        end: () => this.page?.end,
        onLeaving: () => this.showUnits(!!this.isWide),
        switchTheme: () => {
          const isLight = document.body.dataset.jpThemeLight !== 'false';
          const theme = isLight ? 'JupyterLab Dark' : 'JupyterLab Light';
          void this.app.commands.execute('apputils:change-theme', { theme });
        }
      },
      allWork(this.engine, () => this.saving.now())
    );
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

  private showUnits(open: boolean): void {
    this.panel.toggleClass('rs-with-units', open);
    this.bar.units.setAttribute('aria-expanded', String(open));
  }

  private updateProgressSoon(): void {
    window.clearTimeout(this.progressTimer);
    this.progressTimer = window.setTimeout(() => {
      if (this.isShown && this.panel.isVisible && !this.saving.hasUnsavedWork) {
        const asking = this.engine.ask<{ units: Standing[] }>('overview');
        asking.then(({ units }) => this.side.show(units), console.warn);
      }
    }, PROGRESS_DELAY);
  }

  /** From the page itself, so that it works when the server has gone. */
  private async download(): Promise<void> {
    await this.saving.now();
    const text = JSON.stringify(this.panel.context.model.toJSON(), null, 1);
    offerFile(PathExt.basename(this.panel.context.path), text, 'application/x-ipynb+json');
  }
}
