/** What a browser remembers beside a student's records: what it has sent, and what it has seen. */
import { recall, remember } from '../remembered';
import type { HeldWork } from '../work/heldWork';
import { checksum } from '../work/notebook';
import type { Records } from '../work/records';
import type { Fitted, State } from '../work/state';
import { fitted, hasWork, packed, unpacked } from '../work/state';

const MOST_BROWSERS = 4;

interface Entries {
  browser: string;
  series: string;
  /** Whether the platform has ever given this series back. */
  isConfirmed: boolean;
  saves: Record<string, number>;
  changed: number;
  score?: number;
  /** The state that was last sent, packed. */
  sent?: string;
}

const now = () => Math.round(Date.now() / 1000);
const newId = () => Math.random().toString(36).slice(2, 7);

export class Ledger {
  private answers = 0;

  constructor(
    private readonly unit: string,
    private readonly records: Records,
    private readonly work: HeldWork
  ) {}

  /** Other tabs write it too, so it is read afresh each time. */
  private get entries(): Entries {
    return recall<Entries>('platform', '') ?? this.fresh();
  }

  get score(): number | undefined {
    return this.entries.score;
  }

  set score(score: number | undefined) {
    this.note({ score });
  }

  /** Take in what the platform holds. Return whether only this browser has the work. */
  open(held: State | null, isDamaged: boolean): boolean {
    const { series, isConfirmed } = this.entries;
    // The platform has begun again, as it does when an instructor deletes an attempt.
    if (isConfirmed && series !== held?.series && !isDamaged) {
      this.startAfresh();
    }
    const { browser, sent: text = '', saves, changed, score } = this.entries;
    if (held) {
      const last = unpacked(text);
      const sent = typeof last === 'object' && last.series === held.series ? last : null;
      this.work.takeIn(held, sent && { ...sent, changed }, browser);
      const counts = [...Object.entries(saves), ...Object.entries(held.saves)];
      const isAhead = held.changed < changed;
      this.note({
        series: held.series,
        isConfirmed: true,
        saves: Object.fromEntries(counts.sort(([, one], [, other]) => one - other)),
        changed: Math.max(changed, held.changed),
        score: this.scoreAfter(held, score, isAhead)
      });
    }
    this.note({});
    this.answers = this.checksumOfAnswers();
    return !held && this.work.sittings().some(hasWork);
  }

  startAfresh(): void {
    this.records.paths().forEach(path => this.work.remove(path));
    this.note(this.fresh());
  }

  /** Return whether the work has changed. Checking an answer again, or drawing a retake, is no change. */
  noteAnyChange(): boolean {
    const before = this.answers;
    this.answers = this.checksumOfAnswers();
    if (this.answers !== before) {
      this.note({ changed: now() });
    }
    return this.answers !== before;
  }

  /** The state to send next. No two are alike, since Moodle sends only what has changed. */
  next(): Fitted {
    const { browser, series, saves, changed, score } = this.entries;
    const others = Object.entries(saves).filter(([id]) => id !== browser);
    // The count goes on from the highest, so that the latest browsers have the highest.
    const count = Math.max(0, ...Object.values(saves)) + 1;
    const latest = others.sort(([, one], [, other]) => one - other).slice(1 - MOST_BROWSERS);
    const made = fitted({
      unit: this.unit,
      series,
      saves: Object.fromEntries([...latest, [browser, count]]),
      changed,
      sent: now(),
      score,
      sittings: this.work.sittings()
    });
    this.note({ saves: made.state.saves, sent: packed(made.state) });
    return made;
  }

  /** A test keeps its best score. A lesson has the later one, until its answers are judged again. */
  private scoreAfter(held: State, own: number | undefined, isAhead: boolean): number | undefined {
    if (own === undefined || held.score === undefined) {
      return own ?? held.score;
    }
    const isTest = held.sittings.some(each => each.attempt);
    return isTest ? Math.max(own, held.score) : isAhead ? own : held.score;
  }

  private checksumOfAnswers(): number {
    const begun = this.work.sittings().map(each => ({ ...each, checks: {} }));
    return checksum(JSON.stringify(begun.filter(hasWork)));
  }

  private fresh(): Entries {
    const series = newId();
    const nothing = { saves: {}, changed: 0, score: undefined, sent: undefined };
    return { browser: newId(), series, isConfirmed: false, ...nothing };
  }

  private note(changes: Partial<Entries>): void {
    remember('platform', '', { ...this.entries, ...changes });
  }
}
