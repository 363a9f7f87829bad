/** The control for one answer: a box for a sum, or options to choose from. */
import { LETTERS } from '../work/answerCell';
import type { Answer } from '../description';
import { h, marked, newId } from '../dom';

export interface Field {
  answer: Answer;
  node: HTMLElement;
  /** Where the answer is shown as it was read. */
  reading: HTMLElement;
  inputs: HTMLInputElement[];
  value(): string;
  show(value: string): void;
}

/** In a worksheet's gap, the table's own headings say what a box is for. */
export function box(answer: Answer, question: string, inGap: boolean): Field {
  const reading = h('span', { class: 'rs-reading', id: newId() });
  const input = h('input', {
    type: 'text',
    id: newId(),
    name: answer.name,
    autocomplete: 'off',
    autocapitalize: 'off',
    spellcheck: 'false',
    'aria-label': [`${question}.`, answer.heading, answer.label, answer.unit && `(${answer.unit})`]
      .filter(Boolean)
      .join(' '),
    'aria-describedby': reading.id
  });
  const unit = h('span', { class: 'rs-unit' }, answer.unit);
  const node = inGap
    ? h('div', { class: 'rs-gap' }, input, reading)
    : h(
        'div',
        { class: 'rs-box' },
        h('label', { for: input.id }, answer.label),
        input,
        unit,
        reading
      );
  const show = (value: string) => {
    if (input.value !== value) {
      input.value = value;
    }
  };
  return { answer, node, reading, inputs: [input], value: () => input.value, show };
}

/** `legend` is read out, and shown too unless the question's own words stand right above. */
export function options(answer: Answer, texts: string[], legend: string, shown: boolean): Field {
  const lettered = answer.field === 'choice' || answer.field === 'choices';
  const offered = answer.field === 'truth' ? ['True', 'False'] : texts;
  const type = answer.field === 'choices' ? 'checkbox' : 'radio';
  const inputs = offered.map((text, n) =>
    h('input', { type, name: answer.name, value: lettered ? LETTERS.charAt(n) : text })
  );
  const labels = inputs.map((input, n) =>
    h(
      'label',
      {},
      input,
      h('span', {}, lettered && h('b', {}, `(${input.value}) `), ...marked(offered[n] ?? ''))
    )
  );
  const node = h(
    'fieldset',
    { class: lettered ? 'rs-options' : 'rs-options rs-short' },
    h('legend', { class: shown ? undefined : 'rs-unseen' }, legend),
    ...labels
  );
  return {
    answer,
    node,
    inputs,
    reading: h('span'),
    value: () => inputs.flatMap(input => (input.checked ? [input.value] : [])).join(', '),
    show: value => {
      const chosen = lettered ? value.split(', ') : [value];
      inputs.forEach(input => (input.checked = chosen.includes(input.value)));
    }
  };
}
