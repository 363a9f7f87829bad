/** Drawing a notebook's cells as a lesson. Disposing of it leaves the cells as they were. */
import type { Cell } from '@jupyterlab/cells';
import { CodeCell } from '@jupyterlab/cells';
import type { NotebookPanel } from '@jupyterlab/notebook';

import { Decorations } from './decorations';
import type { Unit } from './description';
import { PUBLISHED } from './description';
import { button, fill, h, trouble } from './dom';
import type { Engine } from './engine';
import { Figures } from './figures';
import type { Asked, Given, Outline } from './outline';
import { hasTag, listedIn, outline, printedFor, sourceOf } from './outline';
import type { Help } from './parts/feedback';
import { labelOf } from './parts/feedback';
import { Practice } from './parts/practice';
import { QuestionForm } from './parts/questionForm';
import { scorePanel } from './parts/score';
import { versionForm, versionIn } from './parts/version';
import { modelAnswer, writing } from './parts/writing';
import type { Runner } from './running';

export interface Services {
  panel: NotebookPanel;
  unit: Unit;
  engine: Engine;
  runner: Runner;
  save(): Promise<boolean>;
  download(): Promise<void>;
  onAnswer(): void;
  onScore(): void;
}

interface Rules {
  self_marking?: boolean;
  login_versions?: boolean;
}

export class Page {
  readonly forms = new Map<Asked, QuestionForm>();
  end?: HTMLElement;
  private readonly outline: Outline;
  private readonly decorations = new Decorations();
  private readonly figures: Figures;
  private readonly runButtons = new Map<Cell, HTMLElement>();
  private clearScore?: () => void;

  constructor(private readonly services: Services) {
    const cells = services.panel.content.widgets;
    this.outline = outline(cells, services.unit);
    this.figures = new Figures(services, this.forms, this.decorations, async cell => {
      await this.runAbove(cell, []);
      await services.runner.run(cell);
    });
    this.outline.asked.forEach(asked => this.addForm(asked));
    this.outline.given.forEach(given => this.addGiven(given));
    for (const { id, cell } of this.outline.written) {
      const { node, refresh } = writing(id, cell.model.sharedModel);
      this.decorations.add(cell, node, !sourceOf(cell).includes('!['));
      this.decorations.onEdit(cell, refresh);
    }
    this.addVersion();
    for (const cell of cells) {
      if (hasTag(cell, 'without-view')) {
        this.decorations.mark(cell, 'rs-hidden');
      } else if (cell.model.type === 'markdown' && hasTag(cell, 'after-trying')) {
        this.figures.holdBack(cell, cells);
      } else if (cell instanceof CodeCell && !this.decorations.isTaken(cell)) {
        this.addRunButton(cell);
      }
    }
    this.decorations.fold(cells.filter(cell => hasTag(cell, 'aside')));
    // The engine asks this page for the version and the answers, so it must exist first.
    queueMicrotask(() => void this.figures.draw(this.version));
  }

  dispose(): void {
    this.decorations.dispose();
  }

  get version(): string {
    const cell = this.outline.version;
    return (cell && versionIn(cell.model.sharedModel)) || PUBLISHED;
  }

  /** The text of each cell that a form stands for. The library reads these, and runs none. */
  get typedCells(): string[] {
    return [...this.forms].flatMap(([asked, form]) =>
      form.isCode ? [] : [sourceOf(asked.answer)]
    );
  }

  /** What Shift+Enter does in the cell that holds this element. */
  run(inside: Element): void {
    const cell = this.services.panel.content.widgets.find(each => each.node.contains(inside));
    const form = [...this.forms].find(([asked]) => asked.answer === cell)?.[1];
    void form?.check();
    this.runButtons.get(cell as Cell)?.click();
  }

  private addForm(asked: Asked): void {
    const { id, question, answer, check, text } = asked;
    const { engine, unit } = this.services;
    const listed = listedIn(asked);
    const form = new QuestionForm({
      id,
      question,
      listed,
      store: answer.model.sharedModel,
      offersPython: unit.installed.teachesPython,
      showCode: shown => this.decorations.mark(answer, 'rs-hidden', !shown),
      label: name => this.labelOfAnswer(name, asked),
      onChecked: () => form.isBlank || this.figures.uncover(id),
      ask: async (action, inPython) => {
        if (action !== 'read') {
          await this.runWhatItNeeds(asked, action === 'check' && inPython);
        }
        return engine.ask(action, { question: id, inPython });
      }
    });
    this.forms.set(asked, form);
    this.decorations.add(check, form.node, true);
    this.decorations.take(answer);
    if (listed && text) {
      this.decorations.mark(text, 'rs-lists-options');
    }
    if (unit.installed.teachesPython && question.answers.some(each => !each.options.length)) {
      form.node.querySelector('.rs-buttons')?.append(this.cellAdder(answer, 0));
    }
    this.decorations.onEdit(answer, () => {
      form.refresh();
      check.model.outputs.clear();
      const names = question.answers.map(each => each.name);
      for (const [other, otherForm] of this.forms) {
        if (other.question.needs.some(name => names.includes(name))) {
          otherForm.clearVerdict();
        }
      }
      this.clearScore?.();
      this.services.onAnswer();
    });
  }

  private labelOfAnswer(name: string, from: Asked): string | undefined {
    for (const asked of this.forms.keys()) {
      const { answers, label } = asked.question;
      const answer = answers.find(each => each.name === name);
      if (answer && !asked.question.inPython) {
        const own = answers.length > 1 && labelOf(answer);
        return [asked !== from && label, own].filter(Boolean).join(', ');
      }
    }
    return undefined;
  }

  /** A form on one of the course's questions needs nothing of the notebook's to be run. */
  private async runWhatItNeeds(asked: Asked, withItsOwnCode: boolean): Promise<void> {
    const { answer, check, question, isAdded } = asked;
    if (withItsOwnCode) {
      await this.runAbove(answer);
      await this.services.runner.run(answer);
    } else {
      await this.runAbove(answer, question.needs, isAdded);
    }
    if (isAdded) {
      await this.services.runner.catchUp([{ cell: check, unseen: true }]);
    }
  }

  /** Run what an instructor added, and the answers that are code: all, or those with these names. */
  private async runAbove(end: Cell | null, names?: string[], withAdded = true): Promise<void> {
    const { given } = this.outline;
    const gives = ({ question }: Asked) =>
      question.answers.some(each => names?.includes(each.name) ?? true);
    const coded = [...this.forms]
      .filter(([asked, form]) => form.isCode && !form.isBlank && gives(asked))
      .map(([asked]) => asked.answer);
    const added = given.filter(each => withAdded && each.isAdded).map(each => each.cell);
    // A learner's own cells may define what an answer uses, unless they never ran them.
    const isOwnAndRun = (cell: CodeCell) =>
      this.runButtons.has(cell) &&
      cell.model.executionCount !== null &&
      !given.some(each => each.cell === cell);
    const cells = this.services.panel.content.widgets;
    const due = cells
      .slice(0, end ? cells.indexOf(end) : undefined)
      .filter(cell => cell instanceof CodeCell)
      .filter(
        cell =>
          added.includes(cell) ||
          coded.includes(cell) ||
          ((!names || coded.length > 0) && isOwnAndRun(cell))
      );
    await this.services.runner.catchUp(due.map(cell => ({ cell, unseen: added.includes(cell) })));
  }

  private addGiven(given: Given): void {
    const { cell, role, written } = given;
    if (role === 'hidden') {
      this.decorations.take(cell);
      this.decorations.mark(cell, 'rs-hidden');
    } else if (role === 'solution') {
      const ask = async () => {
        await this.runAbove(cell, [], given.isAdded);
        return this.services.engine.ask<Help>('help', { question: written });
      };
      this.decorations.add(cell, modelAnswer(ask), true);
    } else if (role === 'score') {
      this.addScore(cell);
    } else if (role === 'shown' || given.outputs) {
      if (role === 'python') {
        this.addRunButton(cell);
      }
      this.decorations.add(cell, this.figures.add(given), role === 'shown');
    }
  }

  private get rules(): Rules | undefined {
    return this.services.panel.context.model.getMetadata('ratestd') as Rules | undefined;
  }

  private addVersion(): void {
    const cell = this.outline.version;
    if (!cell || versionIn(cell.model.sharedModel) === null) {
      return;
    }
    const printed = printedFor(this.services.panel.content.widgets);
    const wantsLogin = !!this.rules?.login_versions;
    const { node, refresh } = versionForm(cell.model.sharedModel, wantsLogin, printed);
    this.decorations.add(cell, node, true);
    this.decorations.onEdit(cell, () => {
      refresh();
      this.forms.forEach(form => form.clearVerdict());
      this.clearScore?.();
      void this.figures.draw(this.version);
    });
  }

  private addScore(cell: CodeCell): void {
    const { engine, panel, unit } = this.services;
    const path = () => panel.context.path;
    const practice = new Practice(engine, path, unit.index.skills, unit.installed.practice ?? '');
    const mend = () => this.forms.forEach(form => form.mend());
    const score = async (finished: boolean) => {
      mend();
      await this.runAbove(null);
      if (!(await this.services.save())) {
        throw new Error('Your work could not be saved, so it has not been marked. Try again.');
      }
      const { cards } = await engine.ask<{ cards: string[] }>('score', { finished });
      this.services.onScore();
      return cards;
    };
    const download = () => {
      mend();
      return this.services.download();
    };
    const isTest = unit.installed.isTest || unit.added.isTest;
    const marksItself = unit.installed.isTest && (this.rules?.self_marking ?? !this.rules);
    const { node, clear } = scorePanel({ isTest, marksItself, score, download }, practice);
    [this.end, this.clearScore] = [node, clear];
    this.decorations.add(cell, node, true);
  }

  private addRunButton(cell: CodeCell): void {
    const { engine, runner } = this.services;
    const said = h('div', { role: 'status' });
    const stop = button('Stop', () => engine.interrupt());
    const run = button('Run', async () => {
      stop.hidden = false;
      try {
        await this.runAbove(cell);
        await runner.run(cell);
        fill(said);
      } catch (problem) {
        fill(said, trouble(problem));
      }
      stop.hidden = true;
    });
    stop.hidden = true;
    this.runButtons.set(cell, run);
    const buttons = h('div', { class: 'rs-buttons' }, run, stop, this.cellAdder(cell, 1));
    this.decorations.add(cell, h('div', { class: 'rs-run' }, buttons, said), false);
  }

  private cellAdder(beside: Cell, offset: number): HTMLElement {
    const notebook = this.services.panel.content;
    const add = async () => {
      const place = notebook.widgets.indexOf(beside) + offset;
      notebook.model?.sharedModel.insertCell(place, {
        cell_type: 'code',
        metadata: { trusted: true }
      });
      await notebook.widgets[place]?.ready;
      window.setTimeout(() => notebook.widgets[place]?.editor?.focus(), 100);
    };
    return button('Add a cell', add, 'rs-quiet');
  }
}
