/** Saving all the work as one file, opening such a file, and adding a table of one's own. */
import { awaiting, button, fill, h, offerFile, paragraphs, trouble } from '../dom';
import { isWork, zipped } from '../work/zip';

const LARGEST = 50_000_000;

export interface AllWork {
  /** The folder that a learner's own table goes into, beside the open unit. */
  unit?: string;
  /** Take a notebook that an instructor posted, if the host has its own way. Return whether it did. */
  addPosted?(name: string, content: Uint8Array): Promise<boolean>;
  pack(): Promise<Uint8Array>;
  /** Take in a zip of saved work. Return what to say, which begins with what was opened. */
  open(zip: Uint8Array): Promise<string[]>;
}

export function allWork(work: AllWork): HTMLElement {
  const said = h('div', { role: 'status' });
  const attempt = async (words: string, act: () => Promise<string[]>) => {
    try {
      fill(said, ...(await awaiting(said, words, act())).flatMap(paragraphs));
    } catch (problem) {
      fill(said, trouble(problem));
    }
    said.scrollIntoView({ block: 'nearest' });
  };
  const pack = async () => {
    offerFile('my-work.zip', await work.pack(), 'application/zip');
    return ['It is in your downloads, as `my-work.zip`.'];
  };
  const unpack = async (file: File) => {
    if (file.size > LARGEST) {
      throw new Error('That file is too large to be your saved work. Choose `my-work.zip`.');
    }
    return work.open(new Uint8Array(await file.arrayBuffer()));
  };
  const add = async (file: File) => {
    const path = `${work.unit}/${file.name}`;
    if (file.size > LARGEST || !isWork(path)) {
      throw new Error(
        `That file cannot be added. It needs a plain name, and ${LARGEST / 1e6} MB or less.`
      );
    }
    const content = new Uint8Array(await file.arrayBuffer());
    if (await work.addPosted?.(file.name, content)) {
      return [];
    }
    const files = new Map([[path, content]]);
    const lines = (await work.open(zipped(files))).filter(line => !line.startsWith('Opened '));
    return lines.length ? lines : [`\`${file.name}\` is now in this unit's folder.`];
  };
  const chooser = fileChooser('.zip', file => attempt('Opening your work…', () => unpack(file)));
  const adder = fileChooser('', file => attempt('Adding the file…', () => add(file)));
  return h(
    'div',
    { class: 'rs-all-work' },
    button('Save all my work', () => attempt('Gathering your work…', pack)),
    button('Open saved work', () => chooser.click()),
    work.unit && button('Add a file', () => adder.click()),
    chooser,
    said
  );
}

/** An unseen input, for a button to click. */
function fileChooser(accept: string, take: (file: File) => Promise<void>): HTMLElement {
  const chooser = h('input', { type: 'file', accept: accept || undefined, hidden: true });
  chooser.addEventListener('change', () => {
    const [file] = chooser.files ?? [];
    chooser.value = '';
    if (file) {
      void take(file);
    }
  });
  return chooser;
}
