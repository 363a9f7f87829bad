/** The units, how far each has come, and where to go on. */
import type { Index } from '../description';
import { titleOf } from '../description';
import { button, fill, h, link } from '../dom';

export interface Standing {
  unit: string;
  /** From the folder that holds the units. */
  path: string;
  state: string;
  share: number;
  done: boolean;
  skills: unknown[];
}

export interface Places {
  /** The first question here that is still blank. */
  blank(): { label: string; node: HTMLElement } | undefined;
  end(): HTMLElement | undefined;
  addressOf(path: string): string | null;
  /** The page for a table of one's own, where this copy of the course serves it. */
  ownTable: HTMLElement | null;
  switchTheme(): void;
  onLeaving(): void;
}

const PAGES = { glossary: 'Glossary', formulas: 'Formulas', syllabus: 'Syllabus' };

/** How far a unit is, in words and as a bar, or else how long it takes. */
export function progressOf(standing: Standing | undefined, minutes: number): HTMLElement[] {
  if (!standing || standing.state === 'not begun') {
    return [h('small', {}, minutes > 0 && `${minutes} minutes`)];
  }
  return [h('small', {}, standing.done && '✓ ', standing.state), meter(standing.share)];
}

export function meter(share: number): HTMLElement {
  const made = h('span', { class: 'rs-meter', 'aria-hidden': 'true' });
  made.style.setProperty('--share', `${100 * share}%`);
  return made;
}

export class SidePanel {
  readonly node: HTMLElement;
  private standings: Standing[] | null = null;
  private readonly list = h('ol');
  private readonly onward = h('div', { class: 'rs-onward' });

  constructor(
    private readonly unit: string,
    private readonly index: Index,
    private readonly places: Places,
    allWork: HTMLElement,
    review: HTMLElement
  ) {
    const pages = Object.entries(PAGES).map(([name, title]) =>
      link(places.addressOf(`course/${name}.md`), {}, title)
    );
    const theme = button('Light or dark', () => places.switchTheme());
    this.node = h(
      'nav',
      { class: 'rs-units rs-part', 'aria-label': 'Units and progress' },
      this.onward,
      h('div', { class: 'rs-review-opener' }, review),
      this.list,
      h('div', { class: 'rs-pages' }, ...pages, places.ownTable, theme),
      allWork
    );
    this.show(null);
  }

  /** Without standings, the list has no progress. */
  show(standings: Standing[] | null): void {
    this.standings = standings;
    const rows = this.index.units.flatMap(listed => {
      const { unit, minutes, notebook } = listed;
      const standing = standings?.find(each => each.unit === unit);
      if (standings && !standing && !notebook) {
        return [];
      }
      const path = standing?.path ?? notebook ?? `${unit}/${unit}.ipynb`;
      const attributes = { 'aria-current': unit === this.unit && 'page', 'data-unit': unit };
      const words = [h('span', {}, titleOf(listed)), ...progressOf(standing, minutes)];
      return [h('li', {}, link(this.places.addressOf(path), attributes, ...words))];
    });
    const focused = this.list.querySelector<HTMLElement>(':focus')?.dataset.unit;
    fill(this.list, ...rows);
    this.list.querySelector<HTMLElement>(`[data-unit="${focused}"]`)?.focus();
    this.showWhereToGoOn();
  }

  showWhereToGoOn(): void {
    const standings = this.standings ?? [];
    const here = standings.findIndex(each => each.unit === this.unit);
    const next = standings[here]?.done && standings.slice(here + 1).find(each => !each.done);
    const blank = this.places.blank();
    const words = next
      ? `Go on to ${/^\d\d-/.test(next.unit) ? `unit ${next.unit.slice(0, 2)}` : next.unit}`
      : `Go on to ${blank?.label.replace('Question', 'question') ?? 'the score'}`;
    if (this.onward.textContent === words) {
      return;
    }
    const goOn = () => {
      const target = this.places.blank()?.node ?? this.places.end();
      this.places.onLeaving();
      target?.scrollIntoView({ block: 'center' });
      target
        ?.querySelector<HTMLElement>('input, button:not([hidden])')
        ?.focus({ preventScroll: true });
    };
    const onward = next && link(this.places.addressOf(next.path), { class: 'rs-primary' }, words);
    fill(this.onward, onward || button(words, goOn, 'rs-primary'));
  }
}
