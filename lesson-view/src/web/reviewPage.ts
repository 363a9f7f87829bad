/** The site's page of today's review, and of mastery by skill. */
import { ReviewPanel } from '../parts/review';
import { PageEngine } from './engine';
import { mainNotebookOf, publishedFor, site } from './site';
import type { SiteCourse } from './siteCourse';

export async function openReviewPage(course: SiteCourse): Promise<void> {
  document.querySelector('.rs-top .rs-state')?.prepend(course.notices.status);
  document.querySelector('main')?.prepend(course.notices.node);
  // The library works in some notebook's folder, though a problem needs nothing of it.
  const published = await publishedFor(mainNotebookOf(site.index.units[0]?.unit ?? '') ?? '');
  if (published) {
    const { reviews } = course;
    const host = { engine: PageEngine.beside(course, published), reviews };
    document
      .querySelector('.rs-reviewing')
      ?.append(new ReviewPanel(host, reviews, site.index).node);
  }
}
