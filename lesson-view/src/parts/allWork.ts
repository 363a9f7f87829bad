/** Saving all the work as one file, and opening such a file. `study/saved_work.py` does both. */
import { awaiting, button, fill, h, offerFile, paragraphs, trouble } from '../dom';
import type { Engine } from '../engine';
import { isSite } from '../site/settings';

const LARGEST = 50_000_000;

export function allWork(engine: Engine, save: () => Promise<boolean>): HTMLElement {
  const said = h('div', { role: 'status' });
  const attempt = async (words: string, work: () => Promise<string[]>) => {
    try {
      if (!(await save())) {
        throw new Error('This unit could not be saved. Choose “Download to hand in” at its end.');
      }
      fill(said, ...(await awaiting(said, words, work())).flatMap(paragraphs));
    } catch (problem) {
      fill(said, trouble(problem));
    }
    said.scrollIntoView({ block: 'nearest' });
  };
  const pack = async () => {
    const { zip } = await engine.ask<{ zip: string }>('pack');
    const bytes = Uint8Array.from(atob(zip), letter => letter.charCodeAt(0));
    offerFile('my-work.zip', bytes, 'application/zip');
    return ['It is in your downloads, as `my-work.zip`.'];
  };
  const unpack = async (file: File) => {
    if (file.size > LARGEST) {
      throw new Error('That file is too large to be your saved work. Choose `my-work.zip`.');
    }
    const { said } = await engine.ask<{ said: string[] }>('unpack', { zip: await base64(file) });
    await save(); // which takes the opened answers into this page
    return said;
  };
  const chooser = h('input', { type: 'file', accept: '.zip', hidden: true });
  chooser.addEventListener('change', () => {
    const [file] = chooser.files ?? [];
    chooser.value = '';
    if (file) {
      void attempt('Opening your work…', () => unpack(file));
    }
  });
  return h(
    'div',
    { class: 'rs-all-work' },
    isSite && h('small', {}, 'Your work lives in this browser.'),
    button('Save all my work', () => attempt('Gathering your work…', pack)),
    button('Open saved work', () => chooser.click()),
    chooser,
    said
  );
}

function base64(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve((reader.result as string).split(',')[1] ?? '');
    reader.onerror = () => reject(new Error('That file could not be read.'));
    reader.readAsDataURL(file);
  });
}
