/** One of the page's two Pythons. It starts when it is first wanted, and again after a failure. */
import { Stopped } from '../running';
import { fileAddress, root, site } from './site';
import type { Reply, Request, Start } from './worker';

export interface News {
  /** What is being loaded, in words. It is empty once that is done. */
  loading(role: Start['role'], words: string): void;
  /** Null once Python has answered again. */
  failed(role: Start['role'], said: string | null): void;
}

interface Waiting {
  resolve(reply: Reply): void;
  reject(problem: Error): void;
}

export class Python {
  /** Counts the workers that have ended. */
  generation = 0;
  private worker: Worker | null = null;
  private requests = 0;
  private readonly waiting = new Map<number | undefined, Waiting>();

  constructor(
    private readonly role: Start['role'],
    private readonly news: News
  ) {}

  start(): void {
    try {
      this.worker ??= this.newWorker();
    } catch (problem) {
      this.hear({ failure: String(problem) }); // as in a page that was opened as a file
    }
  }

  private newWorker(): Worker {
    const worker = new Worker(fileAddress('ratestd/worker.js'));
    const folder = `${root}ratestd/python/`;
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.hear(data);
    worker.onerror = () => this.hear({ failure: 'Its worker could not be started.' });
    worker.postMessage({
      ...site.python,
      pyodide: new URL(site.python.pyodide, folder).href,
      role: this.role,
      folder,
      build: site.build,
      isTouchMac: navigator.platform === 'MacIntel' && navigator.maxTouchPoints > 1
    } satisfies Start);
    this.news.loading(this.role, 'Loading Python…');
    return worker;
  }

  /** The result of a request, and any files that it wrote. */
  async ask<T>(
    details: object,
    place: Pick<Request, 'files' | 'folder'> = {}
  ): Promise<{ result: T; files: [string, Uint8Array][] }> {
    const id = ++this.requests;
    const { text = '', files = [] } = await new Promise<Reply>((resolve, reject) => {
      this.waiting.set(id, { resolve, reject });
      this.start();
      this.worker?.postMessage({ id, text: JSON.stringify(details), ...place } satisfies Request);
    });
    const { result, problem } = JSON.parse(text) as { result: T; problem?: string };
    if (problem) {
      throw new Error(problem);
    }
    return { result, files };
  }

  /** A browser cannot interrupt Python, but it can end it. */
  end(why: Error = new Stopped()): void {
    this.worker?.terminate();
    this.worker = null;
    this.generation++;
    this.news.loading(this.role, '');
    this.waiting.forEach(each => each.reject(why));
    this.waiting.clear();
  }

  private hear(reply: Reply): void {
    if (reply.failure !== undefined) {
      const kept = this.role === 'table' ? 'corrections' : 'answers';
      const said =
        `Python could not be loaded, or has failed. Your ${kept} are kept. Check your connection, ` +
        `and try again. (${reply.failure})`;
      this.news.failed(this.role, said);
      this.end(new Error(said));
    } else if (reply.loading !== undefined) {
      this.news.loading(this.role, `Loading Python${reply.loading && `’s ${reply.loading}`}…`);
    } else {
      this.news.loading(this.role, '');
      this.news.failed(this.role, null);
      this.waiting.get(reply.id)?.resolve(reply);
      this.waiting.delete(reply.id);
    }
  }
}

/** A compiled paper. Its name tells it from any other, and its text is asked for only once. */
export interface PaperSource {
  name: string;
  text(): Promise<string>;
}

/** The small Python, which judges typed answers. */
export class Judge {
  readonly python: Python;
  private readonly loaded = new Map<string, Promise<unknown>>();

  constructor(news: News) {
    this.python = new Python('judge', news);
  }

  async load(paper: PaperSource): Promise<void> {
    const { python } = this;
    const key = `${python.generation} ${paper.name}`;
    if (!this.loaded.has(key)) {
      python.start();
      const loading = paper
        .text()
        .then(text => python.ask({ action: 'load', paper: paper.name, text }));
      loading.catch(() => this.loaded.delete(key));
      this.loaded.set(key, loading);
    }
    await this.loaded.get(key);
  }

  async ask<T>(paper: PaperSource, details: object): Promise<T> {
    await this.load(paper);
    return (await this.python.ask<T>({ ...details, paper: paper.name })).result;
  }
}
