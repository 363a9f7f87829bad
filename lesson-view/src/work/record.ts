/** A learner's work as a small record: only what differs from the edition that they were given. */
import type { CellData, IsGiven, Json, Notebook } from './notebook';
import { asJson, byKey, checksum, grading, isAdded, isAnswer, isOwn, same } from './notebook';
import { NOTES } from './notes';

export const ATTEMPT = 'ratestd_attempt';

interface Change {
  source?: string;
  notes?: unknown;
  attachments?: unknown;
}

export interface WorkRecord {
  /** The name of the blank notebook that these changes were made to. */
  edition: string;
  /** By each cell's key. */
  changed: [string, Change][];
  /** The learner's own cells, each with the key of the cell that it follows. */
  added: [string | null, CellData][];
  metadata: Json;
  /** An instructor posted this very edition, so the work never moves into the site's. */
  isPosted?: boolean;
}

export function nameOf(edition: Notebook): string {
  return checksum(JSON.stringify(edition)).toString(16);
}

export function withoutOutputs({
  id,
  cell_type,
  source,
  metadata,
  attachments
}: CellData): CellData {
  return { id, cell_type, source, metadata, ...(attachments ? { attachments } : {}) };
}

/** The learner's part of a notebook. Text that was given in another edition is not theirs. */
export function recordOf(notebook: Notebook, edition: Notebook, isGiven: IsGiven): WorkRecord {
  const given = byKey(edition);
  const record: WorkRecord = { edition: nameOf(edition), changed: [], added: [], metadata: {} };
  let previous: string | null = null;
  for (const [key, cell] of byKey(notebook)) {
    const original = given.get(key);
    const isTheirs = isOwn(cell, isGiven) || !cell.source.trim();
    if (!original && !isTheirs && !isAdded(cell, notebook, isGiven)) {
      continue;
    }
    if (original) {
      const change: Change = {
        source: isTheirs && cell.source !== original.source ? cell.source : undefined,
        notes: cell.metadata[NOTES],
        attachments: same(cell.attachments, original.attachments) ? undefined : cell.attachments
      };
      if (!same(change, {})) {
        record.changed.push([key, change]);
      }
    } else {
      record.added.push([previous, withoutOutputs(cell)]);
    }
    previous = key;
  }
  for (const [name, value] of Object.entries(notebook.metadata)) {
    // An instructor's rules and questions come from the edition alone.
    if (name === ATTEMPT || !(name.startsWith('ratestd') || name in edition.metadata)) {
      record.metadata[name] = value;
    }
  }
  return record;
}

export function notebookOf(record: WorkRecord, edition: Notebook): Notebook {
  const changes = new Map(record.changed);
  const found = new Map<string | null, CellData>();
  for (const [key, cell] of byKey(edition)) {
    const { source = cell.source, notes, attachments } = changes.get(key) ?? {};
    const metadata = notes ? { ...cell.metadata, [NOTES]: notes } : cell.metadata;
    found.set(key, { ...cell, source, metadata, ...(attachments ? { attachments } : {}) });
  }
  const cells = [...found.values()];
  for (const [after, cell] of record.added) {
    const previous = found.get(after);
    const place = previous ? cells.indexOf(previous) + 1 : after === null ? 0 : cells.length;
    cells.splice(place, 0, cell);
    found.set(found.has(grading(cell).grade_id ?? cell.id) ? cell.id : keyOf(cell), cell);
  }
  return { cells, metadata: { ...edition.metadata, ...record.metadata } };
}

function keyOf(cell: CellData): string {
  return grading(cell).grade_id ?? cell.id;
}

export function isEmpty({ changed, added, metadata, isPosted }: WorkRecord): boolean {
  return !isPosted && !changed.length && !added.length && !(ATTEMPT in metadata);
}

export function isRecord(value: unknown): value is WorkRecord {
  const { edition, changed, added, metadata } = asJson(value);
  const arePairs = (list: unknown) =>
    Array.isArray(list) && list.every(pair => Array.isArray(pair) && pair[1] === asJson(pair[1]));
  return typeof edition === 'string' && arePairs(changed) && arePairs(added) && !!metadata;
}

/** The keys of the questions that the learner has answered. */
export function answered(notebook: Notebook, isGiven: IsGiven): string[] {
  const cells = notebook.cells.filter(cell => isAnswer(cell) && isOwn(cell, isGiven));
  return cells.map(keyOf);
}

/**
 * The edition that a notebook is to go on in: today's, unless that has lost a question which the
 * learner answered. An attempt stays on just the questions that it was marked on, and so does work
 * that was begun on a release with `retired` questions.
 */
export function editionFor(
  notebook: Notebook,
  today: Notebook,
  isGiven: IsGiven,
  retired: string[] = []
): Notebook {
  const current = byKey(today);
  const own = answered(notebook, isGiven);
  const released = own.length ? retired.filter(key => byKey(notebook).has(key)) : [];
  const asked = ({ cells }: Notebook) => cells.filter(isAnswer).map(keyOf);
  const fits =
    ATTEMPT in notebook.metadata
      ? same(asked(notebook), asked(today))
      : [...own, ...released].every(key => current.has(key));
  if (fits) {
    return today;
  }
  const cells = [...byKey(notebook)].flatMap(([key, cell]) => {
    const metadata = { ...cell.metadata };
    delete metadata[NOTES];
    const given = { ...withoutOutputs(cell), metadata };
    if (!isOwn(cell, isGiven) && cell.source.trim()) {
      return [given];
    }
    const blank = current.get(key)?.source ?? (isAnswer(cell) ? '' : undefined);
    return blank === undefined ? [] : [{ ...given, source: blank }];
  });
  const metadata = { ...notebook.metadata };
  delete metadata[ATTEMPT];
  return { cells, metadata };
}
