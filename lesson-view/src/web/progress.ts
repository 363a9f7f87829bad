/** How far each unit has come, kept so that any page shows it at once, and a test's attempts. */
import type { Standing } from '../parts/sidePanel';
import { recall, remember } from '../remembered';
import { isBlank } from '../work/answerCell';
import type { Attempt } from '../work/folder';
import {
  asAttempt,
  ATTEMPTS,
  nextFree,
  sittingsOf,
  stemOf,
  today,
  unitFolderOf
} from '../work/folder';
import { checksum, grading, isAnswer, isOwn, VERSION } from '../work/notebook';
import type { OpenNotebook } from '../work/openNotebook';
import { ATTEMPT } from '../work/record';
import type { Records } from '../work/records';
import type { Judge, PaperSource } from './python';
import { fetched, mainNotebookOf, pageOf, site } from './site';

type Row = Omit<Standing, 'path'>;

interface Kept {
  /** A checksum of the work that the row was made from. */
  of: number;
  row: Standing;
}

interface Scored {
  card?: string;
  row?: Row;
  attempt?: Attempt;
}

export function publishedPaper(path: string): PaperSource {
  const name = `${pageOf(path)}.paper.json`;
  return { name, text: async () => (await fetched(name)).text() };
}

export class Progress {
  private refreshing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly records: Records,
    private readonly judge: Judge,
    private readonly onChange: () => void
  ) {}

  /** Each unit's row as it was last worked out. */
  standings(): Standing[] {
    return site.index.units.map(({ unit }) => {
      const isBegun = this.pathsOf(unit).length > 0;
      const state = isBegun ? 'begun' : 'not begun';
      const path = mainNotebookOf(unit) ?? '';
      const unknown = { unit, path, state, share: 0, done: false, skills: [] };
      return (isBegun && recall<Kept>('progress', unit)?.row) || unknown;
    });
  }

  /** Work out the rows of the units whose work has changed. */
  refresh(): Promise<unknown> {
    const refresh = async () => {
      for (const { unit } of site.index.units) {
        const of = this.signature(unit);
        if (this.pathsOf(unit).length && recall<Kept>('progress', unit)?.of !== of) {
          await this.keep(unit, of, await this.rowOf(unit));
        }
      }
    };
    return (this.refreshing = this.refreshing.then(refresh).catch(console.warn));
  }

  /** Have a notebook scored by `send`, and keep the attempt that it may have become. */
  async score(open: OpenNotebook, send: (details: object) => Promise<Scored>): Promise<Scored> {
    const { records } = this;
    const { notebook, path } = open;
    const unit = unitFolderOf(path);
    const isAttempt = ATTEMPT in notebook.metadata;
    const { attempts, notebooks, retake } = await sittingsOf(records, unit);
    const nextAttempt = async () =>
      nextFree(
        await records.notebooks(`${unit}/${ATTEMPTS}`),
        `${unit}/${ATTEMPTS}/${unit}-attempt`
      );
    const taken = [path, ...notebooks.map(each => each.path)];
    const isOpenElsewhere = retake?.isBegun && retake.path !== path;
    const next = isOpenElsewhere ? retake.path : nextFree(taken, `${unit}/${unit}-retake`).path;
    const scored = await send({
      attempts: attempts.map(each => each.attempt),
      isAttempt,
      number: (await nextAttempt()).number,
      today: today(),
      retake: `${stemOf(next)}.ipynb`,
      rows: site.index.units.length > 1 ? this.standings() : [],
      drills: site.drills
    });
    if (scored.attempt && !isAttempt) {
      const { number, path } = await nextAttempt();
      await records.writeNotebook(path, asAttempt(notebook, { ...scored.attempt, number }));
    }
    const isTheUnits =
      scored.attempt ?? (path === mainNotebookOf(unit) && open.notebook === notebook);
    if (scored.row && isTheUnits && !isAttempt) {
      await this.keep(unit, this.signature(unit), scored.row);
    }
    return scored;
  }

  private pathsOf(unit: string): string[] {
    return this.records.paths().filter(path => unitFolderOf(path) === unit);
  }

  private signature(unit: string): number {
    const work = this.pathsOf(unit).map(path => {
      const { changed = [], added = [] } = this.records.record(path) ?? {};
      return [
        path,
        changed.map(([, cell]) => cell.source).filter(Boolean),
        added.map(([, cell]) => cell.source)
      ];
    });
    return checksum(JSON.stringify([site.build, work]));
  }

  private async keep(unit: string, of: number, row: Row): Promise<void> {
    const { retake } = await sittingsOf(this.records, unit);
    const path = retake?.isBegun ? retake.path : (mainNotebookOf(unit) ?? '');
    remember('progress', unit, { of, row: { ...row, path } } satisfies Kept);
    this.onChange();
  }

  private async rowOf(unit: string): Promise<Row> {
    const path = mainNotebookOf(unit) ?? '';
    const blank = await this.records.published(path);
    if (!blank) {
      throw new Error(`The site lacks ${unit}.`);
    }
    const { notebook, edition } = this.records.read(path, blank);
    const isGiven = (await this.records.givenIn(path, notebook)) ?? (() => false);
    const code = notebook.cells.filter(cell => cell.cell_type === 'code');
    const own = code.filter(cell => isOwn(cell, isGiven));
    const answers = code.filter(cell => isAnswer(cell) && grading(cell).grade_id !== VERSION);
    const checks = code.map(grading).filter(each => each.points && !each.solution);
    const worth = checks.map(each => [each.grade_id ?? '', each.points] as const);
    return this.judge.ask<Row>(publishedPaper(path), {
      action: 'row',
      unit,
      cells: own.map(cell => cell.source),
      points: edition === blank.notebook ? null : Object.fromEntries(worth),
      attempts: (await sittingsOf(this.records, unit)).attempts.map(each => each.attempt),
      answered: answers.filter(cell => own.includes(cell) && !isBlank(cell.source)).length,
      asked: answers.length
    });
  }
}
