/** One file on the page: its grid, and all else that its layout can say. */
import type { Child } from '../dom';
import { h } from '../dom';
import type { Options } from './controls';
import { action, box, folded, group, labelled, menu, redraw } from './controls';
import { refusal, tick, typedNumber } from './controls';
import { COLUMN_KINDS, Grid } from './grid';
import type { Column, TableLayout } from './layout';
import { changeColumn, entriesOf, FIGURES, having, isKept, keep, keepOnly } from './layout';
import { mean, own, repeatToTheRight } from './layout';
import type { Description, Labels, Role, State, Table } from './state';

const TITLES: Record<Role, string> = {
  table: 'Table',
  population: 'People',
  standard: 'Standard',
  reference: 'Reference',
  reference_population: 'The reference’s people'
};
const ENCODINGS: Options = [
  ['', 'As guessed'],
  ['utf-8', 'Unicode (UTF-8)'],
  ['cp1252', 'Western European'],
  ['cp1250', 'Central European'],
  ['cp1251', 'Cyrillic'],
  ['cp1253', 'Greek'],
  ['cp1254', 'Turkish'],
  ['cp1255', 'Hebrew'],
  ['cp1256', 'Arabic'],
  ['cp1257', 'Baltic'],
  ['cp874', 'Thai'],
  ['cp932', 'Japanese'],
  ['cp949', 'Korean'],
  ['gb18030', 'Chinese, simplified'],
  ['cp950', 'Chinese, traditional']
];
const SEPARATORS: Options = [
  [',', 'Comma'],
  [';', 'Semicolon'],
  ['\t', 'Tab'],
  ['|', 'Upright bar'],
  ['wide spaces', 'Several spaces'],
  ['spaces', 'A space']
];
const DECIMALS: Options = [
  ['', 'As guessed'],
  ['.', 'Point, as in 1,234.5'],
  [',', 'Comma, as in 1.234,5']
];
const SECTIONS: Options = [
  ['', 'There are none'],
  ['sex', 'Sexes'],
  ['year', 'Years'],
  ['age', 'Ages'],
  ['group', 'Groups']
];
const MEASURES = COLUMN_KINDS.filter(([is]) => ['events', 'at_risk', 'rate', 'aside'].includes(is));
const TIMES: Options = [
  ['1', 'Ones'],
  ['1000', 'Thousands'],
  ['1000000', 'Millions']
];
export const BASES: Options = [
  ['100', '100'],
  ['1000', '1,000'],
  ['10000', '10,000'],
  ['100000', '100,000'],
  ['1000000', '1,000,000']
];

export class Sheet {
  readonly node: HTMLElement;
  private readonly grid: Grid;
  private readonly above = h('div');
  private readonly said = h('div');
  private readonly below = h('div');
  private labelToExplain = '';

  constructor(
    private readonly state: State,
    private readonly role: Role
  ) {
    this.grid = new Grid(state, role, () => this.draw());
    const attributes = { 'aria-label': TITLES[role], 'data-role': role };
    this.node = h('section', attributes, this.above, this.grid.node, this.said, this.below);
  }

  draw(): void {
    const table = this.state.table(this.role);
    this.node.hidden = !table;
    if (!table) {
      return;
    }
    const { layout, described, doubts } = table;
    if (described && !layout && this.state.isWorking) {
      return; // it is being guessed again, and the control that asked for that keeps the focus
    }
    const refused = this.state.refusal?.place === this.role && this.state.refusal;
    redraw(
      this.above,
      h('h3', {}, `${TITLES[this.role]}: ${table.file.name}`),
      layout && described && described.sheets.length > 1 && this.sheets(layout, described)
    );
    this.grid.draw(table);
    redraw(
      this.said,
      ...doubts.map(refusal),
      doubts.length > 0 && action('The grid is right as it is', () => this.edit(() => undefined)),
      refused && !doubts.length && refusal(refused.text)
    );
    if (layout && described) {
      redraw(
        this.below,
        this.pointedColumn(layout, described),
        (layout.cases || !layout.columns.some(each => FIGURES.includes(each.is))) &&
          ['table', 'reference'].includes(this.role) &&
          tick('cases', 'Each row is one case', !!layout.cases, cases => this.set({ cases })),
        this.measures(layout, described),
        this.meanings(layout, described),
        ...described.labels
          .filter(({ name, count }) => count > 1 || own({ ...layout.keep, ...layout.drop }, name))
          .map(labels => this.valuesToKeep(layout, labels)),
        ...this.strayConditions(layout, described),
        this.rest(table, layout)
      );
    } else {
      redraw(this.below, refused && this.encoding(table), refused && layout && this.forget());
    }
  }

  private edit(change: (layout: TableLayout) => void): void {
    this.state.edit(this.role, change);
  }

  private set(change: Partial<TableLayout>): void {
    this.edit(layout => Object.assign(layout, change));
  }

  private sheets(layout: TableLayout, { sheets }: Description): HTMLElement {
    const [first = sheets[0] as string, ...further] = layout.sheets ?? [];
    const show = (sheet: string) => this.state.guessAgain(this.role, { sheets: [sheet] });
    const others = sheets.filter(each => each !== first);
    const add = (sheet: string) => (isWanted: boolean) => {
      const wanted = others.filter(each => (each === sheet ? isWanted : further.includes(each)));
      this.state.guessAgain(this.role, { sheets: [first, ...wanted] });
    };
    const options: Options = sheets.map(each => [each, each]);
    return h(
      'div',
      {},
      labelled(menu('Sheet', options, first, show)),
      folded(
        'sheets',
        `Read further sheets of the same kind (${further.length} chosen)`,
        ...others.map(each => tick(`sheet ${each}`, each, further.includes(each), add(each)))
      )
    );
  }

  private pointedColumn(layout: TableLayout, { width }: Description): HTMLElement {
    const number = this.grid.column;
    const [{ is, part, name, fill, times = 1, labels }] = entriesOf(layout, number) as [Column];
    const change = (to: Partial<Column>) => this.edit(own => changeColumn(own, number, part, to));
    const numbers: Options = Array.from({ length: width }, (_, n) => [`${n + 1}`, `${n + 1}`]);
    const point = (chosen: string) => {
      this.grid.column = Number(chosen);
      this.draw();
    };
    const allOf = (label: string, example: string) => {
      const enter = (text: string) => change({ labels: having(labels, label, text || undefined) });
      return labelled(box(`Its ${label}, if it has only one`, own(labels, label), enter, example));
    };
    const ofFigures = [
      labelled(menu('Counted in', TIMES, `${times}`, text => change({ times: Number(text) }))),
      allOf('sex', 'such as Female'),
      allOf('year', 'such as 2020')
    ];
    const ofLabels = [
      is === 'label' &&
        labelled(box('Its name', name, text => change({ name: text || undefined }))),
      tick('fill', 'A blank cell repeats the label above it', !!fill, to => change({ fill: to }))
    ];
    const mayRepeat = number < width && [...FIGURES, 'aside'].includes(is);
    return h(
      'div',
      { class: 'rs-fields rs-pointed', 'data-column': number },
      labelled(menu('More about column', numbers, `${number}`, point)),
      ...(FIGURES.includes(is) ? ofFigures : is === 'aside' ? [] : ofLabels),
      mayRepeat &&
        action('Make all columns to its right the same', () =>
          this.edit(own => repeatToTheRight(own, number))
        )
    );
  }

  private measures(layout: TableLayout, { measures }: Description): Child {
    const stated = (layout.measures ?? [])
      .filter(each => each.is !== 'aside')
      .map(each => each.label);
    const fields = [...new Set([...measures, ...stated])].map(label => {
      const { is = 'aside', times = 1 } = layout.measures?.find(each => each.label === label) ?? {};
      const change = (to: object) =>
        this.edit(own => {
          const others = (own.measures ?? []).filter(each => each.label !== label);
          own.measures = [...others, { label, is, times, ...to }];
        });
      const size = (text: string) => change({ times: Number(text) });
      return h(
        'div',
        { class: 'rs-fields' },
        labelled(menu(label, MEASURES, is, kind => change({ is: kind }))),
        is !== 'aside' && labelled(menu(`${label}, counted in`, TIMES, `${times}`, size))
      );
    });
    return fields.length > 0 && group('What each measure is', ...fields);
  }

  private meaning(layout: TableLayout, name: string, label: string): HTMLElement {
    const enter = (text: string) => {
      // The other file of a pair often has the same unread age.
      const alike = this.state.tables.filter(
        ([role, { described }]) =>
          role === this.role || (name === 'age' && described?.unread.includes(label))
      );
      for (const [role] of alike) {
        this.state.edit(role, each => mean(each, name, label, text));
      }
    };
    return labelled(
      box(`The ${name} “${label}” means`, own(own(layout.means, name), label), enter)
    );
  }

  private meanings(layout: TableLayout, { unread, marks, labels }: Description): Child {
    const key = (name: string, label: string) => JSON.stringify([name, label]);
    const all: Options = labels.flatMap(({ name, labels }) =>
      labels.map((label): Options[0] => [key(name, label), `${name}: ${label}`])
    );
    const asked = new Set([
      ...unread.map(label => key('age', label)),
      ...Object.entries(layout.means ?? {}).flatMap(([name, meant]) =>
        Object.keys(meant).map(label => key(name, label))
      ),
      ...all.map(([each]) => each).filter(each => each === this.labelToExplain)
    ]);
    const boxes = [...asked]
      .sort()
      .map(each => this.meaning(layout, ...(JSON.parse(each) as [string, string])));
    const another = menu(
      'Give another meaning to',
      [['', 'Choose a label…'], ...all],
      asked.has(this.labelToExplain) ? this.labelToExplain : '',
      chosen => {
        this.labelToExplain = chosen;
        this.draw();
      }
    );
    const nil = layout.nil ?? [];
    const zeros = [...new Set([...marks, ...nil])].map(mark =>
      tick(`nil ${mark}`, `“${mark}” means 0, and is not withheld`, nil.includes(mark), isNil =>
        this.edit(each => {
          const others = (each.nil ?? []).filter(other => other !== mark);
          each.nil = isNil ? [...others, mark] : others;
        })
      )
    );
    const fields = h(
      'div',
      { class: 'rs-fields' },
      all.length > 0 && labelled(another),
      ...boxes,
      ...zeros
    );
    const help =
      unread.length > 0 &&
      h(
        'p',
        {},
        'Some ages were not understood. Type one such as 0, 1-4 or 85+, or unknown, or total.'
      );
    return group('What labels mean', help, fields);
  }

  private valuesToKeep(layout: TableLayout, { name, labels, count }: Labels): HTMLElement {
    const kept = labels.filter(label => isKept(layout, name, label));
    const only = own(layout.keep, name);
    const all = count.toLocaleString('en');
    const keptCount = only?.length ?? count - (own(layout.drop, name)?.length ?? 0);
    const some = keptCount === 1 ? `only ${only?.[0] ?? kept[0]}` : `${keptCount} of ${all}`;
    const keepOne = (label: string) =>
      this.edit(each => keepOnly(each, name, label ? [label] : undefined));
    const options: Options = [
      ['', 'Any that is ticked'],
      ...labels.map((label): Options[0] => [label, label])
    ];
    const single = only?.length === 1 ? (only[0] as string) : '';
    const ticks = labels.map(label =>
      tick(`keep ${name} ${label}`, label, kept.includes(label), isWanted =>
        this.edit(each => keep(each, name, label, isWanted))
      )
    );
    return folded(
      `keep ${name}`,
      `Values to keep of ${name}: ${keptCount === count ? `all ${all}` : some}`,
      h(
        'div',
        { class: 'rs-fields' },
        labelled(menu(`Keep only this ${name}`, options, single, keepOne)),
        count > labels.length &&
          labelled(
            box(`Or type the ${name} to keep`, single, keepOne),
            'Only the first are listed.'
          )
      ),
      h('div', { class: 'rs-scrolls rs-ticks', 'data-key': `ticks ${name}` }, ...ticks)
    );
  }

  /** Rows may have been chosen by a column that is no longer one of labels. */
  private strayConditions(layout: TableLayout, { labels }: Description): HTMLElement[] {
    return Object.keys({ ...layout.keep, ...layout.drop })
      .filter(name => !labels.some(each => each.name === name))
      .map(name =>
        action(`Stop choosing rows by ${name}`, () =>
          this.edit(each => keepOnly(each, name, undefined))
        )
      );
  }

  private forget(): HTMLElement {
    return action('Forget my corrections', () => this.state.guessAgain(this.role, {}));
  }

  private encoding({ layout, encoding }: Table): HTMLElement {
    const choose = (chosen: string) => this.state.guessAgain(this.role, { encoding: chosen });
    return labelled(menu('Encoding', ENCODINGS, layout?.encoding ?? encoding ?? '', choose));
  }

  private rest(table: Table, layout: TableLayout): HTMLElement {
    const { separator, decimal = '', ages, years, rate_per: base = '', sections = [] } = layout;
    const hasRates = [...layout.columns, ...(layout.measures ?? [])].some(
      ({ is }) => is === 'rate'
    );
    const bases: Options = [['', 'Not said'], ['1', '1 person'], ...BASES];
    const names = (layout.header ?? [])
      .filter(each => each.is === 'label')
      .map(({ row, name }) =>
        box(`Name of the groups in row ${row}`, name, text =>
          this.edit(each => {
            const entry = each.header?.find(other => other.row === row && other.is === 'label');
            Object.assign(entry ?? {}, { name: text || 'group' });
          })
        )
      );
    const inView = [
      ...names,
      ...(hasRates
        ? [
            menu('The file’s rates are per', bases, `${base}`, to =>
              this.set({ rate_per: typedNumber(to) })
            )
          ]
        : [])
    ];
    const headed = (kind: string) => this.set({ sections: kind ? kind.split(', ') : [] });
    return h(
      'div',
      {},
      h('div', { class: 'rs-fields' }, ...inView.map(each => labelled(each))),
      folded(
        'rest',
        'More about this file',
        h(
          'div',
          { class: 'rs-fields' },
          labelled(
            box('Years of events', years, text => this.set({ years: typedNumber(text) })),
            'If they cover several years of one population.'
          ),
          labelled(
            box('Age bands', ages, text => this.set({ ages: text }), 'such as 0,15,45,65+'),
            'To merge ages, or to say what codes stand for.'
          ),
          labelled(menu('Rows that head a block are', SECTIONS, sections.join(', '), headed)),
          labelled(
            menu('Decimal mark', DECIMALS, decimal, to => this.set({ decimal: to || undefined }))
          ),
          separator &&
            labelled(menu('Separator', SEPARATORS, separator, to => this.set({ separator: to }))),
          this.encoding(table),
          this.forget()
        )
      )
    );
  }
}
