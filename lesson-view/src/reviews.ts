/** The learner's log of tries, as the parts of a page see it. */
import type { Index } from './description';
import type { Judged } from './parts/feedback';
import { today } from './work/folder';
import type { Log, Mastery, Try } from './work/review';
import { masteries } from './work/review';

/** An answer that is blank, unreadable or only read says nothing of the skill. */
export function isAMiss({ verdict }: Judged): boolean {
  return ['mistake', 'wrong', 'partly'].includes(verdict);
}

export class Reviews {
  /** Null until the log has been read, and where there is none. */
  private tries: Try[] | null = null;
  private queue: Promise<unknown> = Promise.resolve();
  private readonly listeners = new Set<() => void>();

  constructor(
    private readonly log: Log,
    private readonly index: Index
  ) {}

  get isKept(): boolean {
    return !!this.tries;
  }

  /** The skills of this copy's units that have been tried. */
  get masteries(): Mastery[] {
    const { units, drills } = this.index;
    const here = drills.filter(drill => units.some(each => each.unit === drill.unit));
    return masteries(this.tries ?? []).filter(each => here.some(({ name }) => name === each.skill));
  }

  get due(): Mastery[] {
    return this.masteries.filter(each => each.due <= today());
  }

  /** Call this now, and whenever the log has changed. Return what ends that. */
  onChange(react: () => void): () => void {
    this.listeners.add(react);
    react();
    return () => this.listeners.delete(react);
  }

  /** Note a verdict. With none, the solution was shown, which counts as a miss. */
  note(id: string, skill: string, judged?: Judged): void {
    const isRight = judged?.verdict === 'right';
    if (!judged || isRight || isAMiss(judged)) {
      const mistakes = judged?.mistakes ?? [];
      this.refresh([{ id, skill, day: today(), at: Date.now(), isRight, mistakes }]);
    }
  }

  /** Read the log again, and add any tries. A failure costs no points, and leaves it as it was. */
  refresh(tries: Try[] = []): void {
    const exchange = async () => {
      this.tries = await this.log(tries);
      this.listeners.forEach(react => react());
    };
    this.queue = this.queue.then(exchange).catch(console.warn);
  }
}
