/** Tables, figures and explorers, drawn from their description and with no kernel. */
import type { Output } from '../description';
import { button, h } from '../dom';
import { explorer } from './explorer';

/** Turns HTML into safe HTML. The installed course's own needs no cleaning. */
export type Cleaner = (html: string) => string;

export function drawn(outputs: Output[], clean: Cleaner): HTMLElement {
  return h('div', { class: 'rs-outputs' }, ...outputs.map(output => one(output, clean)));
}

function one(output: Output, clean: Cleaner): HTMLElement {
  if (output.explorer) {
    return explorer(output.explorer);
  }
  if (output.picture) {
    const { svg, file = '', alt, width, height } = output.picture;
    const src = /^[\w-]+\.svg$/.test(file) ? file : `data:image/svg+xml;base64,${svg}`;
    const image = h('img', { src, alt, width, height });
    image.style.maxWidth = `${width}px`;
    const enlarge = button('Enlarge', () => {
      enlarge.setAttribute('aria-pressed', String(image.classList.toggle('rs-enlarged')));
    });
    enlarge.setAttribute('aria-pressed', 'false');
    return h('div', { class: 'rs-figure' }, scrolling('Figure', '', image), enlarge);
  }
  if (output.error) {
    return h('div', { class: 'rs-card', 'data-tone': 'wrong' }, h('pre', {}, output.error));
  }
  if (output.html === undefined) {
    return scrolling('Result', 'rs-printed', h('pre', {}, output.text));
  }
  const table = scrolling('Table', 'rs-table');
  table.innerHTML = clean(output.html);
  // Cleaning may take the numbers off a worksheet's gaps.
  const cells = table.querySelectorAll('td');
  const given = new DOMParser().parseFromString(output.html, 'text/html').querySelectorAll('td');
  given.forEach(
    (cell, n) => cell.dataset.gap && cells[n]?.setAttribute('data-gap', cell.dataset.gap)
  );
  table.setAttribute('aria-label', table.querySelector('strong')?.textContent ?? 'Table');
  return table;
}

/** On a narrow page it scrolls sideways, so the keyboard must be able to reach it. */
function scrolling(label: string, className: string, ...children: Node[]): HTMLElement {
  const box = h('div', { class: `rs-scrolling ${className}`, role: 'group', 'aria-label': label });
  box.append(...children);
  reachableIfItScrolls(box);
  return box;
}

export function reachableIfItScrolls(box: HTMLElement): void {
  const look = () => {
    box.tabIndex = box.scrollWidth > box.clientWidth ? 0 : -1;
  };
  new ResizeObserver(look).observe(box);
}

/** A figure that would give an answer away is blurred until that question has been tried. */
export function covered(
  figure: HTMLElement,
  label: string
): { node: HTMLElement; show: () => void } {
  const show = () => {
    node.classList.remove('rs-covered');
    figure.inert = false;
    cover.remove();
  };
  const cover = h(
    'div',
    { class: 'rs-cover' },
    h('p', {}, `This gives away ${label}. Try that first.`),
    button('Show it now', show)
  );
  const node = h('div', { class: 'rs-covered' }, figure, cover);
  figure.inert = true;
  return { node, show };
}
