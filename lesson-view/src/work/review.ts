/** What a learner has tried of each skill, and so when each falls due for review. */
import { asJson } from './notebook';
import { jsonIn } from './zip';

/** At the top of a learner's folder. `ratestd_helpers/study/review.py` keeps the same on a disk. */
export const REVIEW = 'review.json';
const FORMAT = 1;
/** The days until the next review, after so many right ones in a row. */
const INTERVALS = [1, 2, 5, 12, 30, 75];
export const MASTERED = 3;
/** Each day with a miss shortens a skill's later intervals by a tenth, down to a half. */
const SHORTER = 0.1;
const SHORTEST = 0.5;
const DAY = 86_400_000;

/** The first go at one question or problem. */
export interface Try {
  /** The question's id, or the problem's seed. */
  id: string;
  skill: string;
  /** The learner's own date, and the time that tells which of two goes was first. */
  day: string;
  at: number;
  isRight: boolean;
  mistakes: string[];
}

/** A host's log. It adds these tries and gives back all, or null where no log is kept. */
export type Log = (tries: Try[]) => Promise<Try[] | null>;

export interface Mastery {
  skill: string;
  /** The days in a row on which it was right when it was due. */
  level: number;
  due: string;
  /** Those of its latest miss. */
  mistakes: string[];
}

function isTry(value: unknown): value is Try {
  const { id, skill, day, at, isRight, mistakes } = asJson(value);
  const texts: unknown[] = Array.isArray(mistakes) ? mistakes : [null];
  const isDated = !Number.isNaN(Date.parse(day as string)) && typeof at === 'number';
  const areTexts = [id, skill, day, ...texts].every(each => typeof each === 'string');
  return areTexts && isDated && typeof isRight === 'boolean';
}

/** Null if the file is damaged, or from a later release. */
export function triesIn(content: Uint8Array): Try[] | null {
  const { format, tries } = asJson(jsonIn(content));
  return format === FORMAT && Array.isArray(tries) && tries.every(isTry) ? tries : null;
}

export function asLogFile(tries: Try[]): Uint8Array {
  return new TextEncoder().encode(JSON.stringify({ format: FORMAT, tries }));
}

/** Only the first go counts, since a second follows the feedback. */
export function joined(tries: Try[]): Try[] {
  const first = new Map<string, Try>();
  for (const each of [...tries].sort((one, other) => one.at - other.at)) {
    first.set(each.id, first.get(each.id) ?? each);
  }
  return [...first.values()];
}

export function daysBetween(from: string, to: string): number {
  return Math.round((Date.parse(to) - Date.parse(from)) / DAY);
}

/** Each skill that has been tried. Those that were missed come first, then the longest due. */
export function masteries(tries: Try[]): Mastery[] {
  const skills = [...new Set(tries.map(each => each.skill))];
  const all = skills.map(skill => masteryOf(tries.filter(each => each.skill === skill)));
  return all.sort(
    (one, other) => Math.sign(one.level) - Math.sign(other.level) || daysBetween(other.due, one.due)
  );
}

function masteryOf(tries: Try[]): Mastery {
  const mastery: Mastery = { skill: tries[0]?.skill ?? '', level: 0, due: '', mistakes: [] };
  let lapses = 0;
  for (const day of [...new Set(tries.map(each => each.day))].sort()) {
    const missed = tries.filter(each => each.day === day && !each.isRight);
    if (missed.length) {
      lapses++;
      mastery.level = 0;
      mastery.mistakes = [...new Set(missed.flatMap(each => each.mistakes))];
    } else if (day >= mastery.due) {
      mastery.level++;
    } else {
      continue; // to be right before it is due shows little
    }
    const interval = INTERVALS[Math.min(mastery.level, INTERVALS.length - 1)] ?? 1;
    const days = Math.ceil(interval * Math.max(SHORTEST, 1 - SHORTER * lapses));
    mastery.due = new Date(Date.parse(day) + days * DAY).toISOString().slice(0, 10);
  }
  return mastery;
}

/** Add tries to the log in a browser's folder, and give back all. One that cannot be read is kept. */
export async function addTo(
  folder: {
    readFile(path: string): Promise<Uint8Array | null>;
    writeFile(path: string, content: Uint8Array): Promise<void>;
  },
  tries: Try[]
): Promise<Try[] | null> {
  const content = await folder.readFile(REVIEW);
  const before = content ? triesIn(content) : [];
  const all = before && joined([...before, ...tries]);
  if (all && JSON.stringify(all) !== JSON.stringify(before)) {
    await folder.writeFile(REVIEW, asLogFile(all));
  }
  return all;
}
