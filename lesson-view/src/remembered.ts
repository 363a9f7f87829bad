/** Small things kept in this browser. Nothing breaks where it will not keep them. */

const FORMAT = 1;

export type KeyValues = Pick<Storage, 'getItem' | 'setItem' | 'removeItem'>;

let scope = '';
let storage: () => KeyValues = () => localStorage;

/** A host names the course, since one origin may serve several. */
export function rememberFor(course: string, place?: KeyValues): void {
  scope = course;
  storage = () => place ?? localStorage;
}

export function keyOf(what: string, path: string): string {
  return `ratestd:${what}:${scope}:${path}`;
}

export function recall<T>(what: string, path: string): T | undefined {
  try {
    const kept = storage().getItem(keyOf(what, path)) ?? '{}';
    const { format, value } = JSON.parse(kept) as { format?: number; value?: T };
    return format === FORMAT ? value : undefined;
  } catch {
    return undefined;
  }
}

export function remember(what: string, path: string, value: unknown): void {
  try {
    if (value === undefined) {
      storage().removeItem(keyOf(what, path));
    } else {
      storage().setItem(keyOf(what, path), JSON.stringify({ format: FORMAT, value }));
    }
  } catch (problem) {
    console.warn('ratestd: this browser keeps nothing for the page.', problem);
  }
}
