/**
 * A learner's work on one unit, as a learning platform holds it.
 *
 * `ratestd_helpers/classroom/platforms/scorm_state.py` reads the same, and docs/scorm.md has the format.
 */
import { strFromU8, strToU8, unzlibSync, zlibSync } from 'fflate';

import type { Attempt } from './folder';
import { asJson, checksum } from './notebook';

const FORMAT = 1;
/** The characters that SCORM 1.2 promises, for the whole state and for one response. */
export const ROOM = 4096;
const RESPONSE = 250;
const PART = 220;
const MOST_READABLE = 24; // responses
export const CUT = '\n\n[The rest did not fit into the learning platform.]';

/** A form's answers by their names, each as Python has it, or else the cell's whole text. */
export type Entry = Record<string, string> | string;

/** The work on one version. All but `added` go by the cell's key. */
export interface Sitting {
  version: string;
  answers: Record<string, Entry>;
  writing: Record<string, string>;
  /** The signature and the verdict of each answer that has been checked. */
  checks: Record<string, [number, string]>;
  /** The unit's own examples, where the learner has changed them. */
  examples: Record<string, string>;
  /** The learner's own cells, each with the key of the cell that it follows. */
  added: Record<string, { after: string | null; type: string; source: string }>;
  attempt?: Omit<Attempt, 'version'>;
  /** Some of it did not fit. */
  isPartial?: boolean;
}

export interface State {
  unit: string;
  /** Drawn when the platform first had nothing, to tell its attempts apart. */
  series: string;
  /** How often each of the last few browsers has saved. */
  saves: Record<string, number>;
  /** When an answer last changed, and when this was sent, in seconds on the browser's clock. */
  changed: number;
  sent: number;
  /** As a percentage. A test has none until it is finished. */
  score?: number;
  /** Each finished attempt, and last the work that is still open. */
  sittings: Sitting[];
}

const KINDS = ['answers', 'checks', 'writing', 'added', 'examples'] as const;
export type Kind = (typeof KINDS)[number];

export function blankSitting(version: string): Sitting {
  return { version, answers: {}, writing: {}, checks: {}, examples: {}, added: {} };
}

export function hasWork(sitting: Sitting): boolean {
  return !!sitting.attempt || KINDS.some(kind => Object.keys(sitting[kind]).length > 0);
}

export function packed(state: State): string {
  const bytes = zlibSync(strToU8(JSON.stringify(state)), { level: 9 });
  return `ratestd:${FORMAT}:${btoa(strFromU8(bytes, true))}`;
}

export function unpacked(text: string): State | 'damaged' | 'later' {
  const [, format, data = ''] = /^ratestd:(\d+):(.*)$/s.exec(text.trim()) ?? [];
  if (Number(format) > FORMAT) {
    return 'later';
  }
  try {
    const state = asJson(JSON.parse(strFromU8(unzlibSync(strToU8(atob(data), true)))));
    const isSitting = (each: unknown) =>
      KINDS.every(kind => asJson(each)[kind] === asJson(asJson(each)[kind]));
    const isWhole = Array.isArray(state.sittings) && state.sittings.every(isSitting);
    return isWhole && state.saves === asJson(state.saves) ? (state as unknown as State) : 'damaged';
  } catch {
    return 'damaged';
  }
}

/** The attempt whose score was reported: the first of the best. */
function bestOf(sittings: Sitting[]): Sitting | undefined {
  const best = Math.max(...sittings.map(each => each.attempt?.score ?? -1));
  return sittings.find(each => each.attempt?.score === best);
}

export interface Fitted {
  state: State;
  /** What is missing from the open work or from the attempt that counts. */
  leftOut: Kind[];
  lacksEarlierAttempts: boolean;
}

/** As much of the state as the platform has room for. Answers come first, and short ones first. */
export function fitted(whole: State): Fitted {
  const fits = (state: State) => packed(state).length <= ROOM;
  if (fits(whole)) {
    return { state: whole, leftOut: [], lacksEarlierAttempts: false };
  }
  const pairs = whole.sittings.map(from => {
    const into: Sitting = { ...blankSitting(from.version), attempt: from.attempt, isPartial: true };
    return { from, into };
  });
  const state = { ...whole, sittings: pairs.map(pair => pair.into) };
  const leading = pairs.filter(({ from }) => !from.attempt || from === bestOf(whole.sittings));
  const leftOut = new Set<Kind>();
  for (const kind of KINDS) {
    const pieces = leading.flatMap(({ from, into }) =>
      Object.entries<unknown>(from[kind]).map(([key, value]) => ({ into, key, value }))
    );
    pieces.sort((a, b) => JSON.stringify(a.value).length - JSON.stringify(b.value).length);
    for (const { into, key, value } of pieces) {
      const place: Record<string, unknown> = into[kind];
      const takes = (piece: unknown) => ((place[key] = piece), fits(state));
      if (!takes(value)) {
        leftOut.add(kind);
        const beginning = kind === 'writing' && longestThatFits(value as string, takes);
        if (!beginning || !takes(beginning)) {
          delete place[key];
        }
      }
    }
  }
  // Each sitting is tried whole, the latest first. One that fits is no longer partial.
  for (const [place, { from, into }] of [...pairs.entries()].reverse()) {
    state.sittings[place] = from;
    state.sittings[place] = fits(state) ? from : into;
  }
  const lacksEarlierAttempts = pairs.some(
    pair => !leading.includes(pair) && state.sittings.includes(pair.into)
  );
  return { state, leftOut: [...leftOut], lacksEarlierAttempts };
}

function longestThatFits(text: string, fits: (cut: string) => boolean): string {
  const letters = [...text];
  const cutAt = (length: number) => letters.slice(0, length).join('') + CUT;
  let [low, high] = [0, letters.length];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    [low, high] = fits(cutAt(middle)) ? [middle, high] : [low, middle];
  }
  return low ? cutAt(low) : '';
}

/**
 * The responses for the platform's report, which leaves the state itself out. The writing comes
 * first, for an instructor to read there. Then comes the state, in parts that each say what they are.
 */
export function responses(state: State): string[] {
  const text = packed(state).replace(/^.*:/, '');
  const parts = text.match(new RegExp(`.{1,${PART}}`, 'g')) ?? [];
  const stamp = checksum(text).toString(16);
  const counting = bestOf(state.sittings) ?? state.sittings.at(-1);
  const readable = Object.entries(counting?.writing ?? {}).flatMap(([key, writing]) =>
    inPieces(`${key.slice(0, 40)}: `, writing)
  );
  return [
    ...readable.slice(0, MOST_READABLE),
    ...parts.map((part, n) => `ratestd:${FORMAT}:${stamp}:${n + 1}/${parts.length}:${part}`)
  ];
}

function inPieces(label: string, text: string): string[] {
  const line = text.replace(/[\s\p{Cc}\p{Cs}]+/gu, ' ').trim();
  const room = RESPONSE - label.length;
  const pieces = line.match(new RegExp(`.{1,${room}}(?: |$)|.{1,${room}}`, 'g')) ?? [];
  // A piece may end inside an emoji, and a platform could not send half of one.
  return pieces.map(piece => label + piece.replace(/\p{Cs}/gu, '').trim());
}
