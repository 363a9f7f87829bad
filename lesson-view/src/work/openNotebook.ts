/** A notebook that is open in one tab, kept in step with its record, which other tabs change too. */
import { givenBy } from '../description';
import { mergedNotebook } from './merging';
import type { CellData, Notebook } from './notebook';
import type { Published, Records } from './records';

export class OpenNotebook {
  notebook: Notebook;
  edition: Notebook;
  /** Whether the last change will outlast this tab. */
  isKept = true;
  /** The record as this tab last saw it. */
  private seen: string | null;

  constructor(
    private readonly records: Records,
    readonly path: string,
    private readonly published: Published
  ) {
    ({ notebook: this.notebook, edition: this.edition } = records.read(path, published));
    this.seen = records.text(path);
  }

  cell(id: string): CellData | undefined {
    return this.notebook.cells.find(cell => cell.id === id);
  }

  changeCell(id: string, changes: Partial<CellData>): void {
    this.change(this.notebook.cells.map(cell => (cell.id === id ? { ...cell, ...changes } : cell)));
  }

  /** Store the notebook with these cells, joined with whatever was stored meanwhile. */
  change(cells: CellData[]): void {
    const base = this.notebook;
    const from = { ...base, cells };
    if (this.catchUp()) {
      const isGiven = givenBy(this.published.description);
      this.notebook = mergedNotebook({ base, into: this.notebook, from, winner: 'from', isGiven });
    } else {
      this.notebook = from;
    }
    this.isKept = this.records.write(this.path, this);
    this.seen = this.records.text(this.path);
  }

  /** Take what another tab has stored. Return whether there was anything. */
  catchUp(): boolean {
    const text = this.records.text(this.path);
    if (text === this.seen) {
      return false;
    }
    this.seen = text;
    // If the browser's data was cleared, what is on screen is all that is left. It is kept.
    if (text !== null) {
      ({ notebook: this.notebook, edition: this.edition } = this.records.read(
        this.path,
        this.published
      ));
    }
    return text !== null;
  }
}
