/** Telling the learner that another tab or device had another answer, and letting them choose. */
import { button, fill, h } from '../dom';
import type { Cell } from '../host';
import { notesOf, setNotes } from '../host';
import { asTyped, boxesIn, withLine } from '../work/answerCell';
import { isInUse } from '../work/merging';
import { same } from '../work/notebook';
import type { Rival } from '../work/notes';

const JOINED =
  'This was written differently in another tab or in your saved work. Both texts are kept ' +
  'above, so read them through and take out what you do not want.';

export function rivals(
  cell: Cell,
  labelOf: (name: string) => string | undefined
): { node: HTMLElement; refresh: () => void } {
  const node = h('div');
  let shown: Rival[] = [];
  const dismiss = (rival: Rival) =>
    setNotes(cell, { rivals: notesOf(cell).rivals.filter(each => !same(each, rival)) });
  const use = (rival: Rival) => {
    const { name, text } = rival;
    cell.setSource(name ? withLine(cell.getSource(), name, text) : text);
    dismiss(rival);
  };
  const card = (rival: Rival) => {
    const { name, text } = rival;
    const label = name && labelOf(name);
    const where = `Another tab or your saved work had another answer${label ? ` for “${label}”` : ''}:`;
    const other = name ? asTyped(boxesIn(text)?.get(name)?.value ?? text) : text;
    return h(
      'div',
      { class: 'rs-card rs-conflict', 'data-tone': 'unreadable', role: 'alert' },
      h('p', {}, h('strong', {}, 'A conflict. '), text ? where : JOINED),
      text && h('pre', {}, other),
      h(
        'div',
        { class: 'rs-buttons' },
        text && button('Use that answer', () => use(rival)),
        button(text ? 'Keep the one above' : 'I have read them', () => dismiss(rival))
      )
    );
  };
  const refresh = () => {
    const open = notesOf(cell).rivals.filter(rival => !isInUse(rival, cell.getSource()));
    if (!same(open, shown)) {
      shown = open;
      fill(node, ...open.map(card));
    }
  };
  refresh();
  return { node, refresh };
}
