/** What each cell of an open notebook is, by the description of its unit. */
import type { GivenCell, Question, Unit } from './description';
import { entry } from './description';
import type { Cell } from './host';
import { PRINTED, VERSION } from './work/notebook';

export interface Given extends GivenCell {
  cell: Cell;
  /** Whether its text is the installed unit's. */
  isOwn: boolean;
  /** Whether an instructor added it, and the release step described it. */
  isAdded: boolean;
}

export interface Asked {
  id: string;
  question: Question;
  answer: Cell;
  check: Cell;
  /** The text cell that puts the question. */
  text?: Cell;
  /** Whether its key is in the notebook's own code, which must run before it can be judged. */
  isAdded: boolean;
}

export interface Outline {
  given: Given[];
  asked: Asked[];
  written: { id: string; cell: Cell }[];
  version?: Cell;
}

export function hasTag(cell: Cell, tag: string): boolean {
  const tags: unknown = cell.getMetadata('tags');
  return Array.isArray(tags) && tags.includes(tag);
}

export function grading(cell: Cell): { grade_id?: string; solution?: boolean; points?: number } {
  return (cell.getMetadata('nbgrader') as object | undefined) ?? {};
}

/** Some editors strip nbgrader's metadata, and the course's cells have their grade id as their id. */
function gradeId(cell: Cell): string {
  return grading(cell).grade_id ?? cell.id;
}

export function outline(cells: readonly Cell[], unit: Unit): Outline {
  const { installed, added } = unit;
  const found: Outline = { given: [], asked: [], written: [] };
  const writtenIds = [...installed.written, ...added.written];
  for (const cell of cells) {
    const [id, source] = [gradeId(cell), cell.getSource().trim()];
    if (cell.type !== 'code') {
      if (cell.type === 'markdown' && (grading(cell).solution || writtenIds.includes(id))) {
        found.written.push({ id, cell });
      }
    } else if (id === VERSION) {
      found.version ??= cell;
    } else if (!grading(cell).solution) {
      const own = entry(installed.cells, source);
      const given = own ?? entry(added.cells, source) ?? changedCell(source, unit);
      const asked = given?.question ? askedBy(cell, given.question, !own, cells, unit) : null;
      const isRepeat = found.asked.some(each => each.id === asked?.id);
      if (asked && !isRepeat) {
        found.asked.push(asked);
      }
      if (given && (given.role !== 'check' || (asked && !isRepeat))) {
        const isAdded = !own && !!entry(added.cells, source) && given.role !== 'score';
        found.given.push({ ...given, cell, isOwn: !!own, isAdded });
      }
    }
  }
  return found;
}

/** A check or a score that someone has touched is still drawn as one. Its text is never run. */
function changedCell(source: string, unit: Unit): GivenCell | undefined {
  const question = /^rs\.check\(["'](\w+)["']\)$/m.exec(source)?.[1];
  if (question && entry(unit.installed.questions, question) && source.split('\n').length <= 2) {
    return { role: 'check', question };
  }
  return /^rs\.score\([\w= ]*\)$/.test(source) ? { role: 'score' } : undefined;
}

function askedBy(
  check: Cell,
  id: string,
  isForeign: boolean,
  cells: readonly Cell[],
  unit: Unit
): Asked | null {
  const added = isForeign ? entry(unit.added.questions, id) : undefined;
  const question = added ?? entry(unit.installed.questions, id);
  const answer = cells.find(cell => cell.type === 'code' && gradeId(cell) === question?.cell);
  if (!question || !answer) {
    return null;
  }
  const before = cells.slice(0, cells.indexOf(answer)).at(-1);
  const text = before?.type === 'markdown' ? before : undefined;
  // An earlier edition, or an instructor, may have given it another number.
  const label = /^#+ +(Question \w+)/m.exec(text?.getSource() ?? '')?.[1] ?? question.label;
  const asked = { id, question: { ...question, label }, answer, check, text, isAdded: !!added };
  return added || !printedFor(cells) ? asked : asPrinted(asked);
}

/** The retake whose questions these cells print. */
export function printedFor(cells: readonly Cell[]): string | undefined {
  const text = cells.flatMap(cell => (cell.type === 'markdown' ? [cell.getSource()] : []));
  return PRINTED.exec(text.join(''))?.[1];
}

/** A retake's options are in its text alone. Where they cannot be read, letters stand for them. */
function asPrinted(asked: Asked): Asked {
  const printed = listedIn(asked)?.options;
  const answers = asked.question.answers.map(each =>
    each.field.startsWith('choice')
      ? { ...each, options: printed ?? each.options.map(() => '') }
      : each
  );
  return { ...asked, question: { ...asked.question, answers } };
}

/** The options that a question's text lists, which its form shows in their place. */
export function listedIn({
  text,
  question
}: Asked): { options: string[]; after: string } | undefined {
  const source = text ? text.getSource() : '';
  const items = [...source.matchAll(/^[-*] \*\*\([a-z]\)\*\* (.*)$/gm)];
  const last = items.at(-1);
  const rest = last ? source.slice(last.index + last[0].length).trim() : '';
  const fits = question.answers.some(answer => answer.options.length === items.length);
  if (!last || !fits || /^[-*#|>$!]|\n\n/m.test(rest)) {
    return undefined;
  }
  const plain = (markdown: string) => markdown.replace(/\*\*?(\S[^*]*)\*\*?/g, '$1');
  // Notebooks from the first release say here how to type a letter in Python.
  const after = /\bquotes\b/.test(rest) ? '' : plain(rest);
  return { options: items.map(item => plain(item[1] ?? '')), after };
}
