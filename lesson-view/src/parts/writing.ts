/** An answer in the learner's own words, and the model answer to compare it with. */
import { awaiting, button, fill, h, newId, paragraphs, trouble } from '../dom';
import type { Help } from './feedback';
import type { Store } from '../host';
import { isWritingStub } from '../work/answerCell';

export function writing(id: string, store: Store): { node: HTMLElement; refresh: () => void } {
  // An emptied box gets its stub back, which is how the grader knows that it is unanswered.
  const stub = isWritingStub(store.getSource()) ? store.getSource() : '';
  const area = h('textarea', { id: newId(), name: id, rows: 5, autocomplete: 'off' });
  const printed = h('div', { class: 'rs-on-paper' }); // a text area prints only what is in view
  const refresh = () => {
    const text = isWritingStub(store.getSource()) ? '' : store.getSource();
    printed.textContent = text;
    if (area.value !== text) {
      area.value = text;
    }
  };
  area.addEventListener('input', () => store.setSource(area.value || stub));
  refresh();
  const label = h('label', { for: area.id }, 'Your answer');
  return {
    node: h('form', { class: 'rs-form rs-writing', 'data-written': id }, label, area, printed),
    refresh
  };
}

export function modelAnswer(ask: () => Promise<Help>): HTMLElement {
  const place = h('div', { 'aria-live': 'polite' });
  const opener = button('Compare with a model answer', async () => {
    const opening = opener.getAttribute('aria-expanded') !== 'true';
    opener.setAttribute('aria-expanded', String(opening));
    try {
      fill(place, opening && card(await awaiting(place, 'Getting ready…', ask())));
    } catch (problem) {
      fill(place, trouble(problem));
    }
  });
  opener.setAttribute('aria-expanded', 'false');
  return h('div', {}, h('div', { class: 'rs-buttons' }, opener), place);
}

function card({ solution, hints, each = 1 }: Help): HTMLElement {
  const worth = each === 1 ? 'one point' : `${each} points`;
  return h(
    'div',
    { class: 'rs-card rs-help' },
    ...paragraphs(solution),
    h('p', {}, h('strong', {}, `Give yourself ${worth} for each thing that your answer does:`)),
    h('ul', {}, ...hints.map(item => h('li', {}, item)))
  );
}
