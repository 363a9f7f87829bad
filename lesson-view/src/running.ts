/** Running the notebook's own code, which happens only when the learner asks, and has a Stop. */
import { button, h, keepEvents } from './dom';
import type { Cell, Host } from './host';

const SHOWN_AFTER = 250; // milliseconds

export class Stopped extends Error {
  constructor() {
    super('Stopped. Your code and your answers are kept.');
  }
}

export class Runner {
  /** The code that the learner has stopped. It runs again only when they ask for that very cell. */
  readonly stopped = new Set<string>();
  /** What each cell held when it last ran, and in which Python and version. */
  private readonly done = new WeakMap<Cell, string>();
  /** It is no part of the page's decorations, so that it stays when those are drawn again. */
  private readonly status: HTMLElement;
  private readonly waiting = new Set<(problem: Stopped) => void>();
  private queue: Promise<unknown> = Promise.resolve();
  private running: string | null = null;
  private stops = 0;

  constructor(
    private readonly host: Host,
    private readonly version: () => string
  ) {
    const words = h('span', { class: 'rs-waiting' }, 'Python is at work…');
    const stop = button('Stop', () => this.stop());
    this.status = h('div', { class: 'rs-part rs-running rs-buttons' }, words, stop);
    keepEvents(this.status);
  }

  /** Do this work after any other, with a Stop under this cell for as long as it takes. */
  async stoppably<T>(under: Cell, work: (goOn: () => void) => Promise<T>): Promise<T> {
    const { stops } = this;
    const goOn = () => {
      if (stops !== this.stops) {
        throw new Stopped();
      }
    };
    const result = this.queue.then(goOn).then(() => work(goOn));
    let abandon!: (problem: Stopped) => void;
    const abandoned = new Promise<never>((_, reject) => (abandon = reject));
    const first = Promise.race([result, abandoned]);
    this.queue = first.catch(() => undefined); // its caller is told of the failure
    this.waiting.add(abandon);
    const timer = window.setTimeout(() => this.offerStop(under), SHOWN_AFTER);
    try {
      return await first;
    } finally {
      window.clearTimeout(timer);
      this.waiting.delete(abandon);
      if (!this.waiting.size) {
        this.status.remove();
      }
    }
  }

  /** For a host with one Python, in which a request would wait for ever behind an endless loop. */
  refuseWhileRunning(): void {
    if (this.waiting.size) {
      this.status.scrollIntoView({ block: 'center' });
      throw new Error('Your code is still running. Wait for it or choose Stop, then try again.');
    }
  }

  /** Bring the Stop to where the learner is, if any code is running. */
  offerStop(under: Cell): void {
    if (this.waiting.size) {
      under.node.append(this.status);
    }
  }

  /** Run the cell, after those `above` it that this Python has not yet seen as they are now. */
  async run(
    cell: Cell,
    above: { cell: Cell; unseen: boolean }[],
    typedCells: string[],
    goOn: () => void
  ): Promise<void> {
    this.stopped.delete(cell.getSource());
    await this.host.engine.ask('set up', { cells: typedCells });
    const due = above.filter(
      each =>
        this.done.get(each.cell) !== this.stamp(each.cell) &&
        !this.stopped.has(each.cell.getSource())
    );
    for (const each of [...due, { cell, unseen: false }]) {
      goOn();
      this.done.set(each.cell, this.stamp(each.cell));
      this.running = each.cell.getSource();
      await this.host.engine.execute(each.cell, each.unseen).finally(() => (this.running = null));
    }
    goOn();
  }

  async restart(): Promise<void> {
    this.abandonAll();
    await (this.queue = this.host.engine.restart());
  }

  private async stop(): Promise<void> {
    this.abandonAll();
    await (this.queue = this.host.engine.stop());
  }

  private abandonAll(): void {
    this.stops++;
    if (this.running !== null) {
      this.stopped.add(this.running);
    }
    this.waiting.forEach(abandon => abandon(new Stopped()));
  }

  private stamp(cell: Cell): string {
    return JSON.stringify([this.host.engine.generation, this.version(), cell.getSource()]);
  }
}
