/** A window on a file's raw cells, with a menu at the head of each row and column. */
import { h } from '../dom';
import type { Options } from './controls';
import { action, box, labelled, menu, redraw, refusal } from './controls';
import type { TableLayout } from './layout';
import { changeColumn, changeRow, entriesOf, FIGURES, firstRow, kindOfRow } from './layout';
import type { Role, State, Table } from './state';

const ROWS = 12;
const COLUMNS = 30;

export const COLUMN_KINDS: Options = [
  ['age', 'Age'],
  ['sex', 'Sex'],
  ['year', 'Year'],
  ['label', 'Group'],
  ['events', 'Events'],
  ['at_risk', 'People'],
  ['rate', 'Rate'],
  ['figures', 'Mixed figures'],
  ['measure', 'Measure'],
  ['unit', 'Unit'],
  ['aside', 'Not used']
];
const HEADER_KINDS: Options = [
  ['headings', 'Headings'],
  ['age', 'Ages across'],
  ['sex', 'Sexes across'],
  ['year', 'Years across'],
  ['label', 'Groups across'],
  ['measure', 'Measures across']
];
const ROW_KINDS: Options = [
  ['data', 'Data'],
  ...HEADER_KINDS,
  ['first', 'Data start here'],
  ['last', 'Data end here'],
  ['aside', 'Not used']
];

function rowOptions(layout: TableLayout, row: number): Options {
  const kind = kindOfRow(layout, row);
  if (kind.includes('+')) {
    return [...ROW_KINDS, [kind, `${kind.split('+').join(', ')} across`]];
  }
  // A row amid the data is left out by its label, or by moving the data's ends.
  const isAmid = kind === 'data' && row > firstRow(layout);
  return isAmid ? ROW_KINDS.filter(([each]) => each !== 'aside') : ROW_KINDS;
}

function colourOf(rowKind: string, columnKind: string): string {
  if (rowKind === 'aside' || columnKind === 'aside') {
    return 'aside';
  }
  const runsAcross = !['data', 'headings'].includes(rowKind) && FIGURES.includes(columnKind);
  return runsAcross ? (rowKind.split('+')[0] as string) : columnKind;
}

export class Grid {
  readonly node = h('div');
  /** The column that was last pointed at. */
  column = 1;
  private top = 1;
  private left = 1;
  private source = '';
  private asked = '';
  private shown = { top: 1, left: 1, cells: [] as string[][] };
  private problem = '';

  constructor(
    private readonly state: State,
    private readonly role: Role,
    private readonly onPointing: () => void
  ) {}

  draw(table: Table): void {
    const { layout, described } = table;
    if (!layout || !described) {
      return redraw(this.node);
    }
    const source = JSON.stringify([table.id, layout.sheets, layout.encoding, layout.separator]);
    if (source !== this.source) {
      this.source = source;
      this.top = Math.max(1, firstRow(layout) - ROWS + 4);
      this.left = this.column = 1;
      this.shown = { top: 1, left: 1, cells: [] };
    }
    void this.fetch(table);
    const { rows, width } = described;
    const { top, left, cells } = this.shown;
    const numbers = (cells[0] ?? []).map((_, place) => left + place);
    const head = h('tr', {}, h('td'), ...numbers.map(number => this.columnHead(layout, number)));
    const body = cells.map((row, place) => this.row(layout, top + place, row, left));
    const label = `The cells of ${table.file.name}`;
    const go = (row: number, column = this.left) => {
      this.top = Math.max(1, Math.min(row, (table.described?.rows ?? 0) - ROWS + 1));
      this.left = column < 1 || column > (table.described?.width ?? 0) ? this.left : column;
      this.draw(table);
    };
    const count = (number: number) => number.toLocaleString('en');
    redraw(
      this.node,
      h(
        'div',
        { class: 'rs-scrolls rs-grid', 'data-key': 'grid', 'data-file': table.id },
        h('table', { 'aria-label': label }, h('thead', {}, head), h('tbody', {}, ...body))
      ),
      this.problem && refusal(this.problem),
      h(
        'div',
        { class: 'rs-buttons rs-paging' },
        cells.length > 0 &&
          h('span', {}, `Rows ${count(top)} to ${count(top + cells.length - 1)} of ${count(rows)}`),
        ...(rows > ROWS
          ? [
              action('Earlier rows', () => go(this.top - ROWS)),
              action('Later rows', () => go(this.top + ROWS)),
              action('Last rows', () => go(Infinity)),
              labelled(box('Go to row', '', text => go(Number(text.replace(/\D/g, '')))))
            ]
          : []),
        ...(width > COLUMNS
          ? [
              h('span', {}, `${count(width)} columns`),
              action('Earlier columns', () => go(this.top, this.left - COLUMNS)),
              action('Later columns', () => go(this.top, this.left + COLUMNS))
            ]
          : [])
      )
    );
  }

  private async fetch(table: Table): Promise<void> {
    const { top, left } = this;
    const asked = `${this.source} ${top} ${left}`;
    if (asked === this.asked) {
      return;
    }
    this.asked = asked;
    const details = { layout: table.layout, top, left, rows: ROWS, columns: COLUMNS };
    const { cells = [], problem = '' } = await this.state.engine
      .ask<{ cells?: string[][]; problem?: string }>('cells', details, [[this.role, table]])
      .catch((failure: Error) => ({ cells: [], problem: failure.message }));
    if (asked === this.asked) {
      this.shown = { top, left, cells };
      this.problem = problem;
      this.onPointing();
    }
  }

  private point(number: number): void {
    this.column = number;
    this.onPointing();
  }

  private columnHead(layout: TableLayout, number: number): HTMLElement {
    const entries = entriesOf(layout, number);
    const menus = entries.map(({ is, part }) =>
      menu(`Column ${number}${part ? `, part ${part}` : ''}`, COLUMN_KINDS, is, kind => {
        this.column = number;
        this.state.edit(this.role, own =>
          changeColumn(own, number, part, {
            is: kind,
            name: undefined,
            ...(FIGURES.includes(kind)
              ? { fill: undefined }
              : { times: undefined, labels: undefined })
          })
        );
      })
    );
    const attributes = { scope: 'col', 'data-is': entries[0]?.is };
    return h('th', attributes, h('small', {}, `Column ${number}`), ...menus);
  }

  private row(layout: TableLayout, row: number, cells: string[], left: number): HTMLElement {
    const kind = kindOfRow(layout, row);
    const choice = menu(`Row ${row}`, rowOptions(layout, row), kind, chosen => {
      // The menu shows what the row then is, which may be what it was.
      choice.value = kind;
      this.state.edit(this.role, own => changeRow(own, row, chosen));
    });
    const drawn = cells.map((text, place) => {
      const colour = colourOf(kind, entriesOf(layout, left + place)[0]?.is ?? 'aside');
      const cell = h('td', { 'data-is': colour, title: text.length > 24 && text }, text);
      cell.onclick = () => this.point(left + place);
      return cell;
    });
    const head = h('th', { scope: 'row' }, h('small', {}, String(row)), choice);
    return h('tr', { 'data-row': kind }, head, ...drawn);
  }
}
