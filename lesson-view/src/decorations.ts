/** What the lesson adds to a notebook's cells, kept so that it can all be taken off again. */
import type { Cell } from '@jupyterlab/cells';

import { button, h } from './dom';
import { keepEvents } from './keyboard';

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

  onEdit(cell: Cell, react: () => void): void {
    const { sharedModel } = cell.model;
    const listen = (_: unknown, change: { sourceChange?: unknown }) =>
      change.sourceChange && react();
    sharedModel.changed.connect(listen);
    this.undo.push(() => sharedModel.changed.disconnect(listen));
  }

  /** Fold an optional section away under its first cell. */
  fold([first, ...rest]: Cell[]): void {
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
