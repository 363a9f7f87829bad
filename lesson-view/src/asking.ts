/** What a lesson asks of Python about its answers, and which code has to be run for that. */
import { givenBy } from './description';
import type { Cell, Host } from './host';
import type { Asked, Outline } from './outline';
import { grading } from './outline';
import type { Runner } from './running';
import { boxesIn } from './work/answerCell';
import type { IsGiven } from './work/notebook';
import { checksum } from './work/notebook';

interface MayNeedARun {
  needsARun?: boolean;
}

const SLOW = 1000; // milliseconds, after which a request may be waiting behind running code

export class Asking {
  private readonly isGiven: IsGiven;

  constructor(
    private readonly host: Host,
    private readonly outline: Outline,
    private readonly runner: Runner
  ) {
    this.isGiven = givenBy(host.unit.installed, host.unit.added);
  }

  /** The learner's own code cells above this one, or all of them. */
  ownCells(end?: Cell): Cell[] {
    const { cells } = this.host;
    const given = new Set(this.outline.given.map(each => each.cell));
    const isGivenStill = (cell: Cell) =>
      this.isGiven(cell.getSource()) || (given.has(cell) && !!grading(cell).grade_id);
    return cells
      .slice(0, end ? cells.indexOf(end) : undefined)
      .filter(cell => cell.type === 'code' && cell.getSource().trim() && !isGivenStill(cell));
  }

  /** A checksum of all that a question's verdict depends on. */
  signature(asked: Asked): number {
    const { needs } = asked.question;
    const earlier = this.outline.asked.filter(each =>
      each.question.answers.some(answer => needs.includes(answer.name))
    );
    const cells = [this.outline.version, ...earlier.map(each => each.answer), asked.answer];
    const hasCode = cells.some(cell => cell && !boxesIn(cell.getSource()));
    const used = hasCode ? [...cells, ...this.ownCells(asked.check)] : cells;
    return checksum(JSON.stringify(used.map(cell => cell?.getSource())));
  }

  /** The reply that needs none of the notebook's code to be run, or null if there is none. */
  async typed<T>(action: string, details: object, end?: Cell): Promise<T | null> {
    const cells = this.ownCells(end).map(cell => cell.getSource());
    const reply = await this.host.engine.ask<T & MayNeedARun>(action, { ...details, cells });
    return reply.needsARun ? null : reply;
  }

  /**
   * The reply, from a run of the saved notebook if it has to be. The Stop for that goes under the
   * cell `at`. With `shown`, that cell of code is run first, so that its output can be seen.
   */
  async reply<T>(action: string, details: object, at: Cell, shown?: Cell): Promise<T> {
    if (shown) {
      await this.run(shown, at);
    }
    const timer = window.setTimeout(() => this.runner.offerStop(at), SLOW);
    const end = action === 'check' ? at : undefined;
    const typed = await this.typed<T>(action, details, end).finally(() => clearTimeout(timer));
    if (typed) {
      return typed;
    }
    return this.runner.stoppably(at, async goOn => {
      if (!(await this.host.save())) {
        throw new Error('Your work could not be saved, so it has not been marked. Try again.');
      }
      goOn();
      const stopped = [...this.runner.stopped];
      return this.host.engine.ask<T>(action, { ...details, run: true, stopped });
    });
  }

  /** Run a cell, after what an instructor added above it and the learner's own code there. */
  run(cell: Cell, at = cell): Promise<void> {
    const { cells } = this.host;
    const added = this.outline.given.filter(each => each.isAdded).map(each => each.cell);
    const own = this.ownCells(cell);
    const answers = this.outline.asked.map(each => each.answer);
    const isTyped = (each: Cell) => answers.includes(each) && !!boxesIn(each.getSource());
    // A cell of the learner's own may define what this one uses, unless they never ran it.
    const isDue = (each: Cell) =>
      own.includes(each) && (answers.includes(each) ? !isTyped(each) : each.hasRun);
    const above = cells
      .slice(0, cells.indexOf(cell))
      .filter(each => added.includes(each) || isDue(each))
      .map(each => ({ cell: each, unseen: added.includes(each) }));
    const typed = own.filter(isTyped).map(each => each.getSource());
    return this.runner.stoppably(at, goOn => this.runner.run(cell, above, typed, goOn));
  }
}
