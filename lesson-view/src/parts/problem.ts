/** One problem on new numbers. It is kept in this browser until the learner asks for another. */
import type { Output, Question } from '../description';
import { awaiting, fill, h, paragraphs, trouble } from '../dom';
import type { Engine } from '../host';
import { recall, remember } from '../remembered';
import type { Reviews } from '../reviews';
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

interface Made {
  outputs: Output[];
  wording: string;
  form: Question;
}

export interface Practising {
  readonly engine: Engine;
  readonly reviews?: Reviews;
}

export class Problem {
  readonly node = h('div', { class: 'rs-problem' });
  private shown?: Drawn;

  /** It is kept under the name `place`. */
  constructor(
    private readonly host: Practising,
    private readonly place: string
  ) {
    const kept = recall<Drawn>('practice', place);
    if (kept) {
      void this.show(kept);
    }
  }

  /** The skill of the problem that is shown, if there is one. */
  get skill(): string | undefined {
    return this.shown?.skill;
  }

  begin(skill: string): Promise<void> {
    const kept = { skill, seed: Math.random().toString(16).slice(2, 14), answers: '' };
    remember('practice', this.place, kept);
    fill(this.node);
    return this.show(kept);
  }

  end(): void {
    remember('practice', this.place, undefined);
    this.shown = undefined;
    fill(this.node);
  }

  private async show(kept: Drawn): Promise<void> {
    this.shown = kept;
    const { engine, reviews } = this.host;
    const { skill, seed } = kept;
    const practice = { skill, seed };
    try {
      const asking = engine.ask<Made>('practice', { practice });
      const made = await awaiting(this.node, 'Making a problem…', asking);
      if (this.shown !== kept) {
        return; // another has been asked for meanwhile
      }
      const blank = made.form.answers.map(each => `${each.name} = ...`).join('\n');
      const getSource = () => kept.answers || blank;
      const keep = (changes: Partial<Drawn>) =>
        remember('practice', this.place, Object.assign(kept, changes));
      const form = new QuestionForm({
        id: 'practice',
        question: made.form,
        store: { getSource, setSource: answers => keep({ answers }) },
        verdict: { get: () => kept.judged, set: judged => keep({ judged }) },
        onChecked: judged => reviews?.note(seed, skill, judged),
        onSolution: () => reviews?.note(seed, skill),
        ask: action =>
          engine.ask(action, {
            practice,
            question: 'practice',
            cells: [getSource()],
            inPython: false
          })
      });
      fill(this.node, drawn(made.outputs, String), ...paragraphs(made.wording), form.node);
      form.showKeptVerdict();
    } catch (problem) {
      fill(this.node, trouble(problem));
    }
  }
}
