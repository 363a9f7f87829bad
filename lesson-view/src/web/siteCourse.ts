/** The course on the site, where the browser alone holds the work. */
import { recall, remember } from '../remembered';
import { Reviews } from '../reviews';
import { nameOfFile } from '../work/folder';
import { addTo } from '../work/review';
import { takeIn } from '../work/takingIn';
import { Course } from './course';
import { takeInReleasedWork } from './released';
import { pageOf, root, site } from './site';
import { BrowserTexts } from './storage';

const IN_THIS_BROWSER =
  'Your work lives in this browser. A private window forgets it, and so does clearing the ' +
  'browser’s data. To keep a copy, choose “Save all my work” under Units.';
export const NOT_KEPT =
  'This browser will not keep your work, or has no room for it. Choose “Save all my work” under ' +
  'Units before you close this tab.';

export class SiteCourse extends Course {
  readonly reviews = new Reviews(tries => addTo(this.records, tries), site.index);

  constructor() {
    const texts = new BrowserTexts(() => localStorage, true);
    super({ scope: root, texts, keepsFiles: true, keepsEditions: true });
    this.reviews.refresh();
    this.onChange(() => this.reviews.refresh());
    // A tab that was left open overnight has other skills due.
    document.addEventListener('visibilitychange', () => this.reviews.refresh());
    this.warnBeforeLosing();
    this.isWhole = this.takeInEarlierWork();
  }

  tellWhereWorkLives(): void {
    if (!this.texts.keeps || this.texts.holdsWork) {
      this.notices.warn('storage', NOT_KEPT);
    } else if (!recall('told', '')) {
      this.notices.tell('where', [IN_THIS_BROWSER], () => {
        remember('told', '', true);
        // Asks the browser not to clear the work when its disk is full.
        navigator.storage?.persist?.().catch(console.warn);
      });
    }
  }

  protected onFileRefused(): void {
    this.notices.warn('storage', NOT_KEPT);
  }

  private warnBeforeLosing(): void {
    let isStaying = false; // the tab keeps the work from one page of the site to the next
    document.addEventListener('click', event => {
      isStaying = !!(event.target as Element).closest('a')?.href.startsWith(root);
    });
    window.addEventListener('beforeunload', event => {
      if (this.texts.holdsWork && !isStaying && this.saved !== this.summary()) {
        event.preventDefault();
      }
    });
  }

  private async takeInEarlierWork(): Promise<void> {
    try {
      const taken = await takeInReleasedWork(this.records, this.texts);
      const hasAdopted = await this.adoptNotebooks();
      const lines = [...(taken?.failed ?? []), ...(taken?.said ?? [])];
      if (lines.length) {
        this.notices.tell('earlier', lines);
      }
      if (taken || hasAdopted) {
        this.changed();
      }
    } catch (problem) {
      const why = problem instanceof Error ? problem.message : String(problem);
      this.notices.warn(
        'earlier',
        `Your earlier work is kept, but could not be opened. Reload the page. (${why})`
      );
    }
  }

  /** A notebook came as a plain file if the site lacked its unit. That unit may be here by now. */
  private async adoptNotebooks(): Promise<boolean> {
    let hasAdopted = false;
    for (const path of (await this.files.keys()).filter(
      each => each.endsWith('.ipynb') && pageOf(each)
    )) {
      const content = await this.files.get(path);
      const { opened, toTryAgain } = await takeIn(new Map([[path, content]]), this.records);
      if (!toTryAgain.length && opened.length && !opened.includes(nameOfFile(path))) {
        await this.files.delete(path);
        hasAdopted = true;
      }
    }
    return hasAdopted;
  }
}
