/** The end of a unit: the score, or finishing a test, with its retake and practice. */
import { awaiting, button, fill, h, trouble } from '../dom';
import type { Practice } from './practice';

export interface Scoring {
  isTest: boolean;
  marksItself: boolean;
  /** The library's cards, as HTML. */
  score(finished: boolean): Promise<string[]>;
  download(): Promise<void>;
}

export function scorePanel(
  scoring: Scoring,
  practice: Practice
): { node: HTMLElement; clear: () => void } {
  const result = h('div', { class: 'rs-score', 'aria-live': 'polite' });
  const show = (finished: boolean) => async () => {
    fill(result);
    try {
      result.innerHTML = (await awaiting(result, 'Marking…', scoring.score(finished))).join('');
    } catch (problem) {
      fill(result, trouble(problem));
    }
  };
  result.addEventListener('click', event => {
    const skill = (event.target as HTMLElement).dataset.practice;
    if (skill) {
      void practice.begin(skill);
    }
  });
  const buttons = scoring.isTest
    ? [
        button('See what is still blank', show(false)),
        scoring.marksItself && button('Finish, and show my score', show(true), 'rs-primary')
      ]
    : [button('Show my score', show(false), 'rs-primary')];
  const handIn = button('Download to hand in', () => scoring.download());
  practice.node.hidden = scoring.isTest;
  const node = h(
    'div',
    {},
    h('div', { class: 'rs-buttons' }, ...buttons, handIn),
    result,
    practice.node
  );
  return { node, clear: () => fill(result) };
}
