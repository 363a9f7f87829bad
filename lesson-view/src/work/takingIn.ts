/**
 * Bringing work from elsewhere into a browser's folder. Nothing that is there already is lost.
 * On a disk, `ratestd_helpers/study/saved_work.py` does the same.
 */
import type { Attempt, WritableFolder } from './folder';
import {
  asAttempt,
  attemptIn,
  ATTEMPTS,
  nameOfFile,
  nextFree,
  notebooksIn,
  parentOf,
  stemOf,
  unitFolderOf,
  versionOf
} from './folder';
import { mergedNotebook, rivalsIn } from './merging';
import type { IsGiven, Notebook } from './notebook';
import { byKey, isAnswer, isOwn, notebookIn, PRINTED, same, VERSION } from './notebook';
import { answered, ATTEMPT } from './record';
import { addTo, REVIEW, triesIn } from './review';
import type { Files } from './zip';
import { jsonIn, SAVE_AGAIN } from './zip';

export interface Taken {
  /** The names of the notebooks and other files that came in. */
  opened: string[];
  /** What the learner has to know of a conflict. */
  said: string[];
  failed: string[];
  /** The paths that are whole, but failed for a cause that may pass. */
  toTryAgain: string[];
}

export async function takeIn(files: Files, folder: WritableFolder): Promise<Taken> {
  const taken: Taken = { opened: [], said: [], failed: [], toTryAgain: [] };
  const paths = [...files.keys()].sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  for (const path of paths) {
    const content = files.get(path);
    const notebook = path.endsWith('.ipynb') ? notebookIn(jsonIn(content ?? null)) : undefined;
    if (!content || (notebook === null && !isEmptyNotebook(content))) {
      taken.failed.push(`\`${path}\` is damaged, and could not be opened. ${SAVE_AGAIN}`);
      continue;
    }
    try {
      const isGiven = notebook && (await folder.givenIn(path, notebook));
      const attempt = isGiven && attemptIn(notebook.metadata[ATTEMPT]);
      const tries = path === REVIEW && triesIn(content);
      if (tries && (await addTo(folder, tries))) {
        taken.opened.push('your reviews');
      } else if (path === REVIEW) {
        throw new Error('It is damaged, or from a later ratestd.');
      } else if (attempt) {
        await takeAttempt(path, notebook, attempt, folder, taken);
      } else if (isGiven) {
        await takeNotebook(path, notebook, isGiven, folder, taken);
      } else {
        await takeFile(path, content, folder, taken);
      }
    } catch (problem) {
      const why = problem instanceof Error ? problem.message : String(problem);
      taken.failed.push(`\`${path}\` could not be opened. ${why}`);
      taken.toTryAgain.push(path);
    }
  }
  return taken;
}

/** In words, for the learner. */
export function report({ opened, said, failed }: Taken): string[] {
  const names = [...new Set(opened)];
  const nothing = failed.length ? [] : ['That file holds no answers.'];
  return [
    ...(names.length ? [`Opened your work on ${names.join(', ')}.`] : nothing),
    ...failed,
    ...said
  ];
}

function isEmptyNotebook(content: Uint8Array): boolean {
  return same((jsonIn(content) as { cells?: unknown } | null | undefined)?.cells, []);
}

/** Two devices may each have a first attempt, and even two on one version. */
async function takeAttempt(
  path: string,
  notebook: Notebook,
  attempt: Attempt,
  folder: WritableFolder,
  taken: Taken
): Promise<void> {
  const unit = unitFolderOf(path);
  const place = `${unit}/${ATTEMPTS}`;
  const isGiven = (await folder.givenIn(path, notebook)) ?? (() => false);
  const answers = ({ cells }: Notebook) =>
    cells.filter(cell => isAnswer(cell) && isOwn(cell, isGiven)).map(cell => cell.source.trim());
  const onItsVersion = (await notebooksIn(folder, place)).filter(
    ([, each]) => attemptIn(each.metadata[ATTEMPT])?.version === attempt.version
  );
  taken.opened.push(unit);
  if (onItsVersion.some(([, each]) => same(answers(each), answers(notebook)))) {
    return;
  }
  const free = nextFree(await folder.notebooks(place), `${place}/${unit}-attempt`);
  await folder.writeNotebook(free.path, asAttempt(notebook, { ...attempt, number: free.number }));
  if (onItsVersion.length) {
    taken.said.push(
      `${unit} had another attempt on version ${attempt.version} here. Both are kept, and the one ` +
        `that you opened is attempt ${free.number}.`
    );
  }
}

async function takeNotebook(
  path: string,
  notebook: Notebook,
  isGiven: IsGiven,
  folder: WritableFolder,
  taken: Taken
): Promise<void> {
  const isRetake = /-retake-\d+\.ipynb$/.test(path);
  const family = isRetake ? path.replace(/-\d+\.ipynb$/, '') : path.replace(/\.ipynb$/, '');
  const isOfFamily = (each: string) =>
    each === path ||
    (each.startsWith(family) && /^(-\d+)?\.ipynb$/.test(each.slice(family.length)));
  const copies = (await notebooksIn(folder, parentOf(path))).filter(([each]) => isOfFamily(each));
  copies.sort(([one], [other]) => Number(other === path) - Number(one === path));
  taken.opened.push(stemOf(path));

  // Answers on other numbers, or to other questions, are never mixed.
  for (const [place, here] of copies) {
    const merged = isOnSameNumbers(here, notebook) && joined(here, notebook, isGiven);
    if (merged) {
      await folder.writeNotebook(place, merged);
      return tellOfRivals(place, merged, taken);
    }
  }
  const here = copies.find(([each]) => each === path)?.[1];
  const paths = await folder.notebooks(parentOf(path));
  if (here ? !hasWork(here, isGiven) : !paths.includes(path)) {
    await folder.writeNotebook(path, notebook);
    return tellOfRivals(path, notebook, taken);
  }
  if (hasWork(notebook, isGiven) || !here) {
    const free = nextFree(paths, family, isRetake ? 1 : 2).path;
    await folder.writeNotebook(free, notebook);
    taken.said.push(
      `${stemOf(path)} is on other numbers or questions here, so the two were not joined. The one ` +
        `that you opened is kept as ${stemOf(free)}, and is listed at the top of that unit.`
    );
  }
}

function isOnSameNumbers(one: Notebook, other: Notebook): boolean {
  const [first, second] = [one, other].map(each =>
    versionOf(each).toLowerCase().replace(/\s/g, '')
  );
  return first === second;
}

/** Null if each copy has answers to questions that the other lacks. The opened copy's answers win. */
function joined(here: Notebook, opened: Notebook, isGiven: IsGiven): Notebook | null {
  const holds = (one: Notebook, other: Notebook) => {
    const keys = byKey(one);
    return answered(other, isGiven).every(key => keys.has(key));
  };
  const keys = byKey(here);
  const asksMore = [...byKey(opened)].some(([key, cell]) => isAnswer(cell) && !keys.has(key));
  if (asksMore && holds(opened, here)) {
    return mergedNotebook({ into: opened, from: here, winner: 'into', isGiven });
  }
  return holds(here, opened)
    ? mergedNotebook({ into: here, from: opened, winner: 'from', isGiven })
    : null;
}

/** A test's version and a retake's wording are no work. */
function hasWork(notebook: Notebook, isGiven: IsGiven): boolean {
  const others = notebook.cells.filter(cell => !isAnswer(cell) && isOwn(cell, isGiven));
  const hasAdded = others.some(cell => !PRINTED.test(cell.source));
  const hasRivals = rivalsIn(notebook) > 0;
  return hasAdded || hasRivals || answered(notebook, isGiven).some(key => key !== VERSION);
}

function tellOfRivals(path: string, notebook: Notebook, taken: Taken): void {
  const count = rivalsIn(notebook);
  if (count) {
    const what = count === 1 ? 'one answer differs' : `${count} answers differ`;
    taken.said.push(
      `In ${stemOf(path)}, ${what} between the two copies. Both answers are kept, and the ` +
        'conflict is shown beside its question for you to choose.'
    );
  }
}

async function takeFile(
  path: string,
  content: Uint8Array,
  folder: WritableFolder,
  taken: Taken
): Promise<void> {
  for (let number = 1; ; number++) {
    const place = number === 1 ? path : path.replace(/(\.[^./]*)?$/, `-${number}$1`);
    const here = await folder.readFile(place);
    if (here && (here.length !== content.length || here.some((byte, n) => byte !== content[n]))) {
      continue;
    }
    if (!here) {
      await folder.writeFile(place, content);
    }
    if (!here && place !== path) {
      taken.said.push(`Another \`${path}\` is here already, so this one is kept as \`${place}\`.`);
    }
    taken.opened.push(nameOfFile(path));
    return;
  }
}
