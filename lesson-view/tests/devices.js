// A browser's storage in memory, on the course's real units.
import fs from 'node:fs';

import { notebookIn } from '../lib/work/notebook';
import { Records } from '../lib/work/records';

export const LESSON = '02-direct-rate/02-direct-rate.ipynb';
export const TEST = '05-post-test/05-post-test.ipynb';

export const readJson = path => JSON.parse(fs.readFileSync(`../${path}`, 'utf-8'));

export const published = Object.fromEntries(
  [LESSON, TEST].map(path => {
    const [unit] = path.split('/');
    const notebook = notebookIn(readJson(`release/${path}`));
    const description = readJson(`ratestd_helpers/labextensions/ratestd/units/${unit}.json`);
    return [unit, { path, notebook, description }];
  })
);

export const blankOf = path => published[path.split('/')[0]];

export function device() {
  const [texts, files] = [new Map(), new Map()];
  return new Records(
    {
      names: () => [...texts.keys()],
      get: name => texts.get(name) ?? null,
      set: (name, text) => (text === null ? texts.delete(name) : texts.set(name, text), true)
    },
    {
      paths: async () => [...files.keys()],
      get: async path => files.get(path) ?? null,
      set: async (path, content) => void files.set(path, content)
    },
    async path => blankOf(path) ?? null
  );
}

/** Gives a function that draws a whole number below its argument. */
export function seeded(seed) {
  let state = Math.imul(seed, 2654435761);
  return below => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}
