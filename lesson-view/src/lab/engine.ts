/** Asking the library, in the notebook's kernel. `ratestd_helpers/study/view.py` answers. */
import type { ISessionContext } from '@jupyterlab/apputils';
import { Dialog } from '@jupyterlab/apputils';
import { CodeCell } from '@jupyterlab/cells';
import type { Kernel } from '@jupyterlab/services';

import type { Cell, Engine } from '../host';
import type { LabCell } from './cells';
import { Refusal, request, unlessLost } from './requests';

const TRIES = 4;
const VIEW = 'ratestd_helpers.study.view';
const TO_STOP = 3000; // milliseconds, after which code that will not stop loses its kernel

function pause(milliseconds: number): Promise<void> {
  return new Promise(resolve => window.setTimeout(resolve, milliseconds));
}

export class KernelEngine implements Engine {
  private stops = 0;
  generation = 0;
  private reviving: Promise<void> | null = null;

  constructor(
    readonly session: ISessionContext,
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
    const { stops } = this;
    for (let tries = 1; ; tries++) {
      try {
        const kernel = await this.kernel();
        const reply = request<T>(kernel, VIEW, { ...this.always(), action, ...details });
        return await unlessLost(kernel, reply);
      } catch (problem) {
        if (problem instanceof Refusal || ('run' in details && stops !== this.stops)) {
          throw problem;
        }
        if (tries === TRIES || this.session.isDisposed) {
          const said = 'The course cannot be reached. If its window was closed, start it again.';
          throw new Error(`${said} Your answers are kept.`, { cause: problem });
        }
        await pause(200 * tries);
      }
    }
  }

  async execute(cell: Cell, unseen: boolean): Promise<void> {
    const kernel = await this.kernel();
    const options = { code: cell.getSource(), silent: true, stop_on_error: false };
    try {
      await (unseen
        ? kernel.requestExecute(options).done
        : CodeCell.execute((cell as LabCell).widget as CodeCell, this.session));
    } catch (problem) {
      const said = 'Python ended before this cell had finished. Your code is kept, so try again.';
      throw new Error(said, { cause: problem });
    }
  }

  async stop(): Promise<void> {
    this.stops++;
    const kernel = await this.kernel();
    await kernel.interrupt();
    const next = kernel.requestExecute({ code: '', silent: true, stop_on_error: false }).done;
    const hasStopped = next.then(
      () => true,
      () => true
    );
    if (!(await Promise.race([hasStopped, pause(TO_STOP)]))) {
      await this.restart();
    }
  }

  async restart(): Promise<void> {
    this.stops++;
    await (await this.kernel()).restart();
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
