/** Today's review, and how well each skill is known. */
import type { Index } from '../description';
import { drillsByUnit } from '../description';
import { button, fill, h } from '../dom';
import type { Reviews } from '../reviews';
import { today } from '../work/folder';
import type { Mastery } from '../work/review';
import { daysBetween, MASTERED } from '../work/review';
import type { Practising } from './problem';
import { Problem } from './problem';
import { meter } from './sidePanel';

const LEVELS = ['Needs work', 'Learned', 'Remembered', 'Mastered'];
const MOST_NAMED = 4;

function inDays(day: string): string {
  const days = daysBetween(today(), day);
  return days <= 0 ? 'today' : days === 1 ? 'tomorrow' : `in ${days} days`;
}

/** What is due, in a sentence. It is empty before any skill has been tried. */
export function whatIsDue({ due, masteries }: Reviews): string {
  if (!due.length) {
    const [next] = masteries.map(each => each.due).sort();
    return next ? `Nothing is due today. Your next review is ${inDays(next)}.` : '';
  }
  const names = due.slice(0, MOST_NAMED).map(each => each.skill);
  const more = due.length > MOST_NAMED ? `, and ${due.length - MOST_NAMED} more` : '';
  const count = due.length === 1 ? '1 skill is' : `${due.length} skills are`;
  return `${count} due for review today: ${names.join('; ')}${more}.`;
}

/** For a button or a link that leads to the review. */
export function reviewLabel({ due }: Reviews): string {
  return due.length ? `Review: ${due.length} due today` : 'Review and skills';
}

export class ReviewPanel {
  readonly node: HTMLElement;
  readonly dispose: () => void;
  private readonly problem: Problem;
  private readonly said = h('p', { role: 'status' });
  private readonly next = button('', () => this.begin(this.nextDue), 'rs-primary');
  private readonly skills = h('div');

  constructor(
    host: Practising,
    private readonly reviews: Reviews,
    private readonly index: Index
  ) {
    this.problem = new Problem(host, 'review');
    const how =
      'A skill comes back after a day or two, and then at longer and longer intervals. After a ' +
      'miss it comes back sooner. Only your first try at a problem counts, and none of this has points.';
    this.node = h(
      'div',
      { class: 'rs-review' },
      h('h2', {}, 'Due today'),
      this.said,
      this.problem.node,
      h('div', { class: 'rs-buttons' }, this.next),
      h('h2', {}, 'Mastery by skill'),
      h('p', {}, how),
      this.skills
    );
    this.dispose = reviews.onChange(() => this.show());
  }

  /** A problem that is skipped comes round again after the others. */
  private get nextDue(): string | undefined {
    const due = this.reviews.due.map(each => each.skill);
    return due[(due.indexOf(this.problem.skill ?? '') + 1) % due.length];
  }

  private async begin(skill?: string): Promise<void> {
    if (skill) {
      const drawing = this.problem.begin(skill);
      this.show();
      this.said.scrollIntoView({ block: 'nearest' });
      await drawing;
      this.problem.node.querySelector('input')?.focus({ preventScroll: true });
    }
  }

  private show(): void {
    const { reviews } = this;
    const nothingYet = 'Nothing is due yet. A skill appears here once you have tried it in a unit.';
    fill(this.said, whatIsDue(reviews) || nothingYet);
    this.next.hidden = !reviews.due.length;
    this.next.textContent = this.problem.skill ? 'Next problem' : 'Begin the review';
    const known = new Map(reviews.masteries.map(each => [each.skill, each]));
    const units = drillsByUnit(this.index).flatMap(([title, names]) => [
      h('h3', {}, title),
      h('ul', { class: 'rs-skills' }, ...names.map(name => this.row(name, known.get(name))))
    ]);
    fill(this.skills, ...units);
  }

  private row(skill: string, mastery?: Mastery): HTMLElement {
    const level = Math.min(mastery?.level ?? 0, MASTERED);
    const mistakes = level < MASTERED && mastery?.mistakes.join('; ');
    const state = mastery
      ? `${level === MASTERED ? '✓ ' : ''}${LEVELS[level]}. Due ${inDays(mastery.due)}.`
      : 'Not tried yet';
    const practise = button('Practise', () => this.begin(skill), 'rs-quiet');
    practise.setAttribute('aria-label', `Practise ${skill}`);
    const words = h(
      'div',
      {},
      h('span', {}, skill),
      h('small', {}, state, mistakes && ` Your last mistake: ${mistakes}.`),
      meter(mastery ? (level + 1) / (MASTERED + 1) : 0)
    );
    return h('li', { 'data-skill': skill, 'data-level': mastery && level }, words, practise);
  }
}
