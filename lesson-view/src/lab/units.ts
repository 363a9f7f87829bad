/** Which notebooks are units, by the descriptions that are installed beside the extension. */
import { PageConfig, URLExt } from '@jupyterlab/coreutils';
import type { INotebookModel } from '@jupyterlab/notebook';

import type { Description, Index, Unit } from '../description';
import { addedIn, DESCRIBED, NOTHING } from '../description';
import { unitBegun } from '../work/notebook';

const fetched = new Map<string, Promise<unknown>>();

export function load<T>(name: string): Promise<T> {
  const address = URLExt.join(PageConfig.getOption('fullLabextensionsUrl'), 'ratestd/units', name);
  if (!fetched.has(name)) {
    // JupyterLab lets browsers keep an extension's files for ever, and these change with a release.
    const loading = fetch(`${address}.json`, { cache: 'no-cache' }).then(reply => reply.json());
    loading.catch(() => fetched.delete(name));
    fetched.set(name, loading);
  }
  return fetched.get(name) as Promise<T>;
}

/** Null for any other notebook, and for a master or a graded copy, which an instructor edits. */
export async function unitOf(model: INotebookModel): Promise<Unit | null> {
  const cells = [...model.cells].filter(cell => cell.type === 'code');
  const code = cells.map(cell => cell.sharedModel.getSource()).join('\n');
  const name = unitBegun(code);
  if (!name || /^\s*#+ *BEGIN (SOLUTION|HIDDEN TESTS)/m.test(code)) {
    return null;
  }
  const index = await load<Index>('index');
  const added = addedIn(model.getMetadata(DESCRIBED));
  const isOurs = index.units.some(each => each.unit === name && !each.notebook);
  if (!isOurs && added === NOTHING) {
    return null;
  }
  return { name, index, added, installed: isOurs ? await load<Description>(name) : NOTHING };
}
