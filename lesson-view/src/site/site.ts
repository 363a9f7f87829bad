/** The site's one kernel. It serves each notebook in turn. */
import type { JupyterFrontEnd } from '@jupyterlab/application';
import { SessionContext } from '@jupyterlab/apputils';
import type { INotebookCellExecutor, NotebookPanel } from '@jupyterlab/notebook';
import { runCell } from '@jupyterlab/notebook';

import { remember } from '../remembered';
import { Refusal, request } from '../requests';
import { Files } from './files';
import { Notices } from './notices';
import type { News } from './settings';
import { prepared } from './settings';

const MODULE = 'ratestd_helpers.study.browser.files';

export class Site implements INotebookCellExecutor {
  readonly session: SessionContext;
  private readonly notices = new Notices();
  private readonly failed: Promise<never>;
  private files: Files;
  private inFront = '';
  private queue?: Promise<unknown>;

  constructor(private readonly app: JupyterFrontEnd) {
    const { sessions, kernelspecs, contents } = app.serviceManager;
    this.files = new Files(contents);
    this.session = new SessionContext({
      sessionManager: sessions,
      specsManager: kernelspecs,
      path: 'course',
      name: 'course',
      kernelPreference: { shouldStart: false }
    });
    this.failed = new Promise((_, fail) => {
      const hear = ({ loading, problem }: News) => {
        this.notices.loading(loading ?? '');
        if (problem) {
          fail(new Refusal(this.notices.failed(problem)));
        }
      };
      prepared?.news.addEventListener('message', event => hear(event.data as News));
      if (prepared?.latest?.problem) {
        hear(prepared.latest);
      }
    });
    this.failed.catch(console.warn);
  }

  /** What Shift+Enter does in the notebook view. */
  runCell(options: INotebookCellExecutor.IRunCellOptions): Promise<boolean> {
    const run = () => runCell({ ...options, sessionContext: this.session });
    const file = options.sessionContext?.path ?? '';
    return options.cell.model.type === 'code' ? this.inTurn(file, true, run) : run();
  }

  takeOver(panel: NotebookPanel): void {
    panel.sessionContext.kernelPreference = { shouldStart: false, canStart: false };
  }

  showNotices(panel: NotebookPanel): void {
    this.notices.showIn(panel);
  }

  /** For a reload, a bookmark, and the front page. */
  notePlace(panel: NotebookPanel | null): void {
    if (panel) {
      const address = new URL(location.href);
      address.searchParams.set('path', panel.context.path);
      history.replaceState(history.state, '', address);
      remember('place', '', panel.context.path);
    }
  }

  /** Do this once the kernel has the notebook's names and, if it uses them, the latest files. */
  inTurn<T>(notebook: string, usesFiles: boolean, work: () => Promise<T>): Promise<T> {
    const turn = async () => {
      if (usesFiles || notebook !== this.inFront) {
        await this.exchange(notebook, usesFiles);
      }
      try {
        return await work();
      } finally {
        this.notices.ready();
        if (usesFiles) {
          await this.exchange(notebook, null);
        }
      }
    };
    const taken = (this.queue ?? this.start()).then(turn);
    this.queue = taken.catch(() => undefined);
    return Promise.race([taken, this.failed]);
  }

  /** A browser cannot interrupt Python, but it can end it. */
  async restart(): Promise<void> {
    this.files = new Files(this.app.serviceManager.contents);
    this.inFront = '';
    this.notices.starting();
    await (this.queue = this.session.restartKernel());
  }

  private async start(): Promise<void> {
    await this.session.initialize();
    await this.session.changeKernel({ name: 'python' });
  }

  /** Give the kernel all files, or those beside the notebook, or none. Keep any that it made. */
  private async exchange(notebook: string, all: boolean | null): Promise<void> {
    const { files } = this;
    const kernel = this.session.session?.kernel;
    if (!kernel) {
      throw new Error('There is no kernel.');
    }
    const changes = await files.changes(all === null ? null : all ? '' : `${notebook}/..`);
    const made = await request<Record<string, string>>(kernel, MODULE, {
      file: notebook,
      ...changes
    });
    this.inFront = notebook;
    await files.keep(made);
  }
}
