/** One request to a module of the library, and its reply. */
import type { Kernel } from '@jupyterlab/services';
import { KernelMessage } from '@jupyterlab/services';

import { literal } from './answerCell';

const REPLY = 'application/vnd.ratestd.reply+json';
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
  if (content.status === 'error') {
    throw new Refusal(explained(content.ename, content.evalue));
  }
  if (!reply) {
    throw new Error('The request was dropped.');
  }
  if (reply.problem) {
    throw new Refusal(reply.problem);
  }
  return reply.result;
}

function explained(kind: string, message: string): string {
  if (kind === 'ModuleNotFoundError') {
    return 'This Python lacks the course. Start the course with `ratestd learn`.';
  }
  const said = kind.includes('NotFetched')
    ? message
    : `The course could not do that (${kind}: ${message}).`;
  return `${said} Your answers are kept.`;
}
