/** The lesson view: a unit of the course, drawn as a lesson with forms. */
import type { JupyterFrontEnd, JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ILabShell } from '@jupyterlab/application';
import { PathExt } from '@jupyterlab/coreutils';
import type { NotebookPanel } from '@jupyterlab/notebook';
import { INotebookCellExecutor, INotebookTracker } from '@jupyterlab/notebook';
import { IMarkdownParser } from '@jupyterlab/rendermime';

import type { Index } from './description';
import { load, unitOf } from './description';
import { Lesson } from './lesson';
import { Surroundings } from './shell';
import { isSite } from './site/settings';
import { Site } from './site/site';

let site: Site | null = null;

function activate(
  app: JupyterFrontEnd,
  notebooks: INotebookTracker,
  shell: ILabShell | null,
  markdown: IMarkdownParser | null
): void {
  const lessons = new Map<unknown, Lesson>();
  const surroundings = new Surroundings(shell);
  const arrange = () => {
    const inFront = lessons.get(app.shell.currentWidget);
    site?.notePlace(notebooks.currentWidget);
    surroundings.hide(!!inFront?.isShown);
    // With no tabs on show, a unit that was left could not be reached, or closed.
    for (const lesson of inFront && shell?.mode === 'single-document' ? lessons.values() : []) {
      if (lesson !== inFront) {
        lesson.close().catch(console.warn);
      }
    }
  };

  const open = async (panel: NotebookPanel) => {
    site?.takeOver(panel);
    const index = await load<Index>('index');
    const likely = index.units.find(
      ({ unit, notebook }) => !notebook && PathExt.basename(panel.context.path).startsWith(unit)
    );
    if (likely) {
      panel.addClass('rs-opening'); // or its code would flash by
      load(likely.unit).catch(console.warn);
    }
    try {
      await panel.context.ready;
      const unit = await unitOf(panel.context.model);
      if (unit && !panel.isDisposed) {
        lessons.set(panel, new Lesson(app, panel, unit, site, arrange));
        panel.disposed.connect(() => lessons.delete(panel));
        arrange();
      }
    } finally {
      panel.removeClass('rs-opening');
    }
  };

  // Fetch these while JupyterLab is still starting, or the first lesson would wait for each in turn.
  load('index').catch(console.warn);
  markdown?.render('').catch(console.warn);
  notebooks.widgetAdded.connect((_, panel) => void open(panel));
  shell?.currentChanged.connect(arrange);
  void app.restored.then(arrange);
}

const plugin: JupyterFrontEndPlugin<void> = {
  id: 'ratestd:lesson-view',
  description: 'Draws the units of the ratestd course as lessons.',
  autoStart: true,
  requires: [INotebookTracker],
  optional: [ILabShell, IMarkdownParser],
  activate
};

// JupyterLab starts this before any notebook, and so before the plugin above.
const oneKernel: JupyterFrontEndPlugin<INotebookCellExecutor> = {
  id: 'ratestd:one-kernel',
  description: "Runs every notebook's cells in the site's one kernel.",
  provides: INotebookCellExecutor,
  activate: app => (site = new Site(app))
};

export default isSite ? [oneKernel, plugin] : [plugin];
