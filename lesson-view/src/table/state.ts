/** What the user has opened and chosen, and what Python has said of it. */
import type { Held } from './engine';
import { Engine, held } from './engine';
import type { TableLayout } from './layout';

export type Role = 'table' | 'population' | 'standard' | 'reference' | 'reference_population';

export interface Labels {
  name: string;
  labels: string[];
  /** How many there are. A long list is cut short. */
  count: number;
}

export interface Description {
  layout: TableLayout;
  doubts: string[];
  sheets: string[];
  rows: number;
  width: number;
  labels: Labels[];
  /** The ages that were not understood, the measures, and the words among the figures. */
  unread: string[];
  measures: string[];
  marks: string[];
}

export interface Table extends Held {
  layout?: TableLayout;
  described?: Description;
  doubts: string[];
  /** Whether the user has touched the layout, so that it is no longer ours to guess again. */
  isStated: boolean;
  /** What to guess from. */
  sheets?: string[];
  encoding?: string;
}

export interface Refusal {
  text: string;
  /** Where it is to be corrected. */
  place: Role | 'choices' | 'files';
  /** Python failed, and nothing need be wrong with the file. */
  isFailure?: boolean;
}

export type Block =
  | { style: string; text: string; lead: string }
  | { headings: string[]; sections: [string, string[][]][] };

export interface Choices {
  basis: string;
  by: string[];
  strata: string[];
  against: string;
  per: string;
  level: string;
  title: string;
}

const MB = 1_000_000;
const MOST_BYTES = 25 * MB;
const FILES_OF: Record<string, Role[]> = {
  'standard file': ['standard'],
  'reference file': ['reference', 'reference_population']
};

export function tooLarge(file: File): string | null {
  return file.size > MOST_BYTES
    ? `${file.name} has ${Math.ceil(file.size / MB)} MB, and this page takes up to ${MOST_BYTES / MB}. ` +
        'Use the command `ratestd adjust` of an installed copy, which reads far larger files.'
    : null;
}

export class State {
  readonly engine = new Engine(words => {
    this.loading = words;
    queueMicrotask(() => this.onChange());
  });
  readonly choices: Choices = {
    basis: '',
    by: [],
    strata: [],
    against: '',
    per: '100000',
    level: '0.95',
    title: ''
  };
  groups: Labels[] = [];
  standards: [string, string][] = [];
  blocks: Block[] | null = null;
  refusal: Refusal | null = null;
  /** A layout that was opened, for the files that are here and those still to come. */
  saved: { name: string; tables: Partial<Record<Role, TableLayout>> } | null = null;
  loading = '';
  isWorking = false;
  /** Counts the changes, so that an answer to an earlier state is known as such. */
  revision = 0;
  onChange = (): void => undefined;
  private readonly all = new Map<Role, Table>();
  private isDescribed = false;
  private queue: Promise<void> = Promise.resolve();

  /** The files that the choices make use of. */
  get tables(): [Role, Table][] {
    const roles: Role[] = ['table', 'population', ...(FILES_OF[this.choices.basis] ?? [])];
    return roles.flatMap(role => {
      const table = this.all.get(role);
      return table ? [[role, table] as [Role, Table]] : [];
    });
  }

  table(role: Role): Table | undefined {
    return this.tables.find(([each]) => each === role)?.[1];
  }

  /** Open files in these roles, or with none, close them. */
  open(files: Partial<Record<Role, File | undefined>>): void {
    const text = Object.values(files)
      .map(file => file && tooLarge(file))
      .find(Boolean);
    if (text) {
      return this.refuse({ text, place: 'files' });
    }
    for (const [role, file] of Object.entries(files) as [Role, File | undefined][]) {
      this.all.delete(role);
      if (file) {
        const layout = structuredClone(this.saved?.tables[role]);
        this.all.set(role, { ...held(file), layout, doubts: [], isStated: !!layout });
      }
    }
    this.groups = 'table' in files ? [] : this.groups;
    // What a file's figures are taken for depends on the files beside it.
    for (const table of this.all.values()) {
      table.layout = table.isStated ? table.layout : undefined;
    }
    this.changed(true);
  }

  use(saved: State['saved']): void {
    this.saved = saved;
    this.open(Object.fromEntries([...this.all].map(([role, { file }]) => [role, file])));
  }

  edit(role: Role, change: (layout: TableLayout) => void): void {
    const table = this.all.get(role);
    if (table?.layout) {
      change(table.layout);
      table.isStated = true;
      table.doubts = [];
      this.changed(true);
    }
  }

  guessAgain(role: Role, from: Pick<Table, 'sheets' | 'encoding'>): void {
    Object.assign(this.all.get(role) ?? {}, from, { layout: undefined, isStated: false });
    this.changed(true);
  }

  choose(change: Partial<Choices>): void {
    Object.assign(this.choices, change);
    this.changed(!!FILES_OF[change.basis ?? '']);
  }

  refuse(refusal: Refusal): void {
    this.revision++;
    this.blocks = null;
    this.refusal = refusal;
    this.isWorking = false;
    this.onChange();
  }

  ask<T>(action: string, details: object = {}): Promise<T> {
    const tables = this.tables.map(([role, { layout, sheets, encoding }]) => [
      role,
      { layout, sheets, encoding }
    ]);
    const request = { tables: Object.fromEntries(tables) as object, choices: this.choices };
    return this.engine.ask<T>(action, structuredClone({ ...request, ...details }), this.tables);
  }

  /** What is still to be done before there can be rates, if anything. */
  get lacking(): string {
    const [needed] = FILES_OF[this.choices.basis] ?? [];
    if (this.tables.some(([, table]) => table.doubts.length)) {
      return 'Settle the doubts in step 2 to see the rates.';
    }
    if (!this.choices.basis) {
      return 'Choose a standard in step 3 to see the rates.';
    }
    return needed && !this.all.has(needed) ? `Choose the ${needed}’s file in step 3.` : '';
  }

  changed(isLayout: boolean): void {
    const revision = ++this.revision;
    this.isDescribed &&= !isLayout;
    this.blocks = null;
    this.refusal = null;
    this.isWorking = this.all.has('table');
    this.onChange();
    // Changes that come while Python is busy are answered together.
    this.queue = this.queue
      .then(() => this.work(() => revision === this.revision))
      .catch((problem: Error) => {
        if (revision === this.revision) {
          this.refuse({ text: problem.message, place: 'files', isFailure: true });
        }
      });
  }

  private async work(isCurrent: () => boolean): Promise<void> {
    if (!isCurrent() || !this.all.has('table')) {
      return;
    }
    if (!this.isDescribed) {
      const reply = await this.ask<Described>('describe');
      if (!isCurrent()) {
        return;
      }
      this.take(reply);
      this.onChange();
    }
    if (!this.refusal && !this.lacking) {
      const reply = await this.ask<{ blocks?: Block[]; refusal?: Refusal }>('rates');
      if (!isCurrent()) {
        return;
      }
      this.blocks = reply.blocks ?? null;
      this.refusal = reply.refusal ?? null;
    }
    this.isWorking = false;
    this.onChange();
  }

  private take({ tables = {}, groups, standards, refusal }: Described): void {
    for (const [role, table] of this.tables) {
      table.described = tables[role] ?? (table.layout && table.described);
      table.doubts = table.layout ? table.doubts : (table.described?.doubts ?? []);
      table.layout = tables[role]?.layout ?? table.layout;
    }
    this.refusal = refusal ?? null;
    this.isDescribed = !refusal;
    this.standards = standards ?? this.standards;
    if (groups) {
      const { choices } = this;
      const isThere = (name: string) => groups.some(each => each.name === name);
      this.groups = groups;
      choices.by = choices.by.filter(isThere);
      choices.strata = choices.strata.filter(isThere);
      choices.against = this.comparable.includes(choices.against) ? choices.against : '';
    }
  }

  /** The groups that the others could be compared with. */
  get comparable(): string[] {
    const chosen = this.groups.filter(each => this.choices.by.includes(each.name));
    return [...new Set(chosen.flatMap(each => each.labels))];
  }
}

interface Described {
  tables?: Partial<Record<Role, Description>>;
  groups?: Labels[];
  standards?: [string, string][];
  refusal?: Refusal;
}
