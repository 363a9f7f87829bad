/** A verdict, and the hints and worked solution beside it. No verdict relies on colour alone. */
import type { Answer, Question } from '../description';
import { awaiting, button, fill, h, marked, paragraphs, trouble } from '../dom';

export interface Judged {
  verdict: string;
  headline: string;
  mistakes: string[];
  /** How the card looks, where that differs from the verdict. */
  tone?: string;
  answers: Record<string, { verdict: string; read: string; said: string[] }>;
  /** What went wrong when the code was run. */
  remarks?: string[];
}

export interface Help {
  hints: string[];
  solution: string;
  each?: number;
}

const SYMBOLS: Record<string, string> = {
  right: '✓',
  partly: '◐',
  mistake: '✗',
  wrong: '✗',
  unreadable: '?',
  blank: '○',
  read: '✎'
};
const SPOKEN: Record<string, string> = {
  right: 'right',
  partly: 'partly right',
  mistake: 'not right',
  wrong: 'not right'
};

function symbol(verdict: string, spoken = ''): HTMLElement {
  const attributes = spoken ? { role: 'img', 'aria-label': spoken } : { 'aria-hidden': 'true' };
  return h('span', { class: 'rs-symbol', 'data-tone': verdict, ...attributes }, SYMBOLS[verdict]);
}

export function labelOf(answer: Answer): string {
  const fallback = { truth: 'True or false', code: answer.name }[answer.field as string];
  return [answer.heading, answer.label || (fallback ?? 'Your choice')].filter(Boolean).join(', ');
}

export function verdictCard(
  judged: Judged,
  question: Question,
  label: (name: string) => string | undefined
): HTMLElement {
  const tone = judged.tone ?? judged.verdict;
  const several = question.answers.length > 1;
  const lines = question.answers.flatMap(answer => {
    const found = judged.answers[answer.name];
    if (!found || (several && judged.verdict === 'blank')) {
      return [];
    }
    const read = found.read && `${several ? '' : 'Read as '}${found.read}. `;
    const [first = '', ...more] = found.said;
    const line = h(
      'p',
      {},
      several && symbol(found.verdict, SPOKEN[found.verdict]),
      several && h('b', {}, `${labelOf(answer)}: `),
      (several || answer.field === 'sum' || found.verdict === 'read') && read,
      ...marked(first, label)
    );
    const rest = more.map(each => h('li', {}, ...marked(each, label)));
    return [line.textContent ? line : null, rest.length ? h('ul', {}, ...rest) : null];
  });
  const headline = h('p', {}, symbol(tone), h('strong', {}, judged.headline));
  const remarks = (judged.remarks ?? []).flatMap(paragraphs);
  return h('div', { class: 'rs-card', 'data-tone': tone }, headline, ...lines, ...remarks);
}

/** Hints open one at a time. The words come from Python, so the form holds no key. */
export function helpers(
  question: Question,
  ask: () => Promise<Help>,
  onSolution?: () => void
): { buttons: HTMLElement[]; node: HTMLElement } {
  const [hints, solution, waiting] = [h('div'), h('div'), h('div')];
  const withHelp = (use: (help: Help) => void) => async () => {
    try {
      use(await awaiting(waiting, 'Getting ready…', ask()));
      fill(waiting);
    } catch (problem) {
      fill(waiting, trouble(problem));
    }
  };
  const card = (title: string, text: string) =>
    h('div', { class: 'rs-card rs-help' }, h('p', {}, h('strong', {}, title)), ...paragraphs(text));

  const hint = button(
    'Hint',
    withHelp(help => {
      const number = hints.children.length + 1;
      if (number > help.hints.length) {
        fill(hints);
      } else {
        hints.append(card(`Hint ${number} of ${help.hints.length}`, help.hints[number - 1] ?? ''));
      }
      const shown = hints.children.length;
      hint.textContent = !shown
        ? 'Hint'
        : shown < help.hints.length
          ? 'Next hint'
          : 'Hide the hints';
    })
  );
  const worked = button(
    'Worked solution',
    withHelp(help => {
      const opening = !solution.children.length;
      fill(solution, opening && card('Worked solution', help.solution));
      worked.setAttribute('aria-expanded', String(opening));
      onSolution?.();
    })
  );
  worked.setAttribute('aria-expanded', 'false');
  return {
    buttons: [...(question.hints ? [hint] : []), ...(question.solution ? [worked] : [])],
    node: h('div', { 'aria-live': 'polite' }, waiting, hints, solution)
  };
}
