/** The front page: its puzzle, each unit's progress, and where the learner left off. */
import type { Explorer } from '../description';
import { titleOf } from '../description';
import { fill } from '../dom';
import { explorer } from '../parts/explorer';
import { whatIsDue } from '../parts/review';
import { progressOf } from '../parts/sidePanel';
import { recall } from '../remembered';
import { unitFolderOf } from '../work/folder';
import { addressOf, site, told } from './site';
import type { SiteCourse } from './siteCourse';

export function openFrontPage(course: SiteCourse): void {
  const puzzle = told<Explorer>('rs-puzzle');
  document.querySelector('.rs-puzzle .rs-explorer')?.replaceWith(puzzle ? explorer(puzzle) : '');
  document.querySelector('.rs-your-work')?.append(course.allWork());
  document.querySelector('main')?.prepend(course.notices.node);
  course.reviews.onChange(() => {
    const [card, words] = ['due', 'due-words'].map(id => document.getElementById(id));
    const said = whatIsDue(course.reviews);
    words?.replaceChildren(said);
    card?.toggleAttribute('hidden', !said);
  });
  course.onProgress(() => {
    const standings = course.progress.standings();
    document.querySelectorAll<HTMLAnchorElement>('a[data-unit]').forEach(link => {
      const n = standings.findIndex(each => each.unit === link.dataset.unit);
      const [standing, place] = [standings[n], link.querySelector('.rs-progress')];
      link.href = addressOf(standing?.path ?? '') ?? link.href;
      if (place) {
        fill(place, ...progressOf(standing, site.index.units[n]?.minutes ?? 0));
      }
    });
    leadToWhereTheyLeftOff();
  });
  void course.isWhole.then(() => course.progress.refresh());
}

function leadToWhereTheyLeftOff(): void {
  const path = recall<string>('place', '') ?? '';
  const listed = site.index.units.find(each => each.unit === unitFolderOf(path));
  const [start, words] = ['start', 'place'].map(id => document.getElementById(id));
  const address = addressOf(path);
  if (listed && address && words) {
    start?.setAttribute('href', address);
    fill(words, `You left off in “${titleOf(listed)}”.`);
  }
}
