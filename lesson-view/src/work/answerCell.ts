/** An answer cell's text: what its form shows, and how the form writes to it. */
import type { Answer } from '../description';

export const LETTERS = 'abcdefghijklmnopqrstuvwxyz';
const IMPORT = 'import ratestd_helpers as rs';
const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|'[^'\\]*'`;
const LINE = new RegExp(String.raw`^(\w+) *= *((?:${QUOTED}|[^#"'])*?) *( {0,2}#.*)?$`, 's');
const TYPED = new RegExp(String.raw`^rs\.typed\((${QUOTED})\)$`, 's');
const STRING = new RegExp(`^(?:${QUOTED})$`, 's');
// Figures and signs, and any words that follow a figure as its unit. A name after a sign is code.
const ON_PAPER =
  /^(?=.*\d)(?:[-+*/^×÷−()[\]\s.,_%$=]|\d(?:e-?(?=\d)| *x(?=[\s\d(])|(?: +[a-z]+)+(?![\w(.]))?)+$/i;

/** What each box holds, or null if the cell has code that a form cannot stand for. */
export function readAnswers(source: string, answers: Answer[]): Map<string, string> | null {
  const values = new Map<string, string>();
  for (const line of source.split('\n').map(each => each.trimEnd())) {
    if (!line || line === IMPORT || line.trimStart().startsWith('#')) {
      continue;
    }
    const [, name = '', given = ''] = LINE.exec(line) ?? [];
    const answer = answers.find(each => each.name === name);
    const value = answer && !values.has(name) ? inItsBox(answer, given) : null;
    if (value === null) {
      return null;
    }
    values.set(name, value);
  }
  return values;
}

function unquoted(literal: string): string | null {
  try {
    return literal.startsWith("'") ? literal.slice(1, -1) : (JSON.parse(literal) as string);
  } catch {
    return null;
  }
}

function inItsBox(answer: Answer, given: string): string | null {
  if (['', '...', 'None', '""'].includes(given)) {
    return '';
  }
  const text = STRING.test(given) ? unquoted(given) : null;
  switch (answer.field) {
    case 'sum': {
      const typed = TYPED.exec(given)?.[1];
      const isPython = /\/\/|%\s*[\d(]|\b(if|and|or|for|in|is)\b/.test(given) || given.length > 500;
      return typed ? unquoted(typed) : (text ?? (!isPython && ON_PAPER.test(given) ? given : null));
    }
    case 'truth': {
      const word = (text ?? given).trim();
      return /^(true|t|yes|y)$/i.test(word)
        ? 'True'
        : /^(false|f|no|n)$/i.test(word)
          ? 'False'
          : null;
    }
    case 'pick':
      return answer.options.find(each => each.toLowerCase() === text?.toLowerCase()) ?? null;
    case 'choice':
    case 'choices':
      return chosen(answer, text, given);
    default:
      return null;
  }
}

function chosen(answer: Answer, text: string | null, given: string): string | null {
  const named = answer.options.findIndex(each => each.toLowerCase() === text?.toLowerCase());
  if (named >= 0) {
    return LETTERS.charAt(named);
  }
  const words = given
    .toLowerCase()
    .replace(/\band\b|["'()[\]{},.;]/g, ' ')
    .trim()
    .split(/\s+/);
  const letters = text === null ? words : [...words.join('')];
  const offered = [...LETTERS.slice(0, answer.options.length)];
  const picked = offered.filter(letter => letters.includes(letter));
  const fits =
    picked.length === letters.length && (answer.field === 'choices' || picked.length === 1);
  return fits ? picked.join(', ') : null;
}

/** A Python string. JSON's escapes are Python's too, and IPython breaks lines at more than \n. */
export function literal(text: string): string {
  return JSON.stringify(text).replace(
    /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g,
    character => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  );
}

function inPython(answer: Answer, value: string): string {
  if (!value) {
    return '...';
  }
  if (answer.field === 'truth') {
    return value === 'True' ? 'True' : 'False';
  }
  return answer.field === 'sum' ? `rs.typed(${literal(value)})` : literal(value);
}

/** The cell with one answer changed. Its comments and its other lines stay as they are. */
export function withAnswer(source: string, answer: Answer, value: string): string {
  return withValue(source, answer.name, inPython(answer, value));
}

/** The same, for a value as Python has it. */
export function withValue(source: string, name: string, value: string): string {
  const line = source.split('\n').find(each => LINE.exec(each)?.[1] === name);
  const comment = LINE.exec(line ?? '')?.[3]?.trimStart();
  return withLine(source, name, `${name} = ${value}${comment ? `  ${comment}` : ''}`);
}

/** The cell with another line for one answer. */
export function withLine(source: string, name: string, written: string): string {
  const lines = source.split('\n').filter(line => line.trimEnd() !== IMPORT);
  const place = lines.findIndex(line => LINE.exec(line)?.[1] === name);
  lines.splice(place < 0 ? lines.length : place, 1, written);
  const needsLibrary = lines.some(line => TYPED.test(LINE.exec(line)?.[2] ?? ''));
  return [...(needsLibrary ? [IMPORT] : []), ...lines].join('\n');
}

/** Whether Python takes the cell as its form shows it. It does not take a bare d, or 22,883 * 2. */
export function meansWhatItShows(source: string): boolean {
  return source.split('\n').every(line => {
    const given = LINE.exec(line)?.[2] ?? '...';
    const isArithmetic = /^[-+*/()\d\s._]+$/.test(given) && !/[\d)] *\(|\d +\d/.test(given);
    return isArithmetic || /^(True|False)$/.test(given) || TYPED.test(given) || STRING.test(given);
  });
}

/** Whether every gap still has its dots. Code with no gap at all is the learner's own. */
export function isBlank(source: string): boolean {
  const code = source.split('\n').map(line => line.replace(/#.*/s, '').trim());
  const gaps = code.filter(line => line.includes('='));
  return gaps.length ? gaps.every(line => /= *\.\.\.$/.test(line)) : code.every(line => !line);
}

export interface Box {
  line: string;
  /** As Python has it. It is empty for a blank. */
  value: string;
}

/** Each answer's line, by its name. Null if the cell holds code, whose lines are not apart. */
export function boxesIn(source: string): Map<string, Box> | null {
  const boxes = new Map<string, Box>();
  for (const line of source.split('\n').map(each => each.trimEnd())) {
    if (!line || line === IMPORT || line.trimStart().startsWith('#')) {
      continue;
    }
    const [, name = '', given = ''] = LINE.exec(line) ?? [];
    const isPlain = /^(\.\.\.|True|False)$/.test(given) || ON_PAPER.test(given);
    if (!name || boxes.has(name) || !(isPlain || TYPED.test(given) || STRING.test(given))) {
      return null;
    }
    boxes.set(name, { line, value: given === '...' ? '' : given });
  }
  return boxes;
}

/** A box's value as it was typed. */
export function asTyped(value: string): string {
  const quoted = TYPED.exec(value)?.[1] ?? value;
  return (STRING.test(quoted) ? unquoted(quoted) : null) ?? value;
}

const WRITING_STUB = /^\s*(\*Double-click here[^\n]*\*|YOUR ANSWER HERE)\s*$/;

export function isWritingStub(source: string): boolean {
  return WRITING_STUB.test(source);
}
