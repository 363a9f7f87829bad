/** Sending the work and its score to the platform, and again in case they were lost on the way. */
import { fileAddress, root } from '../web/site';
import type { Fitted } from '../work/state';
import { packed, responses } from '../work/state';
import type { Session } from './api';
import type { Ledger } from './ledger';

/** Seconds. A platform may say that a commit arrived when it did not, so each is sent again. */
const AGAIN_AFTER = [5, 25, 150];
const WHILE_FAILING = 15;
const NUDGE = 0.00001;

export type Delivery = 'sent' | 'unreachable' | 'refused';

export interface Listener {
  onSent(delivery: Delivery, made: Fitted): void;
  /** The status for the platform, once nothing more can be done in the unit. */
  finalStatus(): string | null;
}

export class Sender {
  private timer = 0;
  private sends = 0;
  private lastScore?: number;
  private isDue = false;
  private isClosed = false;

  constructor(
    private readonly session: Session,
    private readonly ledger: Ledger,
    private readonly listener: Listener
  ) {
    window.addEventListener('online', () => this.sendIfDue());
    // A phone may close a hidden page without a word.
    document.addEventListener('visibilitychange', () => document.hidden && this.sendIfDue());
    window.addEventListener('pagehide', event => {
      this.sendIfDue();
      if (!event.persisted) {
        this.close();
      }
    });
    // Without these, Moodle would take a visit for a completed attempt.
    session.set('cmi.core.lesson_status', this.status);
    session.set('cmi.core.exit', 'suspend');
  }

  /** Something has changed that must not stay behind, whenever the page is left. */
  expect(): void {
    this.isDue = true;
  }

  /** Send now. `repeats` counts how often this very work has been sent already. */
  async send(repeats = 0): Promise<Delivery> {
    if (this.isClosed) {
      return 'refused';
    }
    window.clearTimeout(this.timer);
    this.isDue = true;
    const { score } = this.ledger;
    if (score !== undefined && score === this.lastScore) {
      // Moodle sends a score only if it differs, as a number, from the last that it tried to send.
      this.commit(score > 50 ? score - NUDGE : score + NUDGE);
    }
    const { made, isTaken } = this.commit(score);
    const { sends } = this;
    const isThere = await isReachable();
    const delivery = !isThere ? 'unreachable' : isTaken ? 'sent' : 'refused';
    if (sends === this.sends) {
      this.listener.onSent(delivery, made);
      const seconds = delivery === 'sent' ? AGAIN_AFTER[repeats] : WHILE_FAILING;
      this.isDue = !!seconds;
      if (seconds) {
        const next = delivery === 'sent' ? repeats + 1 : 0;
        this.timer = window.setTimeout(() => void this.send(next), seconds * 1000);
      }
    }
    return delivery;
  }

  close(): void {
    if (!this.isClosed) {
      this.isClosed = true;
      this.sends++;
      this.session.finish();
    }
  }

  /** A tab that has long been idle sends nothing, since another computer may have newer work. */
  private sendIfDue(): void {
    if (this.isDue) {
      void this.send();
    }
  }

  /** On Moodle any other status would let the student begin again, and so escape a test's rules. */
  private get status(): string {
    return (!root.includes('/mod_scorm/') && this.listener.finalStatus()) || 'incomplete';
  }

  private commit(score: number | undefined): { made: Fitted; isTaken: boolean } {
    const { session } = this;
    const made = this.ledger.next();
    this.sends++;
    this.lastScore = score;
    const taken = [session.set('cmi.suspend_data', packed(made.state))];
    if (score !== undefined) {
      session.set('cmi.core.score.min', '0');
      session.set('cmi.core.score.max', '100');
      taken.push(session.set('cmi.core.score.raw', String(Number(score.toFixed(5)))));
    }
    session.set('cmi.core.lesson_status', this.status);
    this.setResponses(responses(made.state));
    taken.push(session.commit());
    return { made, isTaken: taken.every(Boolean) };
  }

  /** Interactions are optional in SCORM 1.2, so a platform that refuses them has not failed. */
  private setResponses(texts: string[]): void {
    const { session } = this;
    const before = Number(session.get('cmi.interactions._count')) || 0;
    for (let n = 0; n < Math.max(texts.length, before); n++) {
      // Moodle's report has a column only for an id that has arrived, so the id changes too.
      session.set(`cmi.interactions.${n}.id`, `work-${n}-${this.sends % 2 ? 'a' : 'b'}`);
      session.set(`cmi.interactions.${n}.type`, 'fill-in');
      session.set(`cmi.interactions.${n}.student_response`, texts[n] ?? '-');
    }
  }
}

/** Whether the platform serves one of this package's files. If it does not, no commit got there. */
async function isReachable(): Promise<boolean> {
  try {
    const reply = await fetch(fileAddress('ratestd/build.txt'), { cache: 'no-store' });
    return reply.ok && /^[0-9a-f]+$/.test(await reply.text()); // and not a page to log in on
  } catch {
    return false;
  }
}
