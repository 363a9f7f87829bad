/** Sending each of a lesson's requests to the judge, or else to the whole library. */
import type { Output } from '../description';
import type { Cell, Engine } from '../host';
import { parentOf, unitFolderOf } from '../work/folder';
import type { Json } from '../work/notebook';
import { asText, PUBLISHED } from '../work/notebook';
import { OpenNotebook } from '../work/openNotebook';
import { nameOf } from '../work/record';
import type { Published } from '../work/records';
import type { WebCell } from './cells';
import type { Course } from './course';
import { publishedPaper } from './progress';
import type { PaperSource } from './python';
import { root, site } from './site';
import { Database } from './storage';

const MOST_KEPT = 40; // versions and practice problems

interface Made {
  paper: string;
  drawn?: Record<string, Output[] | null>;
}

interface Drawn {
  skill: string;
  seed: string;
}

export class PageEngine implements Engine {
  /** What the library has made, so that a learner who comes back need not wait for it. */
  private readonly kept = new Database<Made>(`ratestd made ${root}`);
  private readonly making = new Map<string, Promise<Made>>();
  /** The Python that has the learner's other files as they are now. */
  private hasFiles = -1;
  /** Settles once those files have been read, so that no later request overtakes them. */
  private readingFiles: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly course: Course,
    private readonly open: OpenNotebook,
    private readonly isPublishedEdition: () => boolean,
    private readonly version: () => string
  ) {
    course.onChange(() => (this.hasFiles = -1));
  }

  /** For requests that are not about any open lesson. */
  static beside(course: Course, published: Published): PageEngine {
    const open = new OpenNotebook(course.records, published.path, published);
    return new PageEngine(
      course,
      open,
      () => true,
      () => PUBLISHED
    );
  }

  get generation(): number {
    return this.course.library.generation;
  }

  /** Begin to load the library, since the learner has come to something that needs it. */
  prepare(): void {
    if (this.hasFiles < 0) {
      this.fromLibrary('start').catch(console.warn);
    }
  }

  async ask<T>(action: string, details: Json = {}): Promise<T> {
    const { judge, progress } = this.course;
    const practice = details.practice as Drawn | undefined;
    switch (action) {
      case 'start':
        return (await judge.load(this.paper())) as T;
      case 'draw':
        return (await this.onItsVersion()).drawn as T;
      case 'practice':
        return (await this.problem(practice as Drawn)) as T;
      case 'set up':
      case 'retake':
        return this.fromLibrary(action, details);
    }
    const send = <R>(more: object) =>
      details.run
        ? this.fromLibrary<R>(action, { ...details, ...more })
        : judge.ask<R>(this.paper(practice), { ...details, ...more, action, unit: this.unit });
    return action === 'score' ? (progress.score(this.open, send) as T) : send<T>({});
  }

  async execute(cell: Cell, unseen: boolean): Promise<void> {
    const { outputs } = await this.fromLibrary<{ outputs: Output[] }>('run', {
      code: cell.getSource()
    });
    if (!unseen) {
      await (cell as WebCell).showOutputs(outputs);
    }
  }

  stop(): Promise<void> {
    return Promise.resolve(this.course.library.end());
  }

  restart(): Promise<void> {
    return this.stop();
  }

  private get unit(): string {
    return unitFolderOf(this.open.path);
  }

  private paper(practice?: Drawn): PaperSource {
    if (practice) {
      const name = `${practice.skill} ${practice.seed}`;
      return { name, text: async () => (await this.problem(practice)).paper };
    }
    if (this.isPublishedEdition() && this.version() === PUBLISHED) {
      return publishedPaper(this.open.path);
    }
    const made = this.onItsVersion();
    made.catch(console.warn); // whoever reads the text is told
    return { name: this.versionName, text: async () => (await made).paper };
  }

  private get versionName(): string {
    return `${nameOf(this.open.edition)} ${this.version()}`;
  }

  private onItsVersion(): Promise<Made> {
    const version = this.version();
    return this.made(this.versionName, 'version', { version, draws: version !== PUBLISHED });
  }

  private problem(practice: Drawn): Promise<Made> {
    return this.made(`${practice.skill} ${practice.seed}`, 'practice', { practice });
  }

  private made(name: string, action: string, details: object): Promise<Made> {
    const key = `${site.build} ${name}`;
    const make = async () => {
      const kept = await this.kept.get(key).catch(() => null); // it only saves time
      if (kept) {
        return kept;
      }
      const made = await this.fromLibrary<Made>(action, details);
      this.keep(key, made).catch(console.warn);
      return made;
    };
    if (!this.making.has(key)) {
      const making = make();
      making.catch(() => this.making.delete(key));
      this.making.set(key, making);
    }
    return this.making.get(key) as Promise<Made>;
  }

  private async keep(key: string, made: Made): Promise<void> {
    await this.kept.set(key, made);
    const others = (await this.kept.keys()).filter(each => each !== key);
    const ours = others.filter(each => each.startsWith(site.build));
    const spare = others.filter(each => !ours.slice(-MOST_KEPT).includes(each));
    await Promise.all(spare.map(each => this.kept.delete(each)));
  }

  private async otherFiles(): Promise<[string, Uint8Array][]> {
    const { records } = this.course;
    const files: [string, Uint8Array][] = [];
    for (const path of await records.files.paths()) {
      files.push([path, (await records.readFile(path)) ?? new Uint8Array()]);
    }
    return files;
  }

  private async fromLibrary<T>(action: string, details: object = {}): Promise<T> {
    const { open, course } = this;
    const { library } = course;
    const { generation } = library;
    const request = {
      action,
      unit: this.unit,
      version: this.version(),
      file: open.path,
      ...details
    };
    const notebook = new TextEncoder().encode(asText(open.notebook));
    let files: [string, Uint8Array][] = [];
    if (this.hasFiles === generation) {
      await this.readingFiles;
    } else {
      this.hasFiles = generation;
      const reading = this.readingFiles.then(() => this.otherFiles());
      this.readingFiles = reading.catch(() => (this.hasFiles = -1));
      files = await reading;
    }
    files.push([open.path, notebook]);
    const reply = await library.ask<T>(request, { files, folder: parentOf(open.path) });
    if (action === 'run' && reply.files.length) {
      await Promise.all(
        reply.files.map(([path, content]) => course.records.writeFile(path, content))
      );
      course.changed();
    }
    return reply.result;
  }
}
