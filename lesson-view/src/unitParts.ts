/** A unit's parts: a list of them with their ticks, and a place to stop after each. */
import type { Decorations } from './decorations';
import { button, fill, h } from './dom';
import type { Cell } from './host';
import type { Asked, Outline } from './outline';
import { grading, hasTag } from './outline';
import { isWritingStub } from './work/answerCell';

interface Part {
  title: string;
  minutes: string;
  first: Cell;
  /** Its questions that carry points. */
  asked: Asked[];
  written: Cell[];
  state: HTMLElement;
  stop: HTMLElement;
}

function titleOf(cells: Cell[]): string {
  const text = cells.filter(cell => cell.type === 'markdown' && !hasTag(cell, 'aside'));
  const headings = text.flatMap(cell => cell.getSource().match(/^## .*/gm) ?? []);
  const heading = headings.find(each => each !== '## Warm-up') ?? '';
  return heading.replace(/^## (Part \w+[.:] )?| \([\d.]+ points?\)$/g, '');
}

const isAnswered = (written: Cell) =>
  !!written.getSource().trim() && !isWritingStub(written.getSource());

export class UnitParts {
  private readonly parts: Part[];

  /** `isDone` says whether a question is right, or in a test whether it is answered. */
  constructor(
    cells: readonly Cell[],
    { asked, written }: Outline,
    decorations: Decorations,
    private readonly isDone: (asked: Asked) => boolean,
    private readonly isTest: boolean
  ) {
    const starts = cells.flatMap((cell, at) => (hasTag(cell, 'part') ? [at] : []));
    this.parts = (starts.length > 1 ? starts : []).map((start, n) => {
      const own = cells.slice(start, starts[n + 1]);
      const first = own[0] as Cell;
      return {
        title: titleOf(own),
        minutes: /about (\d+ minutes)/.exec(first.getSource())?.[1] ?? '',
        first,
        asked: asked.filter(({ check }) => own.includes(check) && grading(check).points),
        written: written.map(({ cell }) => cell).filter(cell => own.includes(cell)),
        state: h('small'),
        stop: h('p', { class: 'rs-stop' })
      };
    });
    const title = cells.find(cell => cell.type === 'markdown');
    if (title && this.parts.length) {
      const rows = this.parts.map(part => {
        const goThere = () => part.first.node.scrollIntoView();
        return h('li', {}, button(part.title, goThere, 'rs-quiet'), part.state);
      });
      decorations.add(title, h('ol', { class: 'rs-parts', 'aria-label': 'Parts' }, ...rows), false);
    }
    this.parts.slice(1).forEach((next, n) => {
      decorations.addAbove(next.first, this.parts[n]?.stop as HTMLElement);
    });
  }

  refresh(): void {
    this.parts.forEach(({ asked, written, state, stop, minutes }, n) => {
      // Writing has no verdict, so it counts only in a part that asks for nothing else.
      const states = asked.length ? asked.map(this.isDone) : written.map(isAnswered);
      const done = states.filter(Boolean).length;
      const isDone = done === states.length;
      const word = this.isTest || !asked.length ? 'answered' : 'right';
      const count = `${done} of ${states.length} ${word}`;
      const ending = isDone ? `✓ Part ${n + 1} is done.` : `End of part ${n + 1}: ${count}.`;
      fill(state, isDone ? '✓ Done' : done ? count : minutes);
      fill(stop, h('strong', {}, ending), ' This is a good place to stop.');
      [state, stop].forEach(each => each.toggleAttribute('data-done', isDone));
    });
  }
}
