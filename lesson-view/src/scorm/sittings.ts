/** A student's sittings of one unit in a learning platform: their version, attempts and retakes. */
import { addedIn, DESCRIBED } from '../description';
import type { Points } from '../host';
import { mayMarkItself } from '../host';
import type { Course } from '../web/course';
import { PageEngine } from '../web/engine';
import { asAttempt, today, unitFolderOf, versionOf } from '../work/folder';
import type { HeldWork } from '../work/heldWork';
import { notebookFrom, sittingOf } from '../work/heldWork';
import type { Notebook } from '../work/notebook';
import { byKey, notebookIn, PRINTED, VERSION } from '../work/notebook';
import { ATTEMPT } from '../work/record';
import type { Published } from '../work/records';
import type { Sitting } from '../work/state';
import { blankSitting, hasWork } from '../work/state';
import type { Files } from '../work/zip';
import { jsonIn } from '../work/zip';

const RETAKE = /^retake-\d+-form-[0-9a-f]{6}$/;

/** The open work is always at the unit's own path, even a retake. */
export class Sittings {
  readonly isTest: boolean;
  readonly showsMarks: boolean;

  constructor(
    private readonly course: Course,
    private readonly work: HeldWork,
    private readonly published: Published
  ) {
    const { description, notebook } = published;
    const added = addedIn(notebook.metadata[DESCRIBED]);
    this.isTest = description.isTest || added.isTest;
    this.showsMarks = !this.isTest || mayMarkItself(description, added, notebook.metadata.ratestd);
  }

  get attempts(): Sitting[] {
    return this.work.sittings().filter(each => each.attempt);
  }

  /** Whether the last thing that the student did was to finish a test. */
  get isFinished(): boolean {
    return !!this.work.sittings().at(-1)?.attempt;
  }

  get mayRetake(): boolean {
    return this.isFinished && this.showsMarks && !this.attempts.some(each => each.attempt?.mastery);
  }

  /** The notebook to show: the open work, or else the last attempt. */
  get currentPath(): string {
    const { attempt } = this.work.sittings().at(-1) ?? {};
    return attempt ? this.work.attemptPath(attempt.number) : this.published.path;
  }

  /** A test is on the student's own numbers. Work that has begun stays on those that it has. */
  giveVersion(student: string): void {
    const hasVersions = byKey(this.published.notebook).has(VERSION);
    if (hasVersions && student && !this.work.sittings().some(hasWork)) {
      this.work.write(blankSitting(student));
    }
  }

  finish({ score, passMark }: Points): void {
    const { path } = this.published;
    const notebook = this.work.read(path);
    const number = this.attempts.length + 1;
    const version = versionOf(notebook);
    const attempt = { number, version, score, mastery: score >= passMark, date: today() };
    this.work.store(this.work.attemptPath(number), asAttempt(notebook, attempt));
    this.work.remove(path);
  }

  /** A retake follows from the first version, so every computer draws the same one. */
  async drawRetake(): Promise<void> {
    const { attempts } = this;
    const notebook = await this.retake({ student: attempts[0]?.version, number: attempts.length });
    // A second click, or another tab, may have drawn it meanwhile.
    if (this.isFinished) {
      this.work.store(this.published.path, notebook);
    }
  }

  /** The platform holds only a retake's version and answers. */
  lacksItsQuestions(path: string): boolean {
    const notebook = this.work.read(path);
    const isPrinted = notebook.cells.some(cell => PRINTED.test(cell.source));
    return RETAKE.test(versionOf(notebook)) && !isPrinted;
  }

  async printQuestions(path: string): Promise<void> {
    const printed = await this.retake({ named: versionOf(this.work.read(path)) });
    const sitting = sittingOf(this.work.read(path), this.published.notebook);
    this.work.store(path, notebookFrom(sitting, printed));
  }

  /** What may come in from saved work: no attempt, and no answers on another version. */
  ownFiles(files: Files): Files {
    const { path: main } = this.published;
    const version = this.isFinished ? null : versionOf(this.work.read(main));
    const isOwn = ([path, content]: [string, Uint8Array | null]) => {
      const notebook = path.endsWith('.ipynb') && notebookIn(jsonIn(content));
      return notebook
        ? path === main && !(ATTEMPT in notebook.metadata) && versionOf(notebook) === version
        : unitFolderOf(path) === unitFolderOf(main);
    };
    return new Map([...files].filter(isOwn));
  }

  private async retake(details: object): Promise<Notebook> {
    const engine = PageEngine.beside(this.course, this.published);
    return notebookIn(await engine.ask('retake', { ...details })) as Notebook;
  }
}
