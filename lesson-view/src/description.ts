/** What the library says of a unit: `ratestd_helpers/notebook/lesson` writes it. It holds no key. */
import type { IsGiven } from './work/notebook';
import { amongGiven, asJson } from './work/notebook';

const FORMAT = 1;
export const DESCRIBED = 'ratestd_lesson';

export interface Explorer {
  heading: string;
  sliders: {
    label: string;
    /** The exact share, in per cent. */
    start: number;
    most: number;
    weights: [string, number, number][];
    /** How wide each stratum is, if they are unequal bands of age. */
    years?: number[];
  }[];
  bars: { name: string; colour: string; slider: number; rates: [number, number] }[];
  isRanked?: boolean;
  places?: number;
  /** With neither `higher` nor `reaches`, the goal is to make the bars equal. */
  goal?: {
    asks: string;
    then: string;
    within: number;
    higher?: string;
    reaches?: [string, number];
  };
}

export interface Output {
  html?: string;
  text?: string;
  error?: string;
  /** Its SVG is in base 64, or on the site in a file beside the page. */
  picture?: { svg?: string; file?: string; alt: string; width: number; height: number };
  explorer?: Explorer;
}

export interface GivenCell {
  role: 'hidden' | 'shown' | 'python' | 'check' | 'solution' | 'score';
  outputs?: Output[];
  question?: string;
  written?: string;
  /** The question that this figure would give away. */
  after?: string;
}

export interface Answer {
  name: string;
  field: 'sum' | 'choice' | 'choices' | 'truth' | 'pick' | 'code';
  label: string;
  unit: string;
  heading: string;
  options: string[];
}

export interface Question {
  label: string;
  answers: Answer[];
  /** Its blank answer cell. */
  stub?: string;
  /** The earlier answers that this one is judged with. */
  needs: string[];
  inPython: boolean;
  withheld: boolean;
  hints: number;
  solution: boolean;
  /** The grade id of its answer cell. */
  cell?: string;
  /** The text of the cell that draws its worksheet. */
  sheet?: string;
}

export interface Description {
  format: number;
  cells: Record<string, GivenCell>;
  questions: Record<string, Question>;
  written: string[];
  /** The checksum of every text that a blank notebook has had. */
  given: number[];
  isTest: boolean;
  /** Whether the library has the keys of an instructor's own test. */
  hasKeys?: boolean;
  /** The questions that only earlier releases asked. */
  retired?: string[];
  practice?: string;
  teachesPython?: boolean;
}

export interface Listed {
  unit: string;
  title: string;
  minutes: number;
  /** Only an instructor's own unit has this path. */
  notebook?: string;
}

export function titleOf({ unit, title, notebook }: Listed): string {
  return notebook ? title : `${unit.slice(0, 2)}. ${title}`;
}

export interface Term {
  /** The term, and any other forms of it. */
  names: string[];
  meaning: string;
  /** The number of the unit that teaches it. */
  unit: string;
}

export interface Index {
  units: Listed[];
  /** The kinds of practice problem, each with the unit that teaches its skill. */
  drills: { name: string; unit: string }[];
  /** The kind that is most like each question, by the question's id. */
  twins: Record<string, string>;
  glossary: Term[];
}

/** The title of each unit that is here, with the kinds of problem that it teaches. */
export function drillsByUnit({ units, drills }: Index): [string, string[]][] {
  return units.flatMap(listed => {
    const names = drills.filter(each => each.unit === listed.unit).map(each => each.name);
    return names.length ? [[titleOf(listed), names]] : [];
  });
}

export interface Unit {
  name: string;
  index: Index;
  /** From the installed course, so it can be trusted. */
  installed: Description;
  /** From the notebook's own metadata, which anyone could have written. */
  added: Description;
}

export const NOTHING: Description = {
  format: FORMAT,
  cells: {},
  questions: {},
  written: [],
  given: [],
  isTest: false
};

/** A cell's text or a question's id may be any word, such as "constructor". */
export function entry<T>(table: Record<string, T>, key: string): T | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

/** The description in a notebook's metadata, of the cells that its instructor added. */
export function addedIn(metadata: unknown): Description {
  return asJson(metadata).format === FORMAT ? { ...NOTHING, ...asJson(metadata) } : NOTHING;
}

/** Which texts are given, by these descriptions. */
export function givenBy(...descriptions: Description[]): IsGiven {
  const isAmong = amongGiven(descriptions.flatMap(each => each.given));
  return source => isAmong(source) || descriptions.some(each => entry(each.cells, source.trim()));
}
