/** The units, how far each has come, and where to go on. */
import type { Unit } from '../description';
import { titleOf } from '../description';
import { button, fill, h } from '../dom';

export interface Standing {
  unit: string;
  /** From the folder that holds the units. */
  path: string;
  state: string;
  share: number;
  done: boolean;
}

export interface Places {
  /** The first question here that is still blank. */
  blank(): { label: string; node: HTMLElement } | undefined;
  end(): HTMLElement | undefined;
  switchTheme(): void;
  onLeaving(): void;
}

const PAGES = { glossary: 'Glossary', formulas: 'Formulas', syllabus: 'Syllabus' };

export class SidePanel {
  readonly node: HTMLElement;
  private standings: Standing[] | null = null;
  private readonly list = h('ol');
  private readonly onward = h('div', { class: 'rs-onward' });

  constructor(
    private readonly unit: Unit,
    private readonly places: Places,
    allWork: HTMLElement
  ) {
    const pages = Object.entries(PAGES).map(([name, title]) =>
      h('a', { href: `../course/${name}.md` }, title)
    );
    const theme = button('Light or dark', () => places.switchTheme());
    this.node = h(
      'nav',
      { class: 'rs-units rs-part', 'aria-label': 'Units and progress' },
      this.onward,
      this.list,
      h('div', { class: 'rs-pages' }, ...pages, theme),
      allWork
    );
    this.show(null);
  }

  /** Until the kernel has read the notebooks, the list has no progress. */
  show(standings: Standing[] | null): void {
    this.standings = standings;
    const rows = this.unit.index.units.flatMap(listed => {
      const { unit, minutes, notebook } = listed;
      const standing = standings?.find(each => each.unit === unit);
      if (standings && !standing && !notebook) {
        return [];
      }
      const isBegun = standing && standing.state !== 'not begun';
      const meter = h('span', { class: 'rs-meter', 'aria-hidden': 'true' }, h('span'));
      meter.style.setProperty('--share', `${100 * (standing?.share ?? 0)}%`);
      const link = h(
        'a',
        {
          href: `../${standing?.path ?? notebook ?? `${unit}/${unit}.ipynb`}`,
          'aria-current': unit === this.unit.name && 'page',
          'data-unit': unit
        },
        h('span', {}, titleOf(listed)),
        h(
          'small',
          {},
          standing?.done && '✓ ',
          isBegun ? standing.state : minutes > 0 && `${minutes} minutes`
        ),
        isBegun && meter
      );
      return [h('li', {}, link)];
    });
    const focused = this.list.querySelector<HTMLElement>(':focus')?.dataset.unit;
    fill(this.list, ...rows);
    this.list.querySelector<HTMLElement>(`[data-unit="${focused}"]`)?.focus();
    this.showWhereToGoOn();
  }

  showWhereToGoOn(): void {
    const standings = this.standings ?? [];
    const here = standings.findIndex(each => each.unit === this.unit.name);
    const next = standings[here]?.done && standings.slice(here + 1).find(each => !each.done);
    const blank = this.places.blank();
    const words = next
      ? `Go on to ${/^\d\d-/.test(next.unit) ? `unit ${next.unit.slice(0, 2)}` : next.unit}`
      : `Go on to ${blank?.label.toLowerCase() ?? 'the score'}`;
    if (this.onward.textContent === words) {
      return;
    }
    const goOn = () => {
      const target = this.places.blank()?.node ?? this.places.end();
      this.places.onLeaving();
      target?.scrollIntoView({ block: 'center' });
      target?.querySelector<HTMLElement>('input, button')?.focus({ preventScroll: true });
    };
    const link = next && h('a', { href: `../${next.path}`, class: 'rs-primary' }, words);
    fill(this.onward, link || button(words, goOn, 'rs-primary'));
  }
}
