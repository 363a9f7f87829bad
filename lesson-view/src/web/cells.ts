/** A notebook's cells in a plain page: text, or code with its editor and its outputs. */
import type { Output } from '../description';
import { fill, h, trouble } from '../dom';
import type { Cell } from '../host';
import { drawn } from '../parts/outputs';
import type { CellData } from '../work/notebook';
import { grading, isAnswer } from '../work/notebook';
import { NOTES } from '../work/notes';
import type { Editor } from './editor';

export interface Owner {
  data(id: string): CellData | undefined;
  change(id: string, changes: Partial<CellData>): void;
  readonly isReadOnly: boolean;
  /** What Shift+Enter does. */
  run(inside: Element): void;
  /** The learner has gone into an editor, so they will want Python soon. */
  onCoding(): void;
}

const NOT_FETCHED = 'could not be fetched. Check your connection, and reload the page.';

export function loadMarkdown(): Promise<typeof import('./markdown')> {
  return import(/* webpackChunkName: "markdown" */ './markdown').catch((problem: unknown) => {
    throw new Error(`A part of this page ${NOT_FETCHED} Your answers are kept.`, {
      cause: problem
    });
  });
}

export class WebCell implements Cell {
  readonly id: string;
  readonly type: string;
  readonly node = h('div', { class: 'rs-cell' });
  hasRun = false;
  private readonly listeners = new Set<() => void>();
  private readonly code = h('div', { class: 'rs-code' });
  private readonly outputs = h('div', { class: 'rs-cell-outputs', 'aria-live': 'polite' });
  private editor?: Editor;
  private loading?: Promise<void>;
  private seen: string;

  /** A cell of text comes with that text rendered. */
  constructor(
    private readonly owner: Owner,
    private readonly first: CellData,
    text?: Element
  ) {
    this.id = first.id;
    this.type = first.cell_type;
    this.seen = this.state;
    if (text) {
      this.node.append(text);
      return;
    }
    fill(this.code, h('pre', {}, first.source));
    this.node.append(this.code, this.outputs);
    if (this.type === 'code') {
      this.code.addEventListener('focusin', () => owner.onCoding());
      // Most code is hidden behind a form, and needs no editor.
      new ResizeObserver(() => this.code.offsetWidth && void this.addEditor()).observe(this.code);
    }
  }

  private get data(): CellData {
    return this.owner.data(this.id) ?? this.first;
  }

  private get state(): string {
    return JSON.stringify([this.data.source, this.data.metadata[NOTES]]);
  }

  getSource(): string {
    return this.data.source;
  }

  setSource(source: string): void {
    this.owner.change(this.id, { source });
  }

  getMetadata(key: string): unknown {
    return this.data.metadata[key];
  }

  setMetadata(key: string, value: unknown): void {
    this.owner.change(this.id, { metadata: { ...this.data.metadata, [key]: value } });
  }

  onChange(react: () => void): () => void {
    this.listeners.add(react);
    return () => this.listeners.delete(react);
  }

  /** Show the cell as its notebook now has it. */
  refresh(): void {
    if (this.seen === this.state) {
      return;
    }
    this.seen = this.state;
    if (this.editor) {
      this.editor.show(this.getSource());
    } else {
      fill(this.code, h('pre', {}, this.getSource()));
    }
    [...this.listeners].forEach(react => react());
  }

  clearOutputs(): void {
    fill(this.outputs);
  }

  async showOutputs(outputs: Output[]): Promise<void> {
    const clean = outputs.some(each => each.html) ? (await loadMarkdown()).sanitize : String;
    this.hasRun = true;
    this.node.classList.add('rs-has-run');
    fill(this.outputs, outputs.length > 0 && drawn(outputs, clean));
  }

  async focus(): Promise<void> {
    await this.addEditor();
    this.editor?.focus();
  }

  private addEditor(): Promise<void> {
    const add = async () => {
      const { editor } = await import(/* webpackChunkName: "editor" */ './editor');
      const isLocked = !!grading(this.data).grade_id && !isAnswer(this.data);
      this.editor = editor({
        text: this.getSource(),
        isReadOnly: this.owner.isReadOnly || isLocked,
        onEdit: text => this.setSource(text),
        run: () => this.owner.run(this.node)
      });
      fill(this.code, this.editor.node);
    };
    return (this.loading ??= add().catch(() =>
      fill(this.outputs, trouble(`The editor ${NOT_FETCHED}`))
    ));
  }
}
