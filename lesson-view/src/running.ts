/** Running the notebook's own code, which happens only when the learner asks for something. */
import { CodeCell } from '@jupyterlab/cells';

import type { Engine } from './engine';

export class Runner {
  /** What each cell held when it last ran, and in which kernel and version. */
  private readonly done = new WeakMap<CodeCell, string>();

  constructor(
    private readonly engine: Engine,
    private readonly version: () => string
  ) {}

  /** Run the cell as Shift+Enter does, after giving the kernel the unit's names and the answers. */
  async run(cell: CodeCell): Promise<void> {
    await this.engine.ask('start', { toRun: true });
    this.done.set(cell, this.stamp(cell));
    await this.execute(cell);
  }

  /** Run those that this kernel has not yet seen as they are now. */
  async catchUp(cells: { cell: CodeCell; unseen: boolean }[]): Promise<void> {
    if (cells.some(({ cell }) => this.done.get(cell) !== this.stamp(cell))) {
      await this.engine.ask('start', { toRun: true });
    }
    for (const { cell, unseen } of cells) {
      if (this.done.get(cell) === this.stamp(cell)) {
        continue;
      }
      this.done.set(cell, this.stamp(cell));
      await (unseen
        ? this.engine.runUnseen(cell.model.sharedModel.getSource())
        : this.execute(cell));
    }
  }

  private execute(cell: CodeCell): Promise<unknown> {
    return this.engine.inTurn(() => CodeCell.execute(cell, this.engine.session), true);
  }

  private stamp(cell: CodeCell): string {
    return JSON.stringify([
      this.engine.generation,
      this.version(),
      cell.model.sharedModel.getSource()
    ]);
  }
}
