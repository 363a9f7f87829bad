/** Each table and figure of a lesson: on which numbers it is drawn, where, and from when. */
import type { Decorations } from './decorations';
import type { Output } from './description';
import { entry } from './description';
import { awaiting, button, fill, h, trouble } from './dom';
import type { Cell, Host } from './host';
import type { Asked, Given } from './outline';
import { covered, drawn } from './parts/outputs';
import type { QuestionForm } from './parts/questionForm';
import { PUBLISHED } from './work/notebook';

const DRAWING = 'Drawing your own numbers…';

export class Figures {
  private readonly places = new Map<Given, HTMLElement>();
  private readonly covers: { question: string; show: () => void }[] = [];
  private version = PUBLISHED;
  private isDisposed = false;

  constructor(
    private readonly host: Host,
    private readonly forms: Map<Asked, QuestionForm>,
    private readonly decorations: Decorations,
    private readonly run: (cell: Cell) => Promise<void>
  ) {
    decorations.onDispose(() => (this.isDisposed = true));
  }

  /** The place where this cell's output will be drawn. */
  add(given: Given): HTMLElement {
    const place = h('div', { class: given.role === 'shown' ? undefined : 'rs-until-run' });
    this.places.set(given, place);
    const [asked, form] = [...this.forms].find(([each]) => each.id === given.after) ?? [];
    if (!asked || !form?.isBlank) {
      return place;
    }
    const { node, show } = covered(place, asked.question.label.replace('Question', 'question'));
    this.covers.push({ question: asked.id, show });
    return node;
  }

  /** Hold back a text cell until the question above it has been tried. */
  holdBack(cell: Cell, cells: readonly Cell[]): void {
    const above = [...this.forms].filter(([q]) => cells.indexOf(q.check) < cells.indexOf(cell));
    const [asked, form] = above.at(-1) ?? [];
    if (!asked || !form?.isBlank) {
      return;
    }
    const show = () => {
      this.decorations.mark(cell, 'rs-held-back', false);
      cover.remove();
    };
    const words = `A passage here gives away ${asked.question.label.replace('Question', 'question')}. Try that first.`;
    const cover = h('div', { class: 'rs-held' }, h('p', {}, words), button('Show it now', show));
    this.decorations.add(cell, cover, false);
    this.decorations.mark(cell, 'rs-held-back');
    this.covers.push({ question: asked.id, show });
  }

  uncover(question: string): void {
    this.covers.forEach(cover => cover.question === question && cover.show());
  }

  /** The published tables come with the description. Any other version's come from Python. */
  async draw(version: string): Promise<void> {
    this.version = version;
    let personal: Record<string, Output[] | null> | null = null;
    if (version !== PUBLISHED) {
      this.putEverywhere(() => h('p', { class: 'rs-waiting' }, DRAWING));
      try {
        personal = await this.host.engine.ask('draw');
      } catch (problem) {
        const again = () => button('Try again', () => this.draw(this.version));
        return this.putEverywhere(() => h('div', {}, trouble(problem), again()));
      }
    }
    for (const given of version === this.version ? this.inThePage : []) {
      const outputs = personal ? entry(personal, given.cell.getSource().trim()) : given.outputs;
      const clean = given.isOwn ? String : (html: string) => this.host.sanitize(html);
      this.put(given, outputs ? drawn(outputs, clean) : this.drawnOnRequest(given));
    }
  }

  /** The unit may have been closed while its numbers were being drawn. */
  private get inThePage(): Given[] {
    return this.isDisposed ? [] : [...this.places.keys()];
  }

  private putEverywhere(make: () => HTMLElement): void {
    this.inThePage.forEach(given => this.put(given, make()));
  }

  /** A worksheet goes into its question's form. */
  private put(given: Given, drawing: HTMLElement): void {
    const source = given.cell.getSource().trim();
    const form = [...this.forms].find(([asked]) => asked.question.sheet === source)?.[1];
    const isSheet = !!form && !!drawing.querySelector('td[data-gap]');
    this.decorations.mark(given.cell, 'rs-hidden', isSheet);
    this.decorations.mark(given.cell, 'rs-with-output', false);
    this.places.get(given)?.replaceChildren(...(isSheet ? [] : [drawing]));
    form?.useSheet(isSheet ? drawing : null);
  }

  /** An instructor's table on a personal version comes from code that is not the course's own. */
  private drawnOnRequest({ cell, role }: Given): HTMLElement {
    const place = h('div');
    const show = async () => {
      try {
        await awaiting(place, DRAWING, this.run(cell));
        this.decorations.mark(cell, 'rs-with-output');
        fill(place);
      } catch (problem) {
        fill(place, trouble(problem));
      }
    };
    fill(place, role === 'shown' && button('Show this on my numbers', show));
    return place;
  }
}
