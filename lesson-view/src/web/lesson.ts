/** A unit's own page as the host of its lesson. The builder has already written its text. */
import type { Unit } from '../description';
import { addedIn, DESCRIBED } from '../description';
import { button, h, offerFile } from '../dom';
import type { Cell, Host, Platform } from '../host';
import { Page } from '../page';
import { reachableIfItScrolls } from '../parts/outputs';
import type { Reviews } from '../reviews';
import { Runner } from '../running';
import { nameOfFile, unitFolderOf } from '../work/folder';
import type { CellData, Notebook } from '../work/notebook';
import { asText, isAnswer, PUBLISHED } from '../work/notebook';
import { OpenNotebook } from '../work/openNotebook';
import { ATTEMPT, nameOf } from '../work/record';
import type { Published, Records } from '../work/records';
import type { Owner } from './cells';
import { loadMarkdown, WebCell } from './cells';
import type { Course } from './course';
import { PageEngine } from './engine';
import { addressOf, site } from './site';

const RULES = 'ratestd';

/** What lies around a lesson: the site's side panel, or a learning platform. */
export interface Surroundings {
  readonly platform?: Platform;
  readonly reviews?: Reviews;
  onDrawn?(): void;
  /** `isKept` says whether the change will outlast this tab. */
  onEdit?(isKept: boolean): void;
  onAnswer?(): void;
  onScore?(): void;
  onDownload?(): void;
}

export class Lesson implements Host, Owner {
  readonly engine: PageEngine;
  readonly folder: Records;
  cells: WebCell[] = [];
  unit!: Unit;
  sanitize: (html: string) => string = String;
  page?: Page;
  private readonly open: OpenNotebook;
  private readonly runner: Runner;
  private readonly stopFollowing: () => void;
  /** The rendered text of each of the published notebook's cells, by its id. */
  private readonly written = new Map<string, Element | null>();
  /** What the page was last drawn from. A change to it calls for drawing again. */
  private layout = '';
  private drawnFrom = new Map<string, string>();

  constructor(
    private readonly course: Course,
    private readonly published: Published,
    readonly path: string,
    private readonly place: HTMLElement,
    private readonly around: Surroundings
  ) {
    const version = () => this.page?.version ?? PUBLISHED;
    this.folder = course.records;
    this.open = new OpenNotebook(course.records, path, published);
    this.engine = new PageEngine(course, this.open, () => this.isPublishedEdition, version);
    this.runner = new Runner(this, version);
    for (const each of place.querySelectorAll<HTMLElement>('[data-cell]')) {
      this.written.set(each.dataset.cell ?? '', each.querySelector('.rs-text'));
    }
    this.stopFollowing = course.onChange(() => {
      this.open.catchUp();
      this.refresh();
      this.page?.ending.showSittings();
    });
  }

  get file(): string {
    return this.path;
  }

  get platform(): Platform | undefined {
    return this.around.platform;
  }

  get reviews(): Reviews | undefined {
    return this.around.reviews;
  }

  get isReadOnly(): boolean {
    return ATTEMPT in this.open.notebook.metadata || !!this.platform?.isReadOnly;
  }

  dispose(): void {
    this.stopFollowing();
    this.page?.dispose();
  }

  /** Draw the lesson. It is done at once, unless some of its text has to be rendered here. */
  async draw(): Promise<void> {
    const needsMarkdown =
      !this.isPublishedEdition || this.open.notebook.cells.some(cell => this.isUnwritten(cell));
    const markdown = needsMarkdown ? await loadMarkdown() : null;
    const { notebook } = this.open;
    this.layout = this.layoutOf(notebook);
    this.sanitize = markdown && !this.isPublishedEdition ? markdown.sanitize : String;
    const added = addedIn(notebook.metadata[DESCRIBED]);
    this.unit = {
      name: unitFolderOf(this.path),
      index: site.index,
      installed: this.published.description,
      added
    };
    this.page?.dispose();
    this.cells = notebook.cells.map(data => {
      const known = this.cells.find(cell => cell.id === data.id);
      if (known && this.drawnFrom.get(data.id) === this.fixedText(data)) {
        return known;
      }
      const text = this.isUnwritten(data)
        ? markdown?.rendered(data.source, data.attachments, link => this.addressOfLink(link))
        : this.written.get(data.id);
      return new WebCell(
        this,
        data,
        data.cell_type === 'markdown' ? (text ?? h('div')) : undefined
      );
    });
    this.drawnFrom = new Map(notebook.cells.map(data => [data.id, this.fixedText(data)]));
    this.arrange();
    this.cells.forEach(cell => cell.refresh());
    this.page = new Page(this, this.runner);
    this.around.onDrawn?.();
    this.offerTheNotebook();
  }

  /** Start Python, now that the lesson is on screen. */
  async start(): Promise<void> {
    await this.engine.ask('start');
    await this.page?.confirmVerdicts();
    this.onScore();
  }

  data(id: string): CellData | undefined {
    return this.open.cell(id);
  }

  change(id: string, changes: Partial<CellData>): void {
    if (!this.isReadOnly) {
      this.open.changeCell(id, changes);
      this.refresh();
      this.around.onEdit?.(this.open.isKept);
    }
  }

  /** The rules of the site's instructor hold, whatever notebook the learner has opened. */
  getMetadata(key: string): unknown {
    const sites = key === RULES ? this.published.notebook.metadata[key] : undefined;
    return sites ?? this.open.notebook.metadata[key];
  }

  addressOf(path: string): string | null {
    return addressOf(path);
  }

  addCell(place: number): void {
    const id = `own-${Math.random().toString(16).slice(2, 10)}`;
    const cells = [...this.open.notebook.cells];
    cells.splice(place, 0, { id, cell_type: 'code', source: '', metadata: {} });
    this.open.change(cells);
    void this.draw().then(() => this.cells.find(cell => cell.id === id)?.focus());
  }

  /** A record has no way to say that one of its edition's cells has gone. */
  canRemove({ id }: Cell): boolean {
    return !this.open.edition.cells.some(cell => cell.id === id);
  }

  removeCell({ id }: Cell): void {
    this.open.change(this.open.notebook.cells.filter(cell => cell.id !== id));
    this.refresh();
  }

  run(inside: Element): void {
    this.page?.run(inside);
  }

  /** Each change is stored as it is made, and Python is given the notebook from the page itself. */
  save(): Promise<boolean> {
    return Promise.resolve(true);
  }

  async download(): Promise<void> {
    await this.course.isWhole;
    offerFile(nameOfFile(this.path), asText(this.open.notebook), 'application/x-ipynb+json');
    this.around.onDownload?.();
  }

  onCoding(): void {
    this.engine.prepare();
  }

  onAnswer(): void {
    this.around.onAnswer?.();
  }

  onScore(): void {
    this.around.onScore?.();
  }

  private get isPublishedEdition(): boolean {
    return this.open.edition === this.published.notebook;
  }

  /** The text that a cell's node is made from. An answer is shown by its form instead. */
  private fixedText(cell: CellData): string {
    const isText = cell.cell_type === 'markdown' && (!isAnswer(cell) || cell.source.includes('!['));
    return isText ? cell.source : cell.cell_type;
  }

  /** Whether the cell has text that the builder did not render. */
  private isUnwritten(cell: CellData): boolean {
    const given = this.published.notebook.cells.find(each => each.id === cell.id);
    return this.fixedText(cell) !== cell.cell_type && given?.source !== cell.source;
  }

  private layoutOf({ cells }: Notebook): string {
    return JSON.stringify([
      nameOf(this.open.edition),
      cells.map(cell => [cell.id, this.fixedText(cell)])
    ]);
  }

  private refresh(): void {
    if (this.layout === this.layoutOf(this.open.notebook)) {
      this.cells.forEach(cell => cell.refresh());
    } else {
      this.draw().catch((problem: Error) => this.course.notices.warn('page', problem.message));
    }
  }

  /** A node that stays is not moved, or it would lose the focus. */
  private arrange(): void {
    const nodes: Element[] = this.cells.map(cell => cell.node);
    [...this.place.children].filter(each => !nodes.includes(each)).forEach(each => each.remove());
    nodes.forEach((node, n) => {
      if (this.place.children[n] !== node) {
        this.place.insertBefore(node, this.place.children[n] ?? null);
      }
    });
    this.place
      .querySelectorAll<HTMLElement>('.rs-text .rs-scrolling')
      .forEach(reachableIfItScrolls);
  }

  private addressOfLink(written: string): string | null {
    const [, path, section = ''] = /^\.\.\/([^#]+\.(?:ipynb|md))(#.*)?$/.exec(written) ?? [];
    const address = path ? addressOf(path) : written;
    return address && address + section;
  }

  /** An instructor's plain notebook has no score at its end, and still has to be handed in. */
  private offerTheNotebook(): void {
    if (!this.page?.ending.node.isConnected) {
      const handIn = button('Download to hand in', () => this.download());
      this.place.append(h('div', { class: 'rs-part rs-buttons' }, handIn));
    }
  }
}
