/** What surrounds a lesson on its page: the bar, the notices and the side panel. */
import { button, h } from '../dom';
import type { Page } from '../page';
import { SidePanel } from '../parts/sidePanel';
import { unitFolderOf } from '../work/folder';
import type { Published } from '../work/records';
import type { Course } from './course';
import { addressOf, site } from './site';

/** `page.html` reads this before anything is drawn. */
const THEME = 'ratestd:theme';

export function switchTheme(): void {
  const { dataset } = document.documentElement;
  dataset.theme = dataset.theme === 'dark' ? 'light' : 'dark';
  try {
    localStorage.setItem(THEME, dataset.theme);
  } catch (problem) {
    console.warn('ratestd: the theme lasts only for this page.', problem);
  }
}

export class Frame {
  private readonly side: SidePanel;
  private readonly saved = h('span', { class: 'rs-saved' });
  private readonly opener = button('Units', () => this.showUnits(), 'rs-units-button');

  constructor(course: Course, published: Published, page: () => Page | undefined) {
    const unit = unitFolderOf(published.path);
    const places = {
      blank: () => page()?.firstBlank,
      end: () => page()?.ending.node,
      onLeaving: () => this.showUnits(false),
      addressOf,
      switchTheme
    };
    this.side = new SidePanel(unit, site.index, places, course.allWork(unit));
    document.querySelector('.rs-units')?.replaceWith(this.side.node);
    document
      .querySelector('.rs-top .rs-state')
      ?.append(course.notices.status, this.saved, this.opener);
    document.querySelector('main')?.prepend(course.notices.node);
    this.showUnits(false);
    course.onProgress(() => this.side.show(course.progress.standings()));
    course.tellWhereWorkLives();
  }

  showWhereToGoOn(): void {
    this.side.showWhereToGoOn();
  }

  showSaved(isKept: boolean): void {
    this.saved.dataset.state = isKept ? 'saved' : 'failed';
    this.saved.textContent = isKept ? 'Saved' : 'Not saved';
  }

  private showUnits(open?: boolean): void {
    const isOpen = document.body.classList.toggle('rs-with-units', open);
    this.opener.setAttribute('aria-expanded', String(isOpen));
  }
}
