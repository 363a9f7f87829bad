/** The site's one script. It finds out which kind of page it is in. */
import { button, fill, h, link } from '../dom';
import type { Page } from '../page';
import { recall, remember } from '../remembered';
import { sittingsOf, stemOf, unitFolderOf } from '../work/folder';
import type { Notebook } from '../work/notebook';
import { notebookIn } from '../work/notebook';
import type { Published } from '../work/records';
import type { Course } from './course';
import { typedEarly } from './early';
import { Frame } from './frame';
import { openFrontPage } from './front';
import { Lesson } from './lesson';
import { reachableIfItScrolls } from '../parts/outputs';
import { openReviewPage } from './reviewPage';
import { addressOf, ownLesson, root } from './site';
import { SiteCourse } from './siteCourse';
import { switchTheme } from './theme';

const asked = new URLSearchParams(location.search);

async function openLesson(
  course: SiteCourse,
  published: Published,
  place: HTMLElement
): Promise<void> {
  const unit = unitFolderOf(published.path);
  const named = asked.get('notebook');
  const path = named ? `${unit}/${named}.ipynb` : published.path;
  const isThere = () => path === published.path || !!course.records.record(path);
  course.judge.python.start();
  if (!isThere()) {
    await course.isWhole;
  }
  let page = (): Page | undefined => undefined;
  const lesson = new Lesson(
    course,
    published,
    path,
    place,
    new Frame(course, published, () => page())
  );
  page = () => lesson.page;
  const waiting = h('div', { class: 'rs-part' });
  if (!isThere()) {
    place.before(waiting);
    fill(waiting, h('h1', {}, stemOf(path)));
    await makeRetake(course, lesson, waiting);
  }
  if (isThere()) {
    waiting.remove();
    const carryOver = typedEarly();
    await lesson.draw();
    carryOver();
    document.documentElement.classList.remove('rs-other-notebook');
    showSection();
    if (!lesson.isReadOnly) {
      remember('place', '', path);
    }
    await lesson.start().catch(console.warn); // the page has said why Python failed
  }
}

/** A retake is drawn when it is first opened, since that takes the whole library. */
async function makeRetake(course: Course, lesson: Lesson, said: HTMLElement): Promise<void> {
  const unit = unitFolderOf(lesson.path);
  const { attempts, retake } = await sittingsOf(course.records, unit);
  const number = /-retake-(\d+)\.ipynb$/.exec(lesson.path)?.[1];
  if (!number || !retake) {
    const own = link(addressOf(`${unit}/${unit}.ipynb`), {}, 'Open the unit');
    said.append(
      h(
        'p',
        {},
        'This browser has no such notebook. If it is on another device, choose “Save all my work” there, and “Open saved work” here. ',
        own
      )
    );
    return;
  }
  if (retake.isBegun) {
    return location.replace(addressOf(retake.path) ?? root);
  }
  said.append(
    h('p', { class: 'rs-waiting', role: 'status' }, 'Drawing your retake, on new numbers…')
  );
  const details = { attempts: attempts.map(each => each.attempt), number: Number(number) };
  const notebook = notebookIn(await lesson.engine.ask<Notebook>('retake', details));
  // Another tab may have drawn it meanwhile.
  if (notebook && !course.records.record(lesson.path)) {
    await course.records.writeNotebook(lesson.path, notebook);
  }
  course.changed();
}

/** The forms have moved the heading that the address names. */
function showSection(): void {
  const [arrival] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  if (location.hash && arrival?.type === 'navigate') {
    document.querySelector(':target')?.scrollIntoView();
  }
}

/** The released site opened every notebook at lab/index.html?path=... */
function followBookmark(): void {
  const path = asked.get('path') ?? recall<string>('place', '') ?? '';
  const address = addressOf(path.replace(/^\/+/, ''));
  location.replace(address ? address + location.hash : `${root}index.html`);
}

const course = new SiteCourse();
const cells = document.querySelector<HTMLElement>('.rs-cells');
if (document.body.dataset.page === 'bookmark' || asked.has('path')) {
  followBookmark();
} else if (ownLesson && cells) {
  openLesson(course, ownLesson, cells).catch((problem: Error) => {
    course.notices.warn('page', `${problem.message} Reload the page to try again.`);
  });
} else {
  document.querySelector('.rs-top .rs-state')?.append(button('Light or dark', switchTheme));
  document.querySelectorAll<HTMLElement>('.rs-scrolling').forEach(reachableIfItScrolls);
  if (document.body.dataset.page === 'front') {
    openFrontPage(course);
  } else if (document.body.dataset.page === 'review') {
    openReviewPage(course).catch((problem: Error) => course.notices.warn('page', problem.message));
  }
}
