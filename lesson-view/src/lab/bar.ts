/** The strip above a unit: the way to the side panel, whether work is saved, and the switch. */
import { Widget } from '@lumino/widgets';

import { button, h } from '../dom';
import type { SaveState } from './saving';

const SAID: Record<SaveState, string> = {
  saved: 'Saved',
  saving: 'Saving…',
  failed: 'Not saved yet. Is the course still running?',
  'read-only': 'This file cannot be saved.'
};

export class Bar extends Widget {
  readonly units: HTMLButtonElement;
  private readonly view: HTMLButtonElement;
  private readonly saved = h('span', { class: 'rs-saved' });

  constructor(title: string, toggleUnits: () => void, switchView: () => void) {
    super({ node: h('div', { class: 'rs-bar rs-part' }) });
    this.units = button('Units', toggleUnits, 'rs-units-button');
    this.view = button('Notebook view', switchView);
    const name = h('span', { class: 'rs-title' }, title);
    this.node.append(this.units, name, this.saved, this.view);
  }

  showView(isLesson: boolean): void {
    this.view.setAttribute('aria-pressed', String(!isLesson));
    this.units.hidden = !isLesson;
  }

  showSaved(state: SaveState): void {
    const isTrouble = state === 'failed' || state === 'read-only';
    // A screen reader would otherwise speak after every few keys.
    this.saved.setAttribute('aria-live', isTrouble ? 'assertive' : 'off');
    this.saved.dataset.state = state;
    this.saved.textContent = SAID[state];
  }
}
