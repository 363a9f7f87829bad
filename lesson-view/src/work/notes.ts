/** What is kept beside an answer, in its cell's metadata: its verdict, and any rival answers. */
import type { Judged } from '../parts/feedback';
import { asJson } from './notebook';

export const NOTES = 'ratestd_answer';
const FORMAT = 1;

/** An answer from another tab or device, which lost to the one that is in the cell. */
export interface Rival {
  /** The box's name. Without one, the rival is a whole cell. */
  name?: string;
  /** Its line, or the cell's text. It is empty where two pieces of writing were joined. */
  text: string;
}

export interface Notes {
  /** `of` is a checksum of all that was judged, so the verdict is shown only while it holds. */
  verdict?: { of: number; judged: Judged };
  rivals: Rival[];
}

function isText(value: unknown): value is string {
  return typeof value === 'string';
}

function isJudged(value: unknown): value is Judged {
  const { verdict, headline, mistakes, answers, remarks = [] } = asJson(value);
  const isTexts = (list: unknown) => Array.isArray(list) && list.every(isText);
  const isWhole = (answer: unknown) => {
    const { verdict, read, said } = asJson(answer);
    return isText(verdict) && isText(read) && isTexts(said);
  };
  const hasLists = isTexts(mistakes) && isTexts(remarks) && answers === asJson(answers);
  return (
    isText(verdict) && isText(headline) && hasLists && Object.values(asJson(answers)).every(isWhole)
  );
}

/** The notes in a cell's metadata. Anyone may have written it, so what is amiss is left out. */
export function notesIn(stored: unknown): Notes {
  const { format, verdict, rivals } = asJson(stored);
  if (format !== FORMAT) {
    return { rivals: [] };
  }
  const { of, judged } = asJson(verdict);
  const listed = Array.isArray(rivals) ? rivals.map(asJson) : [];
  return {
    verdict: typeof of === 'number' && isJudged(judged) ? { of, judged } : undefined,
    rivals: listed.flatMap(({ name, text }) =>
      isText(text) ? [isText(name) ? { name, text } : { text }] : []
    )
  };
}

/** The entry for a cell's metadata, or undefined if there is nothing to keep. */
export function asStored({ verdict, rivals }: Notes): object | undefined {
  const isEmpty = !verdict && !rivals.length;
  return isEmpty ? undefined : { format: FORMAT, ...(verdict && { verdict }), rivals };
}
