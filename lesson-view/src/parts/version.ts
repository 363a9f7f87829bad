/** The box that names the numbers on which a test is set. */
import { literal, readAnswers } from '../answerCell';
import type { Answer } from '../description';
import { PUBLISHED } from '../description';
import { fill, h, newId } from '../dom';
import type { Store } from './questionForm';

const ANSWER: Answer = {
  name: 'version',
  field: 'sum',
  label: '',
  unit: '',
  heading: '',
  options: []
};

/** Null if the cell holds code. */
export function versionIn(store: Store): string | null {
  const named = readAnswers(store.getSource(), [ANSWER]);
  return named && (named.get('version')?.trim() || PUBLISHED);
}

export function versionForm(
  store: Store,
  wantsLogin: boolean
): { node: HTMLElement; refresh: () => void } {
  const isRetake = versionIn(store)?.startsWith('retake-');
  const input = h('input', { type: 'text', id: newId(), name: 'version', readonly: isRetake });
  const said = h('p', { role: 'status' });
  const refresh = () => {
    const version = versionIn(store) ?? '';
    input.value = version;
    const published = wantsLogin
      ? 'Your instructor asks for your login here. Type it before you answer anything.'
      : 'You have the published numbers.';
    const own = `Your numbers are those of version ${version}. With another version, every table changes.`;
    fill(said, version === PUBLISHED ? published : own);
  };
  const use = (event: Event) => {
    event.preventDefault();
    const version = input.value.trim() || PUBLISHED;
    if (version !== versionIn(store)) {
      store.setSource(`version = ${literal(version)}  # or your login, in the quotes`);
    }
  };
  const node = h(
    'form',
    { class: 'rs-form', 'data-version': true, 'aria-label': 'Version' },
    h(
      'div',
      { class: 'rs-box' },
      h('label', { for: input.id }, 'Version'),
      input,
      !isRetake && h('button', { type: 'submit' }, 'Use this version')
    ),
    said
  );
  node.addEventListener('submit', use);
  input.addEventListener('change', use);
  refresh();
  return { node, refresh };
}
