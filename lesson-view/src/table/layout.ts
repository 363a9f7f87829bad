/** One table's layout, as its file holds it, and the changes that pointing makes to it. */

export interface HeaderRow {
  row: number;
  is: string;
  name?: string;
}

export interface Column {
  /** A number, or a run such as "3-7" or "3-". */
  column: number | string;
  is: string;
  part?: number;
  heading?: string;
  name?: string;
  fill?: boolean;
  times?: number;
  labels?: Record<string, string>;
}

export interface Measure {
  label: string;
  is: string;
  times?: number;
}

export interface TableLayout {
  sheets?: string[];
  encoding?: string;
  separator?: string;
  decimal?: string;
  header?: HeaderRow[];
  first_row?: number;
  last_row?: number;
  columns: Column[];
  measures?: Measure[];
  sections?: string[];
  keep?: Record<string, string[]>;
  drop?: Record<string, string[]>;
  means?: Record<string, Record<string, string>>;
  cases?: boolean;
  nil?: string[];
  ages?: string;
  years?: number;
  rate_per?: number;
}

export const FIGURES = ['events', 'at_risk', 'rate', 'figures'];

function runOf({ column }: Column): [number, number] {
  const [first, last = first] = String(column).split('-');
  return [Number(first), last ? Number(last) : Infinity];
}

function written(first: number, last: number): number | string {
  return first === last ? first : `${first}-${last === Infinity ? '' : last}`;
}

/** What is said of a column. One whose cells hold several labels has an entry for each. */
export function entriesOf(layout: TableLayout, number: number): Column[] {
  const found = layout.columns.filter(each => {
    const [first, last] = runOf(each);
    return first <= number && number <= last;
  });
  return found.length ? found : [{ column: number, is: 'aside' }];
}

/** Say this of the columns from `first` to `last`, and leave the rest of any run as it was. */
function state(layout: TableLayout, first: number, last: number, entries: Column[]): void {
  const others = layout.columns.flatMap(each => {
    const [from, to] = runOf(each);
    const ends: [number, number][] = [
      [from, Math.min(to, first - 1)],
      [Math.max(from, last + 1), to]
    ];
    return ends
      .filter(([start, end]) => start <= end && start < Infinity)
      .map(([start, end]) => ({
        ...each,
        column: written(start, end),
        heading: start === from ? each.heading : undefined
      }));
  });
  const stated = entries.map(each => ({ ...each, column: written(first, last) }));
  layout.columns = [...others, ...stated].sort((one, other) => runOf(one)[0] - runOf(other)[0]);
}

/** The first column of a run, such as one of ages across the page, speaks for the whole run. */
function changeRun(layout: TableLayout, number: number, change: Partial<Column>): boolean {
  const run = layout.columns.find(each => runOf(each)[0] === number && runOf(each)[1] > number);
  const staysFigures = !!run && [run.is, change.is ?? run.is].every(is => FIGURES.includes(is));
  if (staysFigures) {
    Object.assign(run, change);
  }
  return staysFigures;
}

export function changeColumn(
  layout: TableLayout,
  number: number,
  part: number | undefined,
  change: Partial<Column>
): void {
  if (!change.labels && changeRun(layout, number, change)) {
    return;
  }
  const changed = entriesOf(layout, number).map(each => ({
    ...each,
    heading: runOf(each)[0] === number ? each.heading : undefined,
    ...(each.part === part && change)
  }));
  state(layout, number, number, changed);
  if (change.is === 'measure') {
    leaveToMeasures(layout);
  }
}

/** Once there are measures, it is they that say what the figures are. */
function leaveToMeasures(layout: TableLayout): void {
  layout.columns.filter(each => FIGURES.includes(each.is)).forEach(each => (each.is = 'figures'));
}

/** The run is left open, so that it takes in next year's further column. */
export function repeatToTheRight(layout: TableLayout, number: number): void {
  const alike = entriesOf(layout, number).map(({ column, is, times }) => ({ column, is, times }));
  state(layout, number, Infinity, alike);
}

export function firstRow(layout: TableLayout): number {
  return layout.first_row ?? Math.max(0, ...(layout.header ?? []).map(each => each.row)) + 1;
}

/** A header row's kinds, joined by a plus sign, or else "data" or "aside". */
export function kindOfRow(layout: TableLayout, row: number): string {
  const kinds = (layout.header ?? []).filter(each => each.row === row).map(each => each.is);
  const isData = firstRow(layout) <= row && row <= (layout.last_row ?? Infinity);
  return kinds.join('+') || (isData ? 'data' : 'aside');
}

export function changeRow(layout: TableLayout, row: number, kind: string): void {
  let first = firstRow(layout);
  let header = (layout.header ?? []).filter(each => each.row !== row);
  if (kind === 'last') {
    layout.last_row = row;
  } else if (kind === 'first' || (kind === 'data' && row < first)) {
    first = row;
    header = header.filter(each => each.row < row);
  } else if (kind === 'data') {
    layout.last_row = row;
  } else if (kind !== 'aside') {
    const isNamed = header.some(each => each.name === 'group');
    const name = isNamed ? `group ${row}` : 'group';
    header.push(...kind.split('+').map(is => ({ row, is, ...(is === 'label' && { name }) })));
    first = Math.max(first, row + 1);
  } else if (row === first) {
    first = row + 1;
  } else if (row > first) {
    layout.last_row = row - 1;
  }
  if (kind === 'measure') {
    leaveToMeasures(layout);
  }
  layout.first_row = first;
  layout.header = header.sort((one, other) => one.row - other.row);
  if (layout.last_row && layout.last_row < first) {
    delete layout.last_row;
  }
  // The headings were those of the earlier header. Python writes them in again.
  layout.columns.forEach(each => delete each.heading);
}

/** A record whose keys are a file's own words, which may be such as "constructor". */
export function own<T>(record: Record<string, T> | undefined, key: string): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

export function having<T>(
  record: Record<string, T> | undefined,
  key: string,
  value: T | undefined
): Record<string, T> {
  const others = Object.entries(record ?? {}).filter(([each]) => each !== key);
  return Object.fromEntries(value === undefined ? others : [...others, [key, value]]);
}

/** With no meaning, the label stands for itself again. */
export function mean(layout: TableLayout, name: string, label: string, meaning: string): void {
  const meant = having(own(layout.means, name), label, meaning || undefined);
  layout.means = having(layout.means, name, Object.keys(meant).length ? meant : undefined);
}

export function isKept(layout: TableLayout, name: string, label: string): boolean {
  const isWanted = own(layout.keep, name)?.includes(label) ?? true;
  return isWanted && !own(layout.drop, name)?.includes(label);
}

export function keepOnly(layout: TableLayout, name: string, labels: string[] | undefined): void {
  layout.keep = having(layout.keep, name, labels);
  layout.drop = having(layout.drop, name, undefined);
}

/** Leaving a label out says nothing of the others, so next year's new ones are kept. */
export function keep(layout: TableLayout, name: string, label: string, isWanted: boolean): void {
  const change = (labels: string[], isIn: boolean) => {
    const changed = [...labels.filter(each => each !== label), ...(isIn ? [label] : [])];
    return changed.length ? changed : undefined;
  };
  const kept = own(layout.keep, name);
  if (kept) {
    layout.keep = having(layout.keep, name, change(kept, isWanted));
  }
  const isDropped = !isWanted && !own(layout.keep, name);
  layout.drop = having(layout.drop, name, change(own(layout.drop, name) ?? [], isDropped));
}
