/** Asking the library, in the notebook's kernel. `ratestd_helpers/study/view.py` answers. */
import type { ISessionContext } from '@jupyterlab/apputils';
import { Dialog } from '@jupyterlab/apputils';
import type { Kernel } from '@jupyterlab/services';
import { KernelMessage } from '@jupyterlab/services';

import { literal } from './answerCell';

const REPLY = 'application/vnd.ratestd.reply+json';
const TRIES = 4;
// The notebook's folder is off the path meanwhile, or a file there could stand in for a library.
const PROGRAM = `
import os, sys
own = [(n, p) for n, p in enumerate(sys.path) if p in ("", os.getcwd())]
sys.path[:] = [p for p in sys.path if p not in ("", os.getcwd())]
try:
    import ratestd_helpers.study.view as view
    view.respond(request)
finally:
    for n, p in own:
        sys.path.insert(n, p)
`;

/** Something that the learner can be told, and that trying again will not mend. */
class Refusal extends Error {}

export class Engine {
  /** Counts the kernels, so that what was run in an earlier one is known to be gone. */
  generation = 0;
  private reviving: Promise<void> | null = null;

  constructor(
    private readonly session: ISessionContext,
    private readonly always: () => object,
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
        const kernel = await this.kernel();
        return await this.send<T>(kernel, { ...this.always(), action, ...details });
      } catch (problem) {
        if (problem instanceof Refusal) {
          throw problem;
        }
        if (tries === TRIES || this.session.isDisposed) {
          const said = 'The course cannot be reached. If its window was closed, start it again.';
          throw new Error(`${said} Your answers are kept.`, { cause: problem });
        }
        await new Promise(resolve => window.setTimeout(resolve, 200 * tries));
      }
    }
  }

  /** Run a cell's code with nothing shown. */
  async runUnseen(code: string): Promise<void> {
    await (await this.kernel()).requestExecute({ code, silent: true, stop_on_error: false }).done;
  }

  async interrupt(): Promise<void> {
    await this.session.session?.kernel?.interrupt();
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

  private async send<T>(kernel: Kernel.IKernelConnection, request: object): Promise<T> {
    const code = `exec(${literal(PROGRAM)}, {"request": ${literal(JSON.stringify(request))}})`;
    const future = kernel.requestExecute({ code, silent: true, stop_on_error: false });
    let reply: { result: T; problem?: string } | undefined;
    future.onIOPub = message => {
      if (KernelMessage.isDisplayDataMsg(message) && REPLY in message.content.data) {
        reply = JSON.parse(message.content.data[REPLY] as string) as typeof reply;
      }
    };
    const { content } = await future.done;
    if (content.status === 'error') {
      throw new Refusal(
        content.ename === 'ModuleNotFoundError'
          ? 'This Python lacks the course. Start the course with `ratestd learn`.'
          : `The course could not do that (${content.ename}: ${content.evalue}). Your answers are kept.`
      );
    }
    if (!reply) {
      throw new Error('The request was dropped.');
    }
    if (reply.problem) {
      throw new Refusal(reply.problem);
    }
    return reply.result;
  }
}
