/** The site's one script. It finds out which kind of page it is in. */
import { button, fill, h, link } from '../dom';
import { recall } from '../remembered';
import { sittingsOf, stemOf, unitFolderOf } from '../work/folder';
import type { Notebook } from '../work/notebook';
import { notebookIn } from '../work/notebook';
import type { Published } from '../work/records';
import { Course } from './course';
import { switchTheme } from './frame';
import { openFrontPage } from './front';
import { Lesson } from './lesson';
import { reachableIfItScrolls } from '../parts/outputs';
import { addressOf, ownLesson, root } from './site';

const asked = new URLSearchParams(location.search);

/** Whatever was typed into the page's own forms before this script came is given to the real ones. */
function typedEarly(): () => void {
  type Box = HTMLInputElement | HTMLTextAreaElement;
  const boxes = () => [...document.querySelectorAll<Box>('.rs-cells [name]')];
  const isTicked = (box: Box) => box instanceof HTMLInputElement && box.checked;
  const isText = (box: Box) => !['radio', 'checkbox'].includes(box.type);
  const filled = boxes().filter(box =>
    isText(box) ? box.value !== box.defaultValue : isTicked(box)
  );
  const focused = boxes().find(box => box === document.activeElement);
  const twinOf = (old: Box) =>
    boxes().find(box => box.name === old.name && (isText(old) || box.value === old.value));
  return () => {
    for (const old of filled) {
      const box = twinOf(old);
      if (box && isText(box)) {
        box.value = old.value;
        box.dispatchEvent(new Event('input', { bubbles: true }));
        box.dispatchEvent(new Event('change', { bubbles: true }));
      } else if (box && !isTicked(box)) {
        box.click();
      }
    }
    if (focused) {
      twinOf(focused)?.focus({ preventScroll: true });
    }
  };
}

async function openLesson(course: Course, published: Published, place: HTMLElement): Promise<void> {
  const unit = unitFolderOf(published.path);
  const named = asked.get('notebook');
  const path = named ? `${unit}/${named}.ipynb` : published.path;
  const isThere = () => path === published.path || !!course.records.record(path);
  course.judge.python.start();
  if (!isThere()) {
    await course.isWhole;
  }
  const lesson = new Lesson(course, published, path, place);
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

const course = new Course();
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
  }
}
