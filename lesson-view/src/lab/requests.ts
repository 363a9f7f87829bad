/** One request to a module of the library, and its reply. */
import type { Kernel } from '@jupyterlab/services';
import { KernelMessage } from '@jupyterlab/services';

import { literal } from '../work/answerCell';

const REPLY = 'application/vnd.ratestd.reply+json';
const DROPPED = 'The request was dropped.';
const PATIENCE = 4000; // milliseconds
// The notebook's folder is off the path meanwhile, or a file there could stand in for a library.
const PROGRAM = `
import importlib, os, sys
own = [(n, p) for n, p in enumerate(sys.path) if p in ("", os.getcwd())]
sys.path[:] = [p for p in sys.path if p not in ("", os.getcwd())]
try:
    importlib.import_module(module).respond(request)
finally:
    for n, p in own:
        sys.path.insert(n, p)
`;

/** Something that the learner can be told, and that trying again will not mend. */
export class Refusal extends Error {}

export async function request<T>(
  kernel: Kernel.IKernelConnection,
  module: string,
  details: object
): Promise<T> {
  const names = `{"module": "${module}", "request": ${literal(JSON.stringify(details))}}`;
  const code = `exec(${literal(PROGRAM)}, ${names})`;
  const future = kernel.requestExecute({ code, silent: true, stop_on_error: false });
  let reply: { result: T; problem?: string } | undefined;
  future.onIOPub = message => {
    if (KernelMessage.isDisplayDataMsg(message) && REPLY in message.content.data) {
      reply = JSON.parse(message.content.data[REPLY] as string) as typeof reply;
    }
  };
  const { content } = await future.done;
  // A Stop may hit a request that it was not meant for, which is then sent again.
  if (content.status === 'error' && content.ename !== 'KeyboardInterrupt') {
    throw new Refusal(explained(content.ename, content.evalue));
  }
  if (!reply) {
    throw new Error(DROPPED);
  }
  if (reply.problem) {
    throw new Refusal(reply.problem);
  }
  return reply.result;
}

/**
 * A request can vanish with no error, as when the server joins the page to the old ports of a
 * kernel that it is restarting. A kernel answers in order, so a later request shows the loss.
 */
export async function unlessLost<T>(
  kernel: Kernel.IKernelConnection,
  reply: Promise<T>
): Promise<T> {
  const outcomes = [reply.then(result => ({ result }))];
  for (;;) {
    const wait = PATIENCE * outcomes.length; // ever longer, for a kernel that is slow to start
    const pause = new Promise<null>(resolve => window.setTimeout(resolve, wait, null));
    const outcome = await Promise.race([...outcomes, pause]);
    if (outcome) {
      return outcome.result;
    }
    if (kernel.status !== 'busy' && kernel.connectionStatus === 'connected') {
      if (outcomes.length > 1) {
        await kernel.reconnect();
      }
      const later = kernel.requestExecute({ code: '', silent: true, stop_on_error: false });
      outcomes.push(later.done.then(() => Promise.reject(new Error(DROPPED))));
    }
  }
}

function explained(kind: string, message: string): string {
  if (kind === 'ModuleNotFoundError') {
    return 'This Python lacks the course. Start the course with `ratestd learn`.';
  }
  return `The course could not do that (${kind}: ${message}). Your answers are kept.`;
}
