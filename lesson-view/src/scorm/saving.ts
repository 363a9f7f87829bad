/** When the work is scored and sent: after each check, and a moment after typing. */
import type { Points } from '../host';
import type { Ledger } from './ledger';
import type { Delivery, Sender } from './sender';

const AFTER_TYPING = 2500; // milliseconds
const WAIT_FOR_SCORE = 1000;

export function percentage({ score, most }: Points): number {
  return Math.min(100, Math.round((10_000 * score) / most) / 100);
}

export class Saving {
  private timer = 0;
  private begun = 0;
  private latest = 0;

  /** `points` gives null for a test, and for answers in code unless it `mayRun` them. */
  constructor(
    readonly sender: Sender,
    private readonly ledger: Ledger,
    private readonly points: (mayRun: boolean) => Promise<Points | null | undefined>
  ) {}

  soon(): void {
    this.sender.expect();
    window.clearTimeout(this.timer);
    this.timer = window.setTimeout(() => void this.now(false), AFTER_TYPING);
  }

  /** The work waits a moment for its score, but not for a Python that is still loading. */
  async now(mayRun: boolean): Promise<Delivery> {
    window.clearTimeout(this.timer);
    let isSent = false;
    const scoring = this.scored(mayRun).then(isNew => {
      if (isNew && isSent) {
        void this.sender.send();
      }
    });
    const pause = new Promise(resolve => window.setTimeout(resolve, WAIT_FOR_SCORE));
    await Promise.race([scoring, pause]);
    isSent = true;
    return this.sender.send();
  }

  /** The last visit may have ended before its score was known, or a key may have been corrected. */
  async rescore(): Promise<void> {
    if (await this.scored(false)) {
      await this.sender.send();
    }
  }

  /** Work out the score. Return whether it is another than before. */
  private async scored(mayRun: boolean): Promise<boolean> {
    const turn = ++this.begun;
    // If Python has failed or was stopped, the page has said so, and the last score stands.
    const points = await this.points(mayRun).catch(console.warn);
    const before = this.ledger.score;
    if (!points?.most || turn < this.latest || (points.isBlank && before === undefined)) {
      return false;
    }
    this.latest = turn;
    this.ledger.score = percentage(points);
    return this.ledger.score !== before;
  }
}
