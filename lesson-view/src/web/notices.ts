/** What a learner on the site is told of Python and of their work. Nothing lies over the text. */
import { button, fill, h, paragraphs } from '../dom';
import type { News } from './python';

export class Notices implements News {
  readonly node = h('div', { class: 'rs-notices rs-part' });
  /** For the bar at the top. */
  readonly status = h('span', { class: 'rs-loading', role: 'status' });
  private readonly loads = new Map<string, string>();
  private readonly shown = new Map<string, HTMLElement>();

  loading(role: string, words: string): void {
    this.loads.set(role, words);
    const current = [...this.loads.values()].find(Boolean) ?? '';
    if (this.status.textContent !== current) {
      fill(this.status, current);
    }
  }

  failed(_: string, said: string | null): void {
    this.warn('python', said);
  }

  /** Show a warning for as long as it holds. Null takes it away. */
  warn(topic: string, said: string | null): HTMLElement | undefined {
    if (this.shown.get(topic)?.textContent !== said) {
      const attributes = { class: 'rs-card', 'data-tone': 'wrong', role: 'alert' };
      this.put(topic, said ? h('div', attributes, ...paragraphs(said)) : null);
    }
    return this.shown.get(topic);
  }

  /** A new warning goes to where the learner is typing, since the top may be far out of view. */
  warnNearby(topic: string, said: string | null): void {
    const isNew = this.shown.get(topic)?.textContent !== said;
    const warning = this.warn(topic, said);
    if (warning && (isNew || !warning.isConnected)) {
      this.node.append(warning);
      this.bringNear(warning);
    }
  }

  bringNear(notice: HTMLElement): void {
    document.activeElement?.closest('.rs-cell')?.append(h('div', { class: 'rs-part' }, notice));
  }

  /** Show a notice until the learner has read it. */
  tell(topic: string, lines: string[], onRead?: () => void): HTMLElement {
    const read = button('Got it', () => {
      this.put(topic, null);
      onRead?.();
    });
    const text = h('div', {}, ...lines.flatMap(paragraphs));
    const notice = h('div', { class: 'rs-card rs-notice', role: 'note' }, text, read);
    this.put(topic, notice);
    return notice;
  }

  private put(topic: string, notice: HTMLElement | null): void {
    this.shown.get(topic)?.remove();
    this.shown.delete(topic);
    if (notice) {
      this.shown.set(topic, notice);
      this.node.append(notice);
    }
  }
}
