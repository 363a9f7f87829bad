/** Practice on any skill, at the end of a lesson. */
import type { Index } from '../description';
import { drillsByUnit } from '../description';
import { button, h, newId } from '../dom';
import type { Practising } from './problem';
import { Problem } from './problem';

export class Practice {
  readonly node: HTMLElement;
  private readonly problem: Problem;
  private readonly skill: HTMLSelectElement;
  private readonly next = button('New problem', () => this.begin(this.skill.value));

  constructor(host: Practising, file: string, index: Index, usual: string) {
    this.problem = new Problem(host, file);
    const groups = drillsByUnit(index).map(([label, names]) =>
      h('optgroup', { label }, ...names.map(name => h('option', {}, name)))
    );
    this.skill = h('select', { id: newId() }, ...groups);
    this.skill.value = this.problem.skill ?? (usual || this.skill.value);
    const label = h('label', { for: this.skill.id }, 'Practise');
    this.node = h(
      'section',
      { class: 'rs-practice', 'aria-label': 'Practice' },
      h('div', { class: 'rs-buttons' }, label, this.skill, this.next),
      this.problem.node
    );
  }

  get isBegun(): boolean {
    return !!this.problem.skill;
  }

  async begin(skill: string): Promise<void> {
    this.skill.value = skill;
    this.node.hidden = false;
    await this.problem.begin(skill);
    this.next.focus({ preventScroll: true });
    this.node.scrollIntoView({ block: 'start' });
  }
}
