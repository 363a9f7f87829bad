/** What surrounds a lesson on its page: the bar, the notices and the side panel. */
import { button, h } from '../dom';
import type { Page } from '../page';
import { reviewLabel } from '../parts/review';
import { SidePanel } from '../parts/sidePanel';
import type { Reviews } from '../reviews';
import { unitFolderOf } from '../work/folder';
import type { Published } from '../work/records';
import type { Surroundings } from './lesson';
import { addressOf, root, site } from './site';
import type { SiteCourse } from './siteCourse';
import { NOT_KEPT } from './siteCourse';
import { switchTheme } from './theme';

const PROGRESS_DELAY = 400;

export class Frame implements Surroundings {
  readonly reviews: Reviews;
  private readonly side: SidePanel;
  private readonly saved = h('span', { class: 'rs-saved' });
  private readonly opener = button('Units', () => this.showUnits(), 'rs-units-button');
  private timer = 0;
  private hasWarned = false;

  constructor(
    private readonly course: SiteCourse,
    published: Published,
    page: () => Page | undefined
  ) {
    const unit = unitFolderOf(published.path);
    const places = {
      blank: () => page()?.firstBlank,
      end: () => page()?.ending.node,
      onLeaving: () => this.showUnits(false),
      addressOf,
      ownTable: h('a', { href: `${root}table.html` }, 'Your own table'),
      switchTheme
    };
    this.reviews = course.reviews;
    const review = h('a', { href: `${root}review.html` });
    this.reviews.onChange(() => (review.textContent = reviewLabel(this.reviews)));
    this.side = new SidePanel(unit, site.index, places, course.allWork({ unit }), review);
    document.querySelector('.rs-units')?.replaceWith(this.side.node);
    document
      .querySelector('.rs-top .rs-state')
      ?.append(course.notices.status, this.saved, this.opener);
    document.querySelector('main')?.prepend(course.notices.node);
    this.showUnits(false);
    course.onProgress(() => this.side.show(course.progress.standings()));
    course.tellWhereWorkLives();
  }

  onDrawn(): void {
    this.side.showWhereToGoOn();
  }

  onAnswer(): void {
    this.side.showWhereToGoOn();
    window.clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.onScore(), PROGRESS_DELAY);
  }

  onScore(): void {
    void this.course.progress.refresh();
  }

  onEdit(isKept: boolean): void {
    this.saved.dataset.state = isKept ? 'saved' : 'failed';
    this.saved.textContent = isKept ? 'Saved' : 'Not saved';
    if (!isKept && !this.hasWarned) {
      this.hasWarned = true;
      this.course.notices.warn('storage', null);
      this.course.notices.warnNearby('storage', NOT_KEPT);
    }
  }

  private showUnits(open?: boolean): void {
    const isOpen = document.body.classList.toggle('rs-with-units', open);
    this.opener.setAttribute('aria-expanded', String(isOpen));
  }
}
