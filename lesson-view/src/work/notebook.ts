/** A notebook as plain data, and what its cells are. */

export type Json = Record<string, unknown>;

export interface CellData {
  id: string;
  cell_type: string;
  source: string;
  metadata: Json;
  attachments?: unknown;
}

export interface Notebook {
  cells: CellData[];
  metadata: Json;
}

/** Whether a text is the course's or an instructor's, and so no work of the learner's. */
export type IsGiven = (source: string) => boolean;

export const VERSION = 'version';
export const PUBLISHED = 'published';

/** It marks a retake's own text, and names its version. The library's `printed.py` writes it. */
export const PRINTED = /<!-- Printed for version (\S+) -->/;

export function asJson(value: unknown): Json {
  return value && typeof value === 'object' && !Array.isArray(value) ? (value as Json) : {};
}

export function same(one: unknown, other: unknown): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}

/** The notebook in a file's JSON, or null if it holds none. Outputs and other fields are kept. */
export function notebookIn(content: unknown): Notebook | null {
  const { cells, metadata } = asJson(content);
  if (!Array.isArray(cells) || !cells.length) {
    return null;
  }
  const ids = new Set<string>();
  const regular = cells.map(asJson).map((cell, place) => {
    const id = typeof cell.id === 'string' && !ids.has(cell.id) ? cell.id : `cell-${place}`;
    ids.add(id);
    const lines = [cell.source].flat().filter(line => typeof line === 'string');
    const type =
      cell.cell_type === 'code' || cell.cell_type === 'raw' ? cell.cell_type : 'markdown';
    return {
      ...cell,
      id,
      cell_type: type,
      source: lines.join(''),
      metadata: asJson(cell.metadata)
    };
  });
  return { cells: regular, metadata: asJson(metadata) };
}

/** The JSON of a notebook's file, as nbformat asks for it. */
export function asFile({ cells, metadata }: Notebook): Json {
  const unrun = { execution_count: null, outputs: [] };
  const whole = cells.map(cell => (cell.cell_type === 'code' ? { ...unrun, ...cell } : cell));
  return { cells: whole, metadata, nbformat: 4, nbformat_minor: 5 };
}

export function asText(notebook: Notebook): string {
  return `${JSON.stringify(asFile(notebook), null, 1)}\n`;
}

interface Grading {
  grade_id?: string;
  solution?: boolean;
  points?: number;
}

export function grading(cell: CellData): Grading {
  return asJson(cell.metadata.nbgrader);
}

export function isAnswer(cell: CellData): boolean {
  return !!grading(cell).solution;
}

/** Whether the learner wrote the cell's text. A grader puts back a cell of nbgrader's own. */
export function isOwn(cell: CellData, isGiven: IsGiven): boolean {
  const isLocked = !!grading(cell).grade_id && !isAnswer(cell);
  return !isLocked && !!cell.source.trim() && !isGiven(cell.source);
}

/** Whether the learner added this cell, which another copy lacks. They may have copied its text. */
export function isAdded(cell: CellData, { cells }: Notebook, isGiven: IsGiven): boolean {
  const isACopy = cells.some(other => other !== cell && other.source === cell.source);
  return isOwn(cell, isGiven) || (isACopy && !!cell.source.trim() && !grading(cell).grade_id);
}

/** The cells by what they are known as in any copy: their grade id, or else their own id. */
export function byKey({ cells }: Notebook): Map<string, CellData> {
  const found = new Map<string, CellData>();
  for (const cell of cells) {
    const names = [grading(cell).grade_id ?? cell.id, cell.id];
    found.set(names.find(name => !found.has(name)) ?? `${cell.id} again`, cell);
  }
  return found;
}

/** The unit that a notebook's set-up cell names. */
export function unitBegun(code: string): string | undefined {
  return /^rs\.begin\( *["']([^"'\n]+)["']/m.exec(code)?.[1];
}

export function unitOf({ cells }: Notebook): string | undefined {
  return unitBegun(cells.map(cell => cell.source).join('\n'));
}

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let value = byte;
  for (let bit = 0; bit < 8; bit++) {
    value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
  }
  return value;
});

/** The CRC-32 that zip files and Python's zlib use. */
export function crc32(bytes: Uint8Array): number {
  let value = ~0;
  for (const byte of bytes) {
    value = (CRC_TABLE[(value ^ byte) & 0xff] ?? 0) ^ (value >>> 8);
  }
  return ~value >>> 0;
}

/** What a text is known by. `ratestd_helpers/notebook/lesson/description.py` makes the same. */
export function checksum(text: string): number {
  return crc32(new TextEncoder().encode(text.replace(/^[ \t\r\n]+|[ \t\r\n]+$/g, '')));
}

export function amongGiven(checksums: Iterable<number>): IsGiven {
  const known = new Set(checksums);
  return source => known.has(checksum(source));
}
