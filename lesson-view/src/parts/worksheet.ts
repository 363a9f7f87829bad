/** Putting a question's boxes into the gaps of its worksheet. */
import { fill, h } from '../dom';

/** Whether a gap would be too narrow to type a sum into. The style sheet has the same width. */
export function isNarrow(): boolean {
  return matchMedia('(max-width: 599px)').matches;
}

export function clearGaps(sheet: HTMLElement | null): void {
  sheet?.querySelectorAll('.rs-box-row').forEach(row => row.remove());
  sheet?.querySelectorAll('td[data-gap]').forEach(gap => fill(gap, '?'));
}

/** On a narrow page, a box gets a row of its own under its gap. False if there is no such gap. */
export function putInGap(
  sheet: HTMLElement,
  number: number,
  box: HTMLElement,
  inOwnRow: boolean
): boolean {
  const gap = sheet.querySelector(`td[data-gap="${number}"]`);
  let row = gap?.closest('tr');
  if (gap && row && inOwnRow) {
    const colspan = row.cells.length;
    while (row.nextElementSibling?.matches('.rs-box-row')) {
      row = row.nextElementSibling as HTMLTableRowElement;
    }
    row.after(h('tr', { class: 'rs-box-row' }, h('td', { colspan }, box)));
  } else if (gap) {
    fill(gap, box);
  }
  return !!gap;
}
