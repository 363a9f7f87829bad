/** Small things kept in this browser. Nothing breaks where it will not keep them. */
import { PageConfig } from '@jupyterlab/coreutils';

const FORMAT = 1;

export function keyOf(what: string, path: string): string {
  // Two workspaces may be served at the same address, one after the other.
  const server = PageConfig.getOption('serverRoot') + PageConfig.getBaseUrl();
  return `ratestd:${what}:${server}:${path}`;
}

export function recall<T>(what: string, path: string): T | undefined {
  try {
    const kept = localStorage.getItem(keyOf(what, path)) ?? '{}';
    const { format, value } = JSON.parse(kept) as { format?: number; value?: T };
    return format === FORMAT ? value : undefined;
  } catch {
    return undefined;
  }
}

export function remember(what: string, path: string, value: unknown): void {
  try {
    if (value === undefined) {
      localStorage.removeItem(keyOf(what, path));
    } else {
      localStorage.setItem(keyOf(what, path), JSON.stringify({ format: FORMAT, value }));
    }
  } catch (problem) {
    console.warn('ratestd: this browser keeps nothing for the page.', problem);
  }
}
