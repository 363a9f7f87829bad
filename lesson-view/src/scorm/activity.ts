/** One unit in a learning platform. It stays on one page, since leaving would end the session. */
import type { Platform, Points } from '../host';
import { Course } from '../web/course';
import { typedEarly } from '../web/early';
import type { Surroundings } from '../web/lesson';
import { Lesson } from '../web/lesson';
import { unitFolderOf } from '../work/folder';
import { HeldWork } from '../work/heldWork';
import type { Published } from '../work/records';
import type { Files } from '../work/zip';
import type { Session } from './api';
import { PackageFrame } from './frame';
import type { Launch } from './launch';
import { Ledger } from './ledger';
import { percentage, Saving } from './saving';
import { Sender } from './sender';
import { Sittings } from './sittings';

export class Activity implements Platform, Surroundings {
  readonly platform = this;
  readonly takesWork: boolean;
  readonly isReadOnly: boolean;
  private readonly course: Course;
  private readonly ledger: Ledger;
  private readonly sittings: Sittings;
  private readonly frame: PackageFrame;
  private readonly blankPage: Node;
  private saving?: Saving;
  private lesson?: Lesson;
  private showings = 0;
  private isSafeToLeave = true;

  constructor(
    private readonly launch: Launch,
    private readonly published: Published,
    private place: HTMLElement
  ) {
    const unit = unitFolderOf(published.path);
    this.takesWork = launch.mode === 'normal';
    this.isReadOnly = launch.mode === 'review' || launch.mode === 'later';
    this.blankPage = place.cloneNode(true);
    this.course = new Course(launch.keeping);
    const work = new HeldWork(this.course.records, published);
    this.ledger = new Ledger(unit, this.course.records, work);
    this.sittings = new Sittings(this.course, work, published);
    this.frame = new PackageFrame(this.course.notices, launch.mode, {
      close: () => this.close(),
      allWork: this.course.allWork({ unit, only: files => this.ownFiles(files) })
    });
  }

  /** Take in the platform's work, and draw the lesson. */
  open(): void {
    const { session, held, isDamaged, student } = this.launch;
    const { course } = this;
    course.judge.python.start();
    const isOnlyHere = this.ledger.open(held, isDamaged);
    if (session && this.takesWork) {
      this.sittings.giveVersion(student);
      const { sender } = (this.saving = this.savingTo(session));
      if (isDamaged && !isOnlyHere) {
        this.frame.warnOfDamage(); // and it is not written over until they answer
      } else {
        window.setTimeout(() => void sender.send());
      }
      if (isOnlyHere && !isDamaged) {
        this.frame.offerToStartAfresh(() => this.startAfresh());
      }
    }
    course.onWrite(() => this.onWrite());
    course.onChange(() => this.followOtherTabs());
    window.addEventListener('beforeunload', event => {
      if (!this.isSafeToLeave) {
        event.preventDefault();
      }
    });
    this.attempt(this.show(this.sittings.currentPath));
  }

  /** Follow a link to an attempt, or else to the sitting that comes next. */
  goTo(notebook: string | null): void {
    const path = `${unitFolderOf(this.published.path)}/${notebook}.ipynb`;
    const go = async () => {
      if (this.course.records.record(path)) {
        return this.show(path);
      }
      if (this.takesWork && this.sittings.mayRetake) {
        await this.frame.waitingFor('Drawing your retake…', this.sittings.drawRetake());
      }
      await this.show(this.sittings.currentPath);
    };
    this.attempt(go());
  }

  onChecked(): void {
    void this.saving?.now(true);
  }

  async finish(points: Points): Promise<void> {
    if (!this.sittings.isFinished) {
      this.sittings.finish(points);
      if (points.most) {
        this.ledger.score = Math.max(this.ledger.score ?? 0, percentage(points));
      }
      await this.saving?.now(false);
    }
    await this.show(this.sittings.currentPath);
  }

  onDownload(): void {
    this.isSafeToLeave ||= !this.takesWork;
  }

  private savingTo(session: Session): Saving {
    const { sittings } = this;
    const sender = new Sender(session, this.ledger, {
      finalStatus: () => {
        const status = sittings.showsMarks ? 'passed' : 'completed';
        return sittings.isFinished && !sittings.mayRetake ? status : null;
      },
      onSent: (delivery, made) => {
        this.isSafeToLeave = delivery === 'sent';
        this.frame.showDelivery(delivery, made, sittings.showsMarks);
      }
    });
    const points = async (mayRun: boolean) =>
      sittings.isTest ? null : this.lesson?.page?.ending.points(mayRun);
    return new Saving(sender, this.ledger, points);
  }

  private async show(path: string): Promise<void> {
    const turn = ++this.showings;
    if (this.lesson) {
      this.lesson.dispose();
      const place = this.blankPage.cloneNode(true) as HTMLElement;
      this.place.replaceWith(place);
      this.place = place;
    }
    if (this.sittings.lacksItsQuestions(path)) {
      this.place.hidden = true;
      await this.frame.waitingFor('Drawing your retake…', this.sittings.printQuestions(path));
    }
    if (turn !== this.showings) {
      return;
    }
    const lesson = (this.lesson = new Lesson(this.course, this.published, path, this.place, this));
    const isFirst = turn === 1;
    const carryOver = isFirst && !lesson.isReadOnly ? typedEarly() : undefined;
    await lesson.draw();
    this.place.hidden = false;
    carryOver?.();
    // An attempt's outcome lies under the unit's opening, which would fill a small frame.
    const outcome = path !== this.published.path && lesson.page?.ending.node.parentElement;
    if (outcome || !isFirst) {
      const start = outcome || this.place;
      start.tabIndex = -1;
      start.focus({ preventScroll: true });
      start.scrollIntoView();
    }
    // If Python fails, the page has said why.
    lesson.start().then(() => this.saving?.rescore(), console.warn);
  }

  private attempt(work: Promise<void>): void {
    work.catch((problem: Error) => {
      this.course.notices.warn('page', `${problem.message} Or leave the unit, and open it again.`);
    });
  }

  /** Another tab may have finished the test that is open here. */
  private followOtherTabs(): void {
    if (this.lesson?.path === this.published.path && this.sittings.isFinished) {
      this.attempt(this.show(this.sittings.currentPath));
    }
  }

  private ownFiles(files: Files): Files {
    const own = this.sittings.ownFiles(files);
    if (this.isReadOnly || !own.size) {
      throw new Error('That file holds no work on this unit and version that can be taken in now.');
    }
    return own;
  }

  private onWrite(): void {
    if (!this.ledger.noteAnyChange()) {
      return;
    }
    if (this.saving) {
      this.frame.showSaving();
      this.saving.soon();
    } else if (this.launch.mode === 'absent') {
      this.isSafeToLeave = false;
    }
  }

  private startAfresh(): void {
    this.ledger.startAfresh();
    this.sittings.giveVersion(this.launch.student);
    this.attempt(this.show(this.published.path));
  }

  private async close(): Promise<void> {
    const { saving } = this;
    if ((await saving?.now(false)) === 'sent') {
      this.saving = undefined;
      this.lesson?.dispose();
      saving?.sender.close();
      this.frame.showClosed();
    }
  }
}
