/** Controls that are drawn again from the page's state, without losing the user's place. */
import type { Child } from '../dom';
import { button, fill, h, marked } from '../dom';

export type Options = [value: string, words: string][];

const drawn = new WeakMap<Element, string>();

/** Each control has a key, by which the focus and any unfinished typing find it again. */
export function redraw(place: HTMLElement, ...children: Child[]): void {
  const fresh = h('div', {}, ...children);
  if (drawn.get(place) === fresh.innerHTML) {
    return;
  }
  drawn.set(place, fresh.innerHTML);
  const twinOf = (old: HTMLElement) =>
    place.querySelector<HTMLElement>(`[data-key="${CSS.escape(old.dataset.key ?? '')}"]`);
  const focused = place.querySelector<HTMLElement>(':focus');
  const opened = [...place.querySelectorAll<HTMLElement>('details[open]')];
  const scrolled = [...place.querySelectorAll<HTMLElement>('.rs-scrolls')].map(
    each => [each, each.scrollLeft, each.scrollTop] as const
  );
  if (focused) {
    focused.onchange = null; // a box that is removed would report its unfinished typing
  }
  fill(place, ...fresh.childNodes);
  opened.forEach(each => twinOf(each)?.setAttribute('open', ''));
  scrolled.forEach(([each, left, top]) => twinOf(each)?.scrollTo(left, top));
  const twin = focused && twinOf(focused);
  twin?.focus({ preventScroll: true });
  if (twin instanceof HTMLInputElement && twin.type === 'text') {
    const { value, defaultValue, selectionStart, selectionEnd } = focused as HTMLInputElement;
    twin.value = value === defaultValue ? twin.value : value;
    twin.setSelectionRange(selectionStart, selectionEnd);
  }
}

/** A value that the options lack, as a layout written by hand may have, is shown as it is. */
export function menu(
  label: string,
  options: Options,
  value: string,
  choose: (value: string) => void
): HTMLSelectElement {
  const all = options.some(([each]) => each === value) ? options : [...options, [value, value]];
  const made = h(
    'select',
    { 'aria-label': label, 'data-key': label },
    ...all.map(([each, words]) => h('option', { value: each, selected: each === value }, words))
  );
  made.onchange = () => choose(made.value);
  return made;
}

export function box(
  label: string,
  value: string | number | undefined,
  enter: (text: string) => void,
  placeholder?: string
): HTMLInputElement {
  const attributes = { type: 'text', 'aria-label': label, 'data-key': label, autocomplete: 'off' };
  const made = h('input', { ...attributes, value, placeholder });
  const finish = () => {
    if (made.onchange && made.value !== made.defaultValue) {
      made.defaultValue = made.value;
      enter(made.value.trim());
    }
  };
  made.onchange = finish;
  made.onblur = finish; // typing that was carried over a redrawing makes no change event
  return made;
}

/** Python refuses what is no number, so it is passed on as it was typed. */
export function typedNumber(text: string): number | undefined {
  return text ? Number(text) || (text as unknown as number) : undefined;
}

export function labelled(control: HTMLElement, hint?: string): HTMLElement {
  const words = h('span', {}, control.getAttribute('aria-label'));
  return h('label', { class: 'rs-field' }, words, control, hint && h('small', {}, hint));
}

export function tick(
  key: string,
  words: string,
  checked: boolean,
  change: (isTicked: boolean) => void
): HTMLElement {
  const made = h('input', { type: 'checkbox', checked, 'data-key': key });
  made.onchange = () => change(made.checked);
  return h('label', { class: 'rs-tick' }, made, h('span', {}, words));
}

export function action(words: string, act: () => unknown, className?: string): HTMLElement {
  const made = button(words, act, className);
  made.dataset.key = words;
  return made;
}

export function picker(
  words: string,
  take: (files: File[]) => void,
  multiple = false
): HTMLElement {
  const input = h('input', { type: 'file', multiple, 'data-key': words });
  input.onchange = () => {
    const files = [...(input.files ?? [])];
    input.value = ''; // so that the same file can be chosen again, once it has been mended
    if (files.length) {
      take(files);
    }
  };
  return h('label', { class: 'rs-picker' }, input, words);
}

export function folded(key: string, summary: string, ...children: Child[]): HTMLElement {
  const opener = h('summary', { 'data-key': `${key}, opener` }, summary);
  return h('details', { 'data-key': key }, opener, ...children);
}

export function group(legend: string, ...children: Child[]): HTMLElement {
  return h('fieldset', {}, h('legend', {}, legend), ...children);
}

export function refusal(text: string): HTMLElement {
  const attributes = { class: 'rs-card rs-refusal', 'data-tone': 'wrong', tabindex: -1 };
  return h('div', attributes, ...text.split('\n').map(line => h('p', {}, ...marked(line))));
}
