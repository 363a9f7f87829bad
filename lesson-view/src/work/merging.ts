/**
 * Joining two copies of a learner's notebook, box by box.
 *
 * Two tabs began from one `base`, so a change in either is taken. Two devices have no base, so an
 * answer is taken over a blank. Where both have their own answer, the loser is kept as a rival.
 */
import { boxesIn, isBlank, isWritingStub, withLine } from './answerCell';
import type { CellData, IsGiven, Notebook } from './notebook';
import { byKey, isAdded, isAnswer, isOwn, same } from './notebook';
import type { Notes, Rival } from './notes';
import { asStored, NOTES, notesIn } from './notes';

interface Text {
  source: string;
  rivals: Rival[];
}

export interface Merging {
  /** The copy that gives the result its cells and metadata. */
  into: Notebook;
  from: Notebook;
  base?: Notebook;
  /** Whose answer stands in a conflict. */
  winner: 'into' | 'from';
  isGiven: IsGiven;
}

export function mergedNotebook({ into, from, base, winner, isGiven }: Merging): Notebook {
  const [ours, theirs] = [byKey(into), byKey(from)];
  const before = base ? byKey(base) : new Map<string, CellData>();
  const isUnchanged = (key: string, cell: CellData) => before.get(key)?.source === cell.source;
  const merged = new Map<string, CellData>();
  for (const [key, cell] of ours) {
    const other = theirs.get(key);
    if (other) {
      const [first, second] = winner === 'into' ? [cell, other] : [other, cell];
      const content = mergedCell(before.get(key), first, second, isGiven);
      const isInAnotherEdition = !base && !isOwn(cell, isGiven) && !isOwn(other, isGiven);
      merged.set(
        key,
        withContent(cell, isInAnotherEdition ? { ...content, source: cell.source } : content)
      );
    } else if (!isUnchanged(key, cell)) {
      merged.set(key, cell); // or else the other copy has deleted it
    }
  }
  const cells = [...merged.values()];
  let place = 0;
  for (const [key, cell] of theirs) {
    const known = merged.get(key);
    if (known) {
      place = cells.indexOf(known) + 1;
    } else if (base ? !isUnchanged(key, cell) : isAdded(cell, from, isGiven)) {
      cells.splice(place++, 0, cell);
    }
  }
  return { cells, metadata: into.metadata };
}

type Content = Pick<CellData, 'source' | 'attachments'> & { notes: Notes };

function withContent(cell: CellData, { source, notes, attachments }: Content): CellData {
  const metadata = { ...cell.metadata, [NOTES]: asStored(notes) };
  if (!metadata[NOTES]) {
    delete metadata[NOTES];
  }
  return { ...cell, source, metadata, ...(attachments ? { attachments } : {}) };
}

/** `first` wins a conflict. */
function mergedCell(
  base: CellData | undefined,
  first: CellData,
  second: CellData,
  isGiven: IsGiven
): Content {
  const { source, rivals } = mergedText(base?.source, first, second, isGiven);
  const [before, one, other] = [base, first, second].map(cell =>
    notesIn(cell?.metadata[NOTES])
  ) as [Notes, Notes, Notes];
  const has = (list: Rival[], rival: Rival) => list.some(each => same(each, rival));
  const isDismissed = (rival: Rival) =>
    has(before.rivals, rival) && !(has(one.rivals, rival) && has(other.rivals, rival));
  const kept = [...one.rivals, ...other.rivals].filter(rival => !isDismissed(rival));
  const all = [...kept, ...rivals].filter(
    (rival, place, list) => !has(list.slice(0, place), rival) && !isInUse(rival, source)
  );
  const verdicts = [
    first.source === source ? one.verdict : undefined,
    second.source === source ? other.verdict : undefined
  ];
  const isStale = base && same(one.verdict, before.verdict) && second.source === source;
  const verdict = isStale ? verdicts[1] : (verdicts[0] ?? verdicts[1]);
  const pictures = { ...(second.attachments as object), ...(first.attachments as object) };
  const attachments = Object.keys(pictures).length ? pictures : undefined;
  return { source, notes: { verdict, rivals: all }, attachments };
}

/** Whether a rival says what the cell says, and so is no rival any more. */
export function isInUse({ name, text }: Rival, source: string): boolean {
  if (!name) {
    return text === source;
  }
  const value = boxesIn(source)?.get(name)?.value;
  return value !== undefined && value === boxesIn(text)?.get(name)?.value;
}

function mergedText(
  base: string | undefined,
  first: CellData,
  second: CellData,
  isGiven: IsGiven
): Text {
  const [one, other] = [first.source, second.source];
  if (other === one || other === base) {
    return { source: one, rivals: [] };
  }
  if (one === base) {
    return { source: other, rivals: [] };
  }
  const isCode = first.cell_type === 'code';
  const isEmpty = (cell: CellData) =>
    !isOwn(cell, isGiven) ||
    (isCode ? !!boxesIn(cell.source) && isBlank(cell.source) : isWritingStub(cell.source));
  if (isEmpty(first) || isEmpty(second)) {
    return { source: isEmpty(second) ? one : other, rivals: [] };
  }
  if (!isCode && isAnswer(first)) {
    return joinedWriting(one, other);
  }
  const byBoxes = isCode && isAnswer(first) && mergedBoxes(base ?? '', one, other);
  return byBoxes || { source: one, rivals: [{ text: other }] };
}

function mergedBoxes(base: string, one: string, other: string): Text | null {
  const [before, ours, theirs] = [base, one, other].map(boxesIn);
  if (!ours || !theirs) {
    return null;
  }
  const merged: Text = { source: one, rivals: [] };
  for (const [name, box] of theirs) {
    const [own, earlier] = [ours.get(name)?.value ?? '', before?.get(name)?.value ?? ''];
    if (box.value === own || box.value === earlier) {
      continue;
    }
    if (own === earlier || !own) {
      merged.source = withLine(merged.source, name, box.line);
    } else if (box.value) {
      merged.rivals.push({ name, text: box.line });
    }
  }
  return merged;
}

/** Neither piece of writing is thrown away. The learner is asked to read the two together. */
function joinedWriting(one: string, other: string): Text {
  if (one.includes(other) || other.includes(one)) {
    return { source: one.includes(other) ? one : other, rivals: [] };
  }
  const paragraphs = new Set(one.split('\n\n'));
  const added = other.split('\n\n').filter(paragraph => !paragraphs.has(paragraph));
  return { source: [one, ...added].join('\n\n'), rivals: added.length ? [{ text: '' }] : [] };
}

export function rivalsIn({ cells }: Notebook): number {
  return cells.reduce((sum, cell) => sum + notesIn(cell.metadata[NOTES]).rivals.length, 0);
}
