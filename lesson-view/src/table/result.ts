/** The rates and their cautions, as Python has worded and rounded them. */
import { h } from '../dom';
import type { Block } from './state';

function table(headings: string[], sections: [string, string[][]][]): HTMLElement {
  const row = ([name, ...rest]: string[]) =>
    h('tr', {}, h('th', { scope: 'row' }, name), ...rest.map(text => h('td', {}, text)));
  const bodies = sections.map(([label, rows]) =>
    h(
      'tbody',
      {},
      label && h('tr', {}, h('th', { scope: 'rowgroup', colspan: headings.length }, label)),
      ...rows.map(row)
    )
  );
  const head = h('tr', {}, ...headings.map(text => h('th', { scope: 'col' }, text)));
  return h(
    'div',
    { class: 'rs-scrolls rs-rates', tabindex: 0, role: 'group', 'aria-label': 'The rates' },
    h('table', {}, h('thead', {}, head), ...bodies)
  );
}

export function drawn(block: Block): HTMLElement {
  if ('headings' in block) {
    return table(block.headings, block.sections);
  }
  const { style, text, lead } = block;
  if (style === 'heading' || style === 'title') {
    return h('h3', {}, text);
  }
  if (style === 'subheading') {
    return h('h4', {}, text);
  }
  const attributes =
    style === 'warning' ? { class: 'rs-card', 'data-tone': 'wrong' } : { 'data-style': style };
  return h('p', attributes, lead && h('strong', {}, `${lead} `), text);
}
