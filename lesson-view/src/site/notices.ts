/** What a learner on the site is told: that Python is loading, and where their work is kept. */
import type { NotebookPanel } from '@jupyterlab/notebook';

import { button, fill, h } from '../dom';
import { recall, remember } from '../remembered';
import { prepared } from './settings';

const STARTING = 'Python is loading, to check your answers. You can read and type meanwhile.';
const IN_THIS_BROWSER =
  'Your work lives in this browser. A private window forgets it, and so does clearing the ' +
  'browser’s data. To keep a copy, choose “Save all my work” under Units.';
const NOT_KEPT =
  'This browser will not keep your work. Choose “Save all my work” under Units before you close ' +
  'or reload this page.';

export class Notices {
  private readonly status = h('div', { role: 'status' }, STARTING);
  private readonly failure = h('div', { role: 'alert' });
  private readonly storage = h('div');
  private readonly node = h(
    'div',
    { class: 'rs-notices rs-part' },
    this.storage,
    this.failure,
    this.status
  );

  constructor() {
    void this.tellOfStorage();
  }

  showIn(panel: NotebookPanel): void {
    panel.node.append(this.node);
  }

  starting(): void {
    fill(this.status, STARTING);
  }

  ready(): void {
    fill(this.status);
  }

  loading(library: string): void {
    fill(this.status, library && `Loading the library ${library}, which this needs.`);
  }

  /** Return what was said. */
  failed(cause: string): string {
    const said = 'Python could not be loaded. Check your connection, and reload the page.';
    fill(this.failure, `${said} Your answers are kept. (${cause})`);
    return `${said} Your answers are kept.`;
  }

  private async tellOfStorage(): Promise<void> {
    const dismiss = (words: string, act: () => void) =>
      fill(
        this.storage,
        h('p', {}, words),
        button('Got it', () => (act(), fill(this.storage)))
      );
    if (!(await prepared?.keepsWork)) {
      this.storage.setAttribute('role', 'alert');
      dismiss(NOT_KEPT, () => undefined);
      window.addEventListener('beforeunload', event => event.preventDefault());
    } else if (!recall('told', '')) {
      dismiss(IN_THIS_BROWSER, () => {
        remember('told', '', true);
        // Asks the browser not to clear the work when its disk is full.
        navigator.storage?.persist?.().catch(console.warn);
      });
    }
  }
}
