/** A question's twin on new numbers, which is offered after a miss or a shown solution. */
import { button, h } from '../dom';
import { recall, remember } from '../remembered';
import type { Practising } from './problem';
import { Problem } from './problem';

export class Twin {
  readonly node: HTMLElement;
  private readonly problem: Problem;
  private readonly opener = button('', () => this.begin());
  private readonly closer = button('Put it away', () => this.end(), 'rs-quiet');

  /** It is kept under the name `place`. */
  constructor(
    host: Practising,
    private readonly place: string,
    private readonly skill: string
  ) {
    this.problem = new Problem(host, place);
    const buttons = h('div', { class: 'rs-buttons' }, this.opener, this.closer);
    this.node = h('div', { class: 'rs-twin' }, this.problem.node, buttons);
    this.node.hidden = !recall('twin', place);
    this.showButtons();
  }

  offer(): void {
    if (this.node.hidden) {
      this.node.hidden = false;
      remember('twin', this.place, true);
    }
  }

  private async begin(): Promise<void> {
    const drawing = this.problem.begin(this.skill);
    this.showButtons();
    await drawing;
    if (this.node.contains(document.activeElement)) {
      this.problem.node.querySelector('input')?.focus({ preventScroll: true });
      this.node.scrollIntoView({ block: 'nearest' });
    }
  }

  private end(): void {
    this.problem.end();
    this.showButtons();
    this.opener.focus();
  }

  private showButtons(): void {
    this.opener.textContent = this.problem.skill ? 'Another twin' : 'Try a twin, on new numbers';
    this.closer.hidden = !this.problem.skill;
  }
}
