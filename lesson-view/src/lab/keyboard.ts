/** Keeping a notebook's shortcuts and gestures from acting on a lesson: d, d would delete a cell. */

const SUPPRESS = 'data-lm-suppress-shortcuts';

export interface Keys {
  isLesson(): boolean;
  save(): void;
  /** Run the code cell that holds this element. */
  run(inside: Element): void;
}

export function guardKeys(node: HTMLElement, keys: Keys): void {
  const inEditor = (event: Event) => (event.target as Element).closest('.cm-editor');
  const on = <Name extends keyof HTMLElementEventMap>(
    name: Name,
    handle: (event: HTMLElementEventMap[Name]) => void
  ) => node.addEventListener(name, event => keys.isLesson() && handle(event), true);

  on('focusin', event => {
    // Lumino matches a shortcut on the focused element before it looks at any ancestor.
    if (!inEditor(event)) {
      (event.target as Element).setAttribute(SUPPRESS, 'lesson');
    }
  });
  on('keydown', event => {
    const command = event.ctrlKey || event.metaKey;
    if (command && event.key === 's') {
      keys.save();
    } else if (event.key === 'Enter' && (event.shiftKey || command) && inEditor(event)) {
      keys.run(event.target as Element);
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  });
  on('dblclick', event => inEditor(event) || event.stopPropagation());
  on('contextmenu', event => event.stopPropagation());
}

export function releaseKeys(node: HTMLElement): void {
  for (const each of node.querySelectorAll(`[${SUPPRESS}="lesson"]`)) {
    each.removeAttribute(SUPPRESS);
  }
}
