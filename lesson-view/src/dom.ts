/** Making elements. Text always goes in as text. */

export type Child = Node | string | null | undefined | false;
type Attributes = Record<string, string | number | boolean | undefined>;

export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) {
      element.setAttribute(name, value === true ? '' : String(value));
    }
  }
  fill(element, ...children);
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child): child is Node | string => !!child));
}

export function button(label: string, act: () => unknown, className?: string): HTMLButtonElement {
  const made = h('button', { type: 'button', class: className }, label);
  made.addEventListener('click', () => void act());
  return made;
}

let made = 0;
export function newId(): string {
  return `rs-${++made}`;
}

/** The library marks code with backticks. An answer's name is shown as its box's label. */
export function marked(text: string, label?: (name: string) => string | undefined): Child[] {
  return text.split('`').map((piece, place) => {
    if (place % 2 === 0) {
      return piece;
    }
    const named = label?.(piece);
    return named ? `“${named}”` : h('code', {}, piece);
  });
}

export function paragraphs(text: string): HTMLElement[] {
  return text.split('\n').map(line => h('p', {}, ...marked(line)));
}

export function trouble(problem: unknown): HTMLElement {
  const said = problem instanceof Error ? problem.message : String(problem);
  return h('div', { class: 'rs-card', 'data-tone': 'unreadable' }, ...paragraphs(said));
}

/** Say that something is on its way, unless it comes at once. */
export async function awaiting<T>(place: HTMLElement, words: string, work: Promise<T>): Promise<T> {
  const waiting = h('p', { class: 'rs-waiting' }, words);
  const timer = window.setTimeout(() => fill(place, waiting), 250);
  try {
    return await work;
  } finally {
    window.clearTimeout(timer);
    waiting.remove();
  }
}

export function offerFile(name: string, content: string | Uint8Array, type: string): void {
  const href = URL.createObjectURL(new Blob([content as BlobPart], { type }));
  h('a', { href, download: name }).click();
  window.setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** JupyterLab would take the focus from our own controls, to give it to their cell. */
export function keepEvents(part: HTMLElement): void {
  for (const name of ['mousedown', 'focusin', 'focusout', 'keydown', 'copy', 'paste']) {
    part.addEventListener(name, event => event.stopPropagation());
  }
}

/** A link, or only its words where this copy of the course lacks what it leads to. */
export function link(href: string | null, attributes: Attributes, ...words: Child[]): HTMLElement {
  return href === null ? h('span', {}, ...words) : h('a', { href, ...attributes }, ...words);
}
