/** Asking the library, in the notebook's kernel. `ratestd_helpers/study/view.py` answers. */
import type { ISessionContext } from '@jupyterlab/apputils';
import { Dialog } from '@jupyterlab/apputils';
import type { Kernel } from '@jupyterlab/services';

import { Refusal, request, unlessLost } from './requests';
import type { Site } from './site/site';

const TRIES = 4;
const VIEW = 'ratestd_helpers.study.view';
const WITH_FILES = ['score', 'overview', 'pack', 'unpack'];

export class Engine {
  /** Counts the kernels, so that what was run in an earlier one is known to be gone. */
  generation = 0;
  private reviving: Promise<void> | null = null;

  constructor(
    readonly session: ISessionContext,
    private readonly site: Site | null,
    private readonly always: () => { file: string },
    private readonly isInUse: () => boolean
  ) {
    session.kernelChanged.connect(() => this.generation++);
    session.statusChanged.connect((_, status) => {
      if (status === 'restarting' || status === 'autorestarting' || status === 'dead') {
        this.generation++;
      }
      if (status === 'autorestarting' && this.isInUse()) {
        // JupyterLab reports this in a dialog. Nothing of the learner's is lost, so it need not.
        window.setTimeout(() => Dialog.flush(), 50);
      }
    });
  }

  async ask<T>(action: string, details: object = {}): Promise<T> {
    for (let tries = 1; ; tries++) {
      try {
        const send = async () => {
          const kernel = await this.kernel();
          const reply = request<T>(kernel, VIEW, { ...this.always(), action, ...details });
          return this.site ? reply : unlessLost(kernel, reply);
        };
        return await this.inTurn(send, WITH_FILES.includes(action));
      } catch (problem) {
        if (problem instanceof Refusal) {
          throw problem;
        }
        if (tries === TRIES || this.session.isDisposed) {
          const remedy = this.site
            ? 'Reload the page.'
            : 'If its window was closed, start it again.';
          const said = `The course cannot be reached. ${remedy}`;
          throw new Error(`${said} Your answers are kept.`, { cause: problem });
        }
        await new Promise(resolve => window.setTimeout(resolve, 200 * tries));
      }
    }
  }

  /** Run a cell's code with nothing shown. */
  async runUnseen(code: string): Promise<void> {
    const run = async () =>
      (await this.kernel()).requestExecute({ code, silent: true, stop_on_error: false }).done;
    await this.inTurn(run, true);
  }

  /** On the site, the kernel has first to be turned to this notebook. */
  inTurn<T>(work: () => Promise<T>, usesFiles: boolean): Promise<T> {
    return this.site ? this.site.inTurn(this.always().file, usesFiles, work) : work();
  }

  async interrupt(): Promise<void> {
    await (this.site ? this.site.restart() : this.session.session?.kernel?.interrupt());
  }

  private async kernel(): Promise<Kernel.IKernelConnection> {
    await this.session.ready;
    const gone = (kernel?: Kernel.IKernelConnection | null) =>
      !kernel || kernel.isDisposed || kernel.status === 'dead';
    if (gone(this.session.session?.kernel)) {
      this.reviving ??= this.revive().finally(() => (this.reviving = null));
    }
    await this.reviving;
    const kernel = this.session.session?.kernel;
    if (!kernel || kernel.connectionStatus === 'disconnected') {
      await kernel?.reconnect();
      throw new Error('There is no kernel.');
    }
    return kernel;
  }

  private async revive(): Promise<void> {
    const name = this.session.kernelPreference.name ?? this.session.specsManager.specs?.default;
    await this.session.sessionManager.refreshRunning();
    await this.session.shutdown().catch(() => undefined);
    await this.session.changeKernel({ name });
  }
}
