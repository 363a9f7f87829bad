/** The box that names the numbers on which a test is set. */
import { literal, readAnswers } from '../work/answerCell';
import type { Answer } from '../description';
import { PUBLISHED } from '../work/notebook';
import { fill, h, newId } from '../dom';
import type { Store } from '../host';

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

/** Why this version would be marked on other questions than the notebook shows, if it would. */
function misfit(version: string, printed?: string): string {
  const name = version.toLowerCase().replace(/\s/g, '');
  if (printed && name !== printed) {
    return `These questions are those of version ${printed}. Put that back as the version.`;
  }
  return !printed && /^retake-\d+-form-/.test(name)
    ? `Version ${version} is a retake, with other questions than these. Work in its own notebook.`
    : '';
}

interface Setting {
  wantsLogin: boolean;
  /** Whether a learning platform has named it. */
  isGiven: boolean;
  /** The retake that the notebook's questions were printed for. */
  printed?: string;
  hasAnswers: () => boolean;
}

export function versionForm(
  store: Store,
  { wantsLogin, isGiven, printed, hasAnswers }: Setting
): { node: HTMLElement; refresh: () => void } {
  const named = versionIn(store) ?? '';
  const isRetake = named.startsWith('retake-') && !misfit(named, printed);
  const input = h('input', {
    type: 'text',
    id: newId(),
    name: 'version',
    readonly: isRetake || isGiven,
    autocomplete: 'off'
  });
  const said = h('p', { role: 'status' });
  const tell = (problem: string, otherwise = '') =>
    fill(said, problem ? h('strong', {}, problem) : otherwise);
  const refresh = () => {
    const version = versionIn(store) ?? '';
    input.value = version;
    const published = wantsLogin
      ? 'Your instructor asks for your login here. Type it before you answer anything.'
      : 'You have the published numbers.';
    const own = isRetake
      ? 'This version belongs to this retake, and stays as it is.'
      : isGiven
        ? 'Your learning platform has named this version, which gives you numbers of your own.'
        : `Your numbers are those of version ${version}. With another version, every table changes.`;
    tell(misfit(version, printed), version === PUBLISHED ? published : own);
  };
  let answeredOn: string | null = null;
  const use = (event: Event) => {
    event.preventDefault();
    const version = input.value.trim() || PUBLISHED;
    if (misfit(version, printed)) {
      tell(misfit(version, printed));
    } else if (version !== versionIn(store)) {
      answeredOn ??= hasAnswers() ? versionIn(store) : null;
      store.setSource(`version = ${literal(version)}  # or your login, in the quotes`);
      if (answeredOn && answeredOn !== version) {
        const advice = `You gave answers on version ${answeredOn}. Work them out again on these numbers, or put that version back.`;
        said.append(' ', h('strong', {}, advice));
      }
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
      !isRetake && !isGiven && h('button', { type: 'submit' }, 'Use this version')
    ),
    said
  );
  node.addEventListener('submit', use);
  input.addEventListener('change', use);
  refresh();
  return { node, refresh };
}
