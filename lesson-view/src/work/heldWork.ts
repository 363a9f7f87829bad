/** Between one unit's records in a browser, and the sittings that a platform holds of it. */
import { givenBy } from '../description';
import { boxesIn, literal, withValue } from './answerCell';
import { asAttempt, attemptIn, ATTEMPTS, unitFolderOf, versionOf } from './folder';
import { mergedNotebook } from './merging';
import type { Notebook } from './notebook';
import { byKey, isAnswer, PUBLISHED, VERSION } from './notebook';
import { asStored, notesIn } from './notes';
import { ATTEMPT, notebookOf, recordOf } from './record';
import type { WorkRecord } from './record';
import type { Published, Records } from './records';
import type { Entry, Sitting, State } from './state';
import { blankSitting, hasWork } from './state';

function textOf(entry: Entry, stub: string): string {
  return typeof entry === 'string'
    ? entry
    : Object.entries(entry).reduce((text, [name, value]) => withValue(text, name, value), stub);
}

/** The answers alone, if they give the same cell again. */
function entryOf(source: string, stub: string): Entry {
  const boxes = [...(boxesIn(source) ?? [])].filter(([, box]) => box.value);
  const values = Object.fromEntries(boxes.map(([name, box]) => [name, box.value]));
  return textOf(values, stub) === source ? values : source;
}

export function sittingOf(notebook: Notebook, blank: Notebook): Sitting {
  const sitting = blankSitting(versionOf(notebook));
  const given = byKey(blank);
  const attempt = attemptIn(notebook.metadata[ATTEMPT]);
  const { changed, added } = recordOf(notebook, blank, () => false);
  for (const [key, { source, notes }] of changed) {
    const cell = given.get(key);
    const { verdict } = notesIn(notes);
    if (verdict && !attempt) {
      sitting.checks[key] = [verdict.of, verdict.judged.verdict];
    }
    // A retake's own wording is drawn again from its version.
    if (!cell || source === undefined || key === VERSION) {
      continue;
    } else if (cell.cell_type === 'code' && isAnswer(cell)) {
      sitting.answers[key] = entryOf(source, cell.source);
    } else if (cell.cell_type === 'code') {
      sitting.examples[key] = source;
    } else if (isAnswer(cell)) {
      sitting.writing[key] = source;
    }
  }
  for (const [after, { id, cell_type: type, source }] of added) {
    sitting.added[id] = { after, type, source };
  }
  if (attempt) {
    const { number, score, mastery, date } = attempt;
    sitting.attempt = { number, score, mastery, date };
  }
  return sitting;
}

export function notebookFrom(sitting: Sitting, blank: Notebook): Notebook {
  const { version, answers, writing, examples, checks, added, attempt } = sitting;
  const entries = new Map(Object.entries({ ...answers, ...writing, ...examples }));
  if (version !== PUBLISHED) {
    entries.set(VERSION, { [VERSION]: literal(version) });
  }
  const verdicts = new Map(Object.entries(checks));
  const record: WorkRecord = { edition: '', changed: [], added: [], metadata: {} };
  for (const [key, cell] of byKey(blank)) {
    const [entry, check] = [entries.get(key), verdicts.get(key)];
    const source = entry === undefined ? undefined : textOf(entry, cell.source);
    record.changed.push([key, { source, notes: check && briefly(...check) }]);
  }
  for (const [id, { after, type, source }] of Object.entries(added)) {
    record.added.push([after, { id, cell_type: type, source, metadata: {} }]);
  }
  const notebook = notebookOf(record, blank);
  return attempt ? asAttempt(notebook, { ...attempt, version }) : notebook;
}

/** A verdict without its words. Those of a typed answer come back as soon as Python has started. */
function briefly(of: number, verdict: string): object | undefined {
  const judged = { verdict, headline: 'You checked this earlier.', mistakes: [], answers: {} };
  return asStored({ verdict: { of, judged }, rivals: [] });
}

export class HeldWork {
  /** What the platform holds for questions that this package lacks. A later one may have them. */
  private spare: Sitting[] = [];

  constructor(
    private readonly records: Records,
    private readonly published: Published
  ) {}

  attemptPath(number: number): string {
    const unit = unitFolderOf(this.published.path);
    return `${unit}/${ATTEMPTS}/${unit}-attempt-${number}.ipynb`;
  }

  /** The attempts in their order, and then the open work if it is on none of their versions. */
  sittings(): Sitting[] {
    const all = this.records.paths().flatMap(path => {
      const sitting = sittingOf(this.read(path), this.published.notebook);
      return sitting.attempt || path === this.published.path ? [this.withSpare(sitting)] : [];
    });
    const attempts = all.filter(each => each.attempt);
    attempts.sort((one, other) => (one.attempt?.number ?? 0) - (other.attempt?.number ?? 0));
    const open = all.filter(each => !attempts.some(({ version }) => version === each.version));
    return [...attempts, ...open];
  }

  write(sitting: Sitting): void {
    const path = sitting.attempt ? this.attemptPath(sitting.attempt.number) : this.published.path;
    this.store(path, notebookFrom(sitting, this.published.notebook));
  }

  read(path: string): Notebook {
    return this.records.read(path, this.published).notebook;
  }

  store(path: string, notebook: Notebook): void {
    this.records.write(path, { notebook, edition: this.published.notebook });
  }

  remove(path: string): void {
    this.store(path, this.published.notebook);
  }

  /** Join the platform's state with this browser's work. `sent` is what this browser last sent. */
  takeIn(held: State, sent: State | null, browser: string): void {
    this.spare = held.sittings;
    const isBehind = Object.entries(held.saves).every(([id, n]) => n <= (sent?.saves[id] ?? 0));
    const own = this.sittings();
    if (isBehind && own.length) {
      return; // it holds nothing that this browser has not seen, so a commit may have been lost
    }
    for (const sitting of held.sittings.filter(each => each.attempt)) {
      const twin = own.find(each => each.attempt?.number === sitting.attempt?.number);
      if (twin?.version !== sitting.version || twin.attempt?.score !== sitting.attempt?.score) {
        this.write(sitting);
      }
    }
    const isOpen = (each: Sitting) => !each.attempt;
    const [ours, theirs] = [this.sittings().find(isOpen), held.sittings.find(isOpen)];
    const sat = this.sittings().filter(each => each.attempt);
    if (!theirs || sat.some(each => each.version === theirs.version)) {
      return;
    }
    if (ours?.version !== theirs.version) {
      return hasWork(theirs) || !ours || !hasWork(ours) ? this.write(theirs) : undefined;
    }
    // The other browser began from what this one last sent, unless that never arrived.
    const before = sent?.saves[browser] === held.saves[browser] && sent?.sittings.find(isOpen);
    const { notebook: blank, description, path } = this.published;
    const merged = mergedNotebook({
      into: this.read(path),
      from: notebookFrom(theirs, blank),
      base: before && before.version === theirs.version ? notebookFrom(before, blank) : undefined,
      winner: held.changed >= (sent?.changed ?? 0) ? 'from' : 'into',
      isGiven: givenBy(description)
    });
    this.store(path, merged);
  }

  private withSpare(sitting: Sitting): Sitting {
    const held = this.spare.find(each => each.version === sitting.version);
    const asked = byKey(this.published.notebook);
    const spare = <T>(entries: Record<string, T> = {}) =>
      Object.fromEntries(Object.entries(entries).filter(([key]) => !asked.has(key)));
    return {
      ...sitting,
      answers: { ...sitting.answers, ...spare(held?.answers) },
      writing: { ...sitting.writing, ...spare(held?.writing) }
    };
  }
}
