/** What the lesson adds to a notebook's cells, kept so that it can all be taken off again. */
import { button, h, keepEvents } from './dom';
import type { Cell } from './host';

const opened = new WeakSet<Cell>();

export class Decorations {
  private readonly undo: (() => void)[] = [];
  private readonly taken = new Set<Cell>();

  /** Put something of ours under a cell's own content, or `instead` of it. */
  add(cell: Cell, node: HTMLElement, instead: boolean): void {
    const part = h('div', { class: 'rs-part' }, node);
    keepEvents(part);
    cell.node.append(part);
    this.take(cell);
    this.undo.push(() => part.remove());
    if (instead) {
      this.mark(cell, 'rs-replaced');
    }
  }

  addAbove(cell: Cell, node: HTMLElement): void {
    const part = h('div', { class: 'rs-part' }, node);
    cell.node.prepend(part);
    this.undo.push(() => part.remove());
  }

  take(cell: Cell): void {
    this.taken.add(cell);
  }

  isTaken(cell: Cell): boolean {
    return this.taken.has(cell);
  }

  mark(cell: Cell, className: string, on = true): void {
    cell.node.classList.toggle(className, on);
    this.undo.push(() => cell.node.classList.remove(className));
  }

  /** Call this when the cell's text changes. */
  onEdit(cell: Cell, react: () => void): void {
    let seen = cell.getSource();
    this.onChange(cell, () => {
      if (cell.getSource() !== seen) {
        seen = cell.getSource();
        react();
      }
    });
  }

  /** Call this when the cell's text or its notes change. */
  onChange(cell: Cell, react: () => void): void {
    this.undo.push(cell.onChange(react));
  }

  onDispose(step: () => void): void {
    this.undo.push(step);
  }

  /** Fold each run of optional cells away under its first. A cell that a learner adds ends none. */
  foldAsides(cells: readonly Cell[], isAside: (cell: Cell) => boolean): void {
    let run: Cell[] = [];
    for (const cell of [...cells, null]) {
      if (cell && isAside(cell)) {
        run.push(cell);
        this.mark(cell, 'rs-aside');
      } else if (cell?.type !== 'code') {
        this.fold(run);
        run = [];
      }
    }
  }

  private fold([first, ...rest]: Cell[]): void {
    if (!first) {
      return;
    }
    const show = (open: boolean) => {
      rest.forEach(cell => this.mark(cell, 'rs-folded', !open));
      this.mark(first, 'rs-summary', !open);
      opener.setAttribute('aria-expanded', String(open));
      opener.textContent = open ? 'Hide the optional section' : 'Show the optional section';
      opened[open ? 'add' : 'delete'](first);
    };
    const opener = button('', () => show(!opened.has(first)));
    this.add(first, h('div', { class: 'rs-buttons' }, opener), false);
    show(opened.has(first));
  }

  dispose(): void {
    this.undo.splice(0).forEach(step => step());
  }
}
