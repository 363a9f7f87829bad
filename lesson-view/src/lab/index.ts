/** The lesson view in JupyterLab: a unit of the course, drawn as a lesson with forms. */
import type { JupyterFrontEnd, JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ILabShell } from '@jupyterlab/application';
import { PageConfig, PathExt } from '@jupyterlab/coreutils';
import type { NotebookPanel } from '@jupyterlab/notebook';
import { INotebookTracker } from '@jupyterlab/notebook';
import { IMarkdownParser } from '@jupyterlab/rendermime';

import type { Index } from '../description';
import { rememberFor } from '../remembered';
import { Lesson } from './lesson';
import { Surroundings } from './shell';
import { load, unitOf } from './units';

function activate(
  app: JupyterFrontEnd,
  notebooks: INotebookTracker,
  shell: ILabShell | null,
  markdown: IMarkdownParser | null
): void {
  // Two workspaces may be served at the same address, one after the other.
  rememberFor(PageConfig.getOption('serverRoot') + PageConfig.getBaseUrl());
  const lessons = new Map<unknown, Lesson>();
  const surroundings = new Surroundings(shell);
  const arrange = () => {
    const inFront = lessons.get(app.shell.currentWidget);
    surroundings.hide(!!inFront?.isShown);
    // With no tabs on show, a unit that was left could not be reached, or closed.
    for (const lesson of inFront && shell?.mode === 'single-document' ? lessons.values() : []) {
      if (lesson !== inFront) {
        lesson.close().catch(console.warn);
      }
    }
  };

  const open = async (panel: NotebookPanel) => {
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
        lessons.set(panel, new Lesson(app, panel, unit, arrange));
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

export default plugin;
