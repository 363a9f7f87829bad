/** A practice problem. It is kept in this browser until the learner asks for another. */
import type { Output, Question } from '../description';
import { awaiting, button, fill, h, newId, paragraphs, trouble } from '../dom';
import type { Engine } from '../host';
import { recall, remember } from '../remembered';
import type { Judged } from './feedback';
import { drawn } from './outputs';
import { QuestionForm } from './questionForm';

interface Drawn {
  skill: string;
  seed: string;
  /** As an answer cell would hold it. */
  answers: string;
  judged?: Judged;
}

interface Problem {
  outputs: Output[];
  wording: string;
  form: Question;
}

export class Practice {
  readonly node: HTMLElement;
  private readonly place = h('div');
  private shown?: Drawn;
  private readonly skill: HTMLSelectElement;
  private readonly next = button('New problem', () => this.begin(this.skill.value));

  constructor(
    private readonly engine: Engine,
    private readonly file: string,
    skills: string[],
    usual: string
  ) {
    const kept = recall<Drawn>('practice', file);
    this.skill = h('select', { id: newId() }, ...skills.map(name => h('option', {}, name)));
    this.skill.value = kept?.skill ?? (usual || (skills[0] ?? ''));
    const label = h('label', { for: this.skill.id }, 'Practise');
    this.node = h(
      'section',
      { class: 'rs-practice', 'aria-label': 'Practice' },
      h('div', { class: 'rs-buttons' }, label, this.skill, this.next),
      this.place
    );
    if (kept) {
      void this.show(kept);
    }
  }

  get isBegun(): boolean {
    return !!this.shown;
  }

  async begin(skill: string): Promise<void> {
    const kept = { skill, seed: Math.random().toString(16).slice(2, 14), answers: '' };
    remember('practice', this.file, kept);
    this.skill.value = skill;
    this.node.hidden = false;
    await this.show(kept);
    this.next.focus({ preventScroll: true });
    this.node.scrollIntoView({ block: 'start' });
  }

  private async show(kept: Drawn): Promise<void> {
    this.shown = kept;
    const practice = { skill: kept.skill, seed: kept.seed };
    try {
      const asking = this.engine.ask<Problem>('practice', { practice });
      const problem = await awaiting(this.place, 'Drawing a problem…', asking);
      if (this.shown !== kept) {
        return; // another has been asked for meanwhile
      }
      const blank = problem.form.answers.map(each => `${each.name} = ...`).join('\n');
      const getSource = () => kept.answers || blank;
      const keep = (changes: Partial<Drawn>) =>
        remember('practice', this.file, Object.assign(kept, changes));
      const form = new QuestionForm({
        id: 'practice',
        question: problem.form,
        store: { getSource, setSource: answers => keep({ answers }) },
        verdict: { get: () => kept.judged, set: judged => keep({ judged }) },
        ask: action =>
          this.engine.ask(action, {
            practice,
            question: 'practice',
            cells: [getSource()],
            inPython: false
          })
      });
      fill(this.place, drawn(problem.outputs, String), ...paragraphs(problem.wording), form.node);
      form.showKeptVerdict();
    } catch (problem) {
      fill(this.place, trouble(problem));
    }
  }
}
