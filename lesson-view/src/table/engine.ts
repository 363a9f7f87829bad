/** The page's Python, `commands/own_table/replies`: in a worker, or on this computer. */
import { Python } from '../web/python';
import { root, site } from '../web/site';

export const isInstalled = !site.python;

/** A file, under a name that no other file has had. */
export interface Held {
  id: string;
  file: File;
}

type Send = (request: object) => Promise<unknown>;

function inAWorker(loading: (words: string) => void): Send {
  const python = new Python('table', { loading: (_, words) => loading(words), failed: () => {} });
  python.start();
  return async request => (await python.ask(request, { folder: '' })).result;
}

async function onThisComputer(request: object): Promise<unknown> {
  const token = new URLSearchParams(location.search).get('token');
  const reply = await fetch(`${root}python`, {
    method: 'POST',
    headers: { Authorization: `token ${token}` },
    body: JSON.stringify(request)
  }).catch(() => null);
  if (!reply || reply.status === 403) {
    throw new Error(
      'The program behind this page has stopped, or has a new address. Run `ratestd table`, and ' +
        'use the page that it opens.'
    );
  }
  if (!reply.ok) {
    throw new Error('Python failed on this table. The window that started this page says why.');
  }
  const { result, problem } = (await reply.json()) as { result: unknown; problem?: string };
  if (problem) {
    throw new Error(problem);
  }
  return result;
}

function asBase64(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve((reader.result as string).replace(/^[^]*?(;base64,|$)/, ''));
    reader.onerror = () =>
      reject(new Error(`${file.name} could not be read. If it has changed, choose it again.`));
    reader.readAsDataURL(file);
  });
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text), letter => letter.charCodeAt(0));
}

export function held(file: File): Held {
  return { id: crypto.getRandomValues(new Uint32Array(4)).join('-'), file };
}

export class Engine {
  private readonly send: Send;

  constructor(loading: (words: string) => void) {
    this.send = isInstalled ? onThisComputer : inAWorker(loading);
  }

  /** A file's bytes are sent only when Python lacks them. */
  async ask<T>(action: string, details: object = {}, files: [string, Held][] = []): Promise<T> {
    const ask = async (withContent: boolean) => {
      const named = files.map(async ([role, { id, file }]) => {
        const content = withContent ? await asBase64(file) : undefined;
        return { role, id, name: file.name, content };
      });
      const request = { ...details, action, files: await Promise.all(named) };
      return (await this.send(request)) as T & { lacksFiles?: boolean };
    };
    const reply = await ask(false);
    return reply.lacksFiles ? ask(true) : reply;
  }
}
