/** The file that "Save all my work" makes: a zip of notebooks and other files, with a label. */
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';

import { asJson, crc32 } from './notebook';

const FORMAT = 1;
const LABEL = 'saved-work.json';
const MOST_MB = 200;
const ENTRY = 0x02014b50; // begins each entry of a zip's directory
const CRC_AT = 16; // bytes into such an entry
const NOT_SAVED_WORK = 'That is not your saved work. Choose the file that “Save all my work” made.';
export const SAVE_AGAIN =
  'Choose “Save all my work” again where you did the work, or open an earlier copy.';
// What an operating system or an editor adds when a zip is unpacked and made again.
const CLUTTER = /^(\..*|__MACOSX|__pycache__|(eh)?thumbs\b.*\.db|desktop\b.*\.ini|~\$.*|.*~)$/i;

/** By path. A file that is damaged has no content. */
export type Files = Map<string, Uint8Array | null>;

export function zipped(files: Map<string, Uint8Array>): Uint8Array {
  const label = strToU8(JSON.stringify({ format: FORMAT }));
  return zipSync({ [LABEL]: label, ...Object.fromEntries(files) });
}

/** Whether it is a plain path among a learner's files, neither hidden nor a page of the course. */
export function isWork(path: string): boolean {
  const parts = path.split('/');
  const isPlain = parts.every(part => part && !CLUTTER.test(part)) && !/[\\:\0]/.test(path);
  return isPlain && parts[0] !== 'course' && path !== LABEL;
}

export function unzipped(data: Uint8Array): Files {
  const names = namesIn(data);
  const labels = names.filter(name => name.split('/').at(-1) === LABEL);
  const [label] = labels.sort((one, other) => one.length - other.length);
  if (!label) {
    throw new Error(NOT_SAVED_WORK);
  }
  checkLabel(contentOf(data, label));
  const top = label.slice(0, -LABEL.length); // a zip that was made again has a folder
  const own = names.filter(name => name.startsWith(top) && isWork(name.slice(top.length)));
  return new Map(own.map(name => [name.slice(top.length), contentOf(data, name)]));
}

function namesIn(data: Uint8Array): string[] {
  if (data.every(byte => !byte)) {
    throw new Error(`That file is empty, so it is not your saved work. ${SAVE_AGAIN}`);
  }
  const names: string[] = [];
  let size = 0;
  try {
    unzipSync(data, {
      filter: file => {
        names.push(file.name);
        size += file.originalSize;
        return false;
      }
    });
  } catch (problem) {
    const isZip = strFromU8(data.subarray(0, 2)) === 'PK';
    const said = isZip ? `That file is damaged or cut short. ${SAVE_AGAIN}` : NOT_SAVED_WORK;
    throw new Error(said, { cause: problem });
  }
  if (size > MOST_MB * 1e6) {
    throw new Error(`That file holds more than ${MOST_MB} MB. ${NOT_SAVED_WORK}`);
  }
  return names;
}

function contentOf(data: Uint8Array, name: string): Uint8Array | null {
  try {
    const content = unzipSync(data, { filter: file => file.name === name })[name];
    return content && isListed(data, content) ? content : null;
  } catch {
    return null; // the caller names the file as damaged
  }
}

/** Whether the zip's directory has an entry with this content's CRC. fflate does not check that. */
function isListed(data: Uint8Array, content: Uint8Array): boolean {
  const view = new DataView(data.buffer, data.byteOffset, data.byteLength);
  const crc = crc32(content);
  for (let at = data.length - CRC_AT - 4; at >= 0; at--) {
    if (view.getUint32(at, true) === ENTRY && view.getUint32(at + CRC_AT, true) === crc) {
      return true;
    }
  }
  return false;
}

function checkLabel(content: Uint8Array | null): void {
  const { format } = asJson(jsonIn(content));
  if (typeof format === 'number' && format > FORMAT) {
    throw new Error('That file is from a later ratestd. Open it in the copy that saved it.');
  }
  if (format !== FORMAT) {
    throw new Error(`The ${LABEL} in that file is damaged. ${SAVE_AGAIN}`);
  }
}

/** Undefined if the content is no JSON. Editors on Windows may have saved it as UTF-16. */
export function jsonIn(content: Uint8Array | null): unknown {
  const encoding =
    content?.[0] === 0xff ? 'utf-16le' : content?.[0] === 0xfe ? 'utf-16be' : 'utf-8';
  try {
    return JSON.parse(new TextDecoder(encoding).decode(content ?? undefined));
  } catch {
    return undefined;
  }
}
