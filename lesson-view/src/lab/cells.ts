/** JupyterLab's cells, as the lesson's components see them. */
import type { Cell as Widget } from '@jupyterlab/cells';
import { CodeCell } from '@jupyterlab/cells';

import type { Cell } from '../host';

export class LabCell implements Cell {
  private static readonly made = new WeakMap<Widget, LabCell>();

  private constructor(readonly widget: Widget) {}

  /** A widget always gives the same cell, so that what is known of it outlasts a redrawing. */
  static of(widget: Widget): LabCell {
    const cell = LabCell.made.get(widget) ?? new LabCell(widget);
    LabCell.made.set(widget, cell);
    return cell;
  }

  get id(): string {
    return this.widget.model.id;
  }

  get type(): string {
    return this.widget.model.type;
  }

  get node(): HTMLElement {
    return this.widget.node;
  }

  get hasRun(): boolean {
    return this.widget instanceof CodeCell && this.widget.model.executionCount !== null;
  }

  // A reply may come after the cell has gone.
  getSource(): string {
    return this.widget.isDisposed ? '' : this.widget.model.sharedModel.getSource();
  }

  setSource(text: string): void {
    this.widget.model.sharedModel.setSource(text);
  }

  getMetadata(key: string): unknown {
    return this.widget.isDisposed ? undefined : this.widget.model.getMetadata(key);
  }

  setMetadata(key: string, value: unknown): void {
    if (!this.widget.isDisposed) {
      this.widget.model.setMetadata(key, value);
    }
  }

  onChange(react: () => void): () => void {
    const { changed } = this.widget.model.sharedModel;
    const listen = (_: unknown, change: { sourceChange?: unknown; metadataChange?: unknown }) => {
      if (change.sourceChange || change.metadataChange) {
        react();
      }
    };
    changed.connect(listen);
    return () => changed.disconnect(listen);
  }

  clearOutputs(): void {
    if (this.widget instanceof CodeCell) {
      this.widget.model.outputs.clear();
    }
  }
}
