/** Drawing a notebook's cells as a lesson. Disposing of it leaves the cells as they were. */
import { Asking } from './asking';
import { Decorations } from './decorations';
import type { Term } from './description';
import { entry } from './description';
import { button, fill, h, trouble } from './dom';
import { Ending } from './ending';
import { Figures } from './figures';
import type { Cell, Host } from './host';
import { notesOf, setNotes } from './host';
import type { Asked, Given, Outline } from './outline';
import { grading, hasTag, listedIn, outline, printedFor } from './outline';
import type { Help, Judged } from './parts/feedback';
import { labelOf } from './parts/feedback';
import { QuestionForm } from './parts/questionForm';
import { rivals } from './parts/rivals';
import { Twin } from './parts/twin';
import { versionForm, versionIn } from './parts/version';
import { modelAnswer, writing } from './parts/writing';
import { isAMiss } from './reviews';
import type { Runner } from './running';
import { Terms } from './terms';
import { UnitParts } from './unitParts';
import { asJson, PUBLISHED } from './work/notebook';

export class Page {
  readonly forms = new Map<Asked, QuestionForm>();
  readonly ending: Ending;
  private readonly outline: Outline;
  private readonly decorations = new Decorations();
  private readonly figures: Figures;
  private readonly asking: Asking;
  private readonly parts: UnitParts;
  private readonly runButtons = new Map<Cell, HTMLElement>();
  private isDisposed = false;

  constructor(
    private readonly host: Host,
    private readonly runner: Runner
  ) {
    const { cells } = host;
    const { decorations } = this;
    this.outline = outline(cells, host.unit);
    this.asking = new Asking(host, this.outline, runner);
    this.figures = new Figures(host, this.forms, decorations, cell => this.asking.run(cell));
    this.ending = new Ending(host, this.outline, this.asking, decorations, () =>
      this.forms.forEach(form => form.mend())
    );
    this.outline.asked.forEach(asked => this.addForm(asked));
    this.outline.given.forEach(given => this.addGiven(given));
    this.outline.written.forEach(({ id, cell }) => this.addWriting(id, cell));
    this.addVersion();
    for (const cell of cells) {
      if (hasTag(cell, 'without-view')) {
        decorations.mark(cell, 'rs-hidden');
      } else if (cell.type === 'markdown' && hasTag(cell, 'after-trying')) {
        this.figures.holdBack(cell, cells);
      } else if (cell.type === 'code' && !decorations.isTaken(cell)) {
        this.addRunButton(cell);
      }
    }
    decorations.foldAsides(cells, cell => hasTag(cell, 'aside'));
    const { isTest } = this.ending;
    const isDone = (asked: Asked) => {
      const form = this.forms.get(asked);
      return isTest ? !form?.isBlank : form?.setting.verdict.get()?.verdict === 'right';
    };
    this.parts = new UnitParts(cells, this.outline, decorations, isDone, isTest);
    if (!isTest) {
      // A later unit's term may be an everyday word here.
      const isTaught = ({ unit }: Term) => unit <= host.unit.name;
      new Terms(cells, host.unit.index.glossary.filter(isTaught), decorations);
    }
    cells.forEach(cell => this.follow(cell));
    this.showKeptVerdicts();
    const fit = () => this.forms.forEach(form => form.fit());
    window.addEventListener('resize', fit);
    decorations.onDispose(() => window.removeEventListener('resize', fit));
    // The engine asks this page for the version, so it must exist first.
    queueMicrotask(() => {
      void this.figures.draw(this.version);
      this.ending.open();
    });
  }

  dispose(): void {
    this.isDisposed = true;
    this.decorations.dispose();
  }

  get version(): string {
    const cell = this.outline.version;
    return (cell && versionIn(cell)) || PUBLISHED;
  }

  /** The first question that is still blank, leaving out the asides and the warm-up. */
  get firstBlank(): { label: string; node: HTMLElement } | undefined {
    const found = [...this.forms].find(
      ([{ answer, question }, form]) =>
        form.isBlank && !hasTag(answer, 'aside') && !/ R\d$/.test(question.label)
    );
    return found && { label: found[0].question.label, node: found[1].node };
  }

  /** What Shift+Enter does in the cell that holds this element. */
  run(inside: Element): void {
    const cell = this.host.cells.find(each => each.node.contains(inside));
    const form = [...this.forms].find(([asked]) => asked.answer === cell)?.[1];
    void form?.check();
    this.runButtons.get(cell as Cell)?.click();
  }

  /** Judge the kept verdicts again, since a key may have been corrected. No code is run for it. */
  async confirmVerdicts(): Promise<void> {
    for (const [asked, form] of this.ending.isAttempt ? [] : this.forms) {
      const { id, check, isAdded } = asked;
      const signature = this.isDisposed ? null : this.asking.signature(asked);
      if (signature === null || isAdded || form.isCode || !form.setting.verdict.get()) {
        continue;
      }
      const details = { question: id, inPython: false };
      const judged = await this.asking.typed<Judged>('check', details, check);
      const stillHolds = !this.isDisposed && signature === this.asking.signature(asked);
      if (judged && stillHolds && form.setting.verdict.get()) {
        form.setting.verdict.set(judged);
      }
    }
  }

  private showKeptVerdicts(): void {
    for (const [asked, form] of this.forms) {
      form.showKeptVerdict();
      if (form.setting.verdict.get() && !form.isBlank) {
        this.figures.uncover(asked.id);
      }
    }
    this.parts.refresh();
  }

  /** React to a cell's changes, which may also come from another tab or from saved work. */
  private follow(cell: Cell): void {
    const asked = this.outline.asked.find(each => each.answer === cell);
    const conflicts = rivals(cell, name => asked && this.labelOfAnswer(name, asked));
    let isPlaced = false;
    const showConflicts = () => {
      conflicts.refresh();
      if (!isPlaced && conflicts.node.children.length) {
        isPlaced = true;
        this.decorations.add(asked?.check ?? cell, conflicts.node, false);
      }
    };
    showConflicts();
    this.decorations.onEdit(cell, () => {
      this.ending.clear();
      this.host.onAnswer();
    });
    this.decorations.onChange(cell, () => {
      showConflicts();
      this.showKeptVerdicts();
    });
  }

  private addForm(asked: Asked): void {
    const { id, question, answer, check, text, isAdded } = asked;
    const { asking } = this;
    const { teachesPython } = this.host.unit.installed;
    const listed = listedIn(asked);
    const { reviews, file, unit } = this.host;
    const hasTwin = !question.withheld && !isAdded && !this.ending.isReadOnly;
    const skill = hasTwin ? entry(unit.index.twins, id) : undefined;
    const twin = skill ? new Twin(this.host, `${file} ${id}`, skill) : undefined;
    const tried = (judged?: Judged) => {
      if (!judged || isAMiss(judged)) {
        twin?.offer();
      }
      if (skill) {
        reviews?.note(id, skill, judged);
      }
    };
    const form: QuestionForm = new QuestionForm({
      id,
      question,
      listed,
      store: answer,
      verdict: {
        get: () => {
          const { verdict } = notesOf(answer);
          return verdict && verdict.of === asking.signature(asked) ? verdict.judged : undefined;
        },
        set: judged =>
          setNotes(answer, { verdict: judged && { of: asking.signature(asked), judged } })
      },
      isReadOnly: this.ending.isReadOnly,
      offersPython: teachesPython,
      showCode: shown => this.decorations.mark(answer, 'rs-hidden', !shown),
      label: name => this.labelOfAnswer(name, asked),
      onSolution: () => tried(),
      onChecked: judged => {
        this.host.platform?.onChecked();
        tried(judged);
        if (!form.isBlank) {
          this.figures.uncover(id);
        }
      },
      ask: async <T>(action: string, inPython: boolean) => {
        const details = { question: id, inPython, isAdded };
        if (action !== 'check') {
          return (await asking.typed<T>(action, details, check)) as T;
        }
        const signature = asking.signature(asked);
        const shown = inPython && !form.isBlank ? answer : undefined;
        const judged = await asking.reply<T>(action, details, check, shown);
        if (signature !== asking.signature(asked)) {
          throw new Error('An answer that this one rests on has changed. Check it again.');
        }
        return judged;
      }
    });
    this.forms.set(asked, form);
    this.decorations.add(check, h('div', {}, form.node, twin?.node), true);
    this.decorations.take(answer);
    if (listed && text) {
      this.decorations.mark(text, 'rs-lists-options');
    }
    const hasSums = question.answers.some(each => !each.options.length);
    if (teachesPython && hasSums && !this.ending.isReadOnly) {
      form.node.querySelector('.rs-buttons')?.append(this.cellAdder(answer, 0));
    }
    this.decorations.onEdit(answer, () => {
      form.refresh();
      check.clearOutputs();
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

  private addGiven(given: Given): void {
    const { cell, role, written, isAdded } = given;
    if (role === 'hidden') {
      this.decorations.take(cell);
      this.decorations.mark(cell, 'rs-hidden');
    } else if (role === 'solution') {
      const ask = () => this.host.engine.ask<Help>('help', { question: written, isAdded });
      this.decorations.add(cell, modelAnswer(ask), true);
    } else if (
      role === 'score' &&
      this.host.unit.installed.teachesPython &&
      !this.ending.isReadOnly
    ) {
      this.decorations.add(cell, h('div', { class: 'rs-buttons' }, this.cellAdder(cell, 1)), false);
    } else if (role === 'shown' || given.outputs) {
      if (role === 'python') {
        this.addRunButton(cell);
      }
      this.decorations.add(cell, this.figures.add(given), role === 'shown');
    }
  }

  private addWriting(id: string, cell: Cell): void {
    const { node, refresh } = writing(id, cell);
    node.querySelector('textarea')?.toggleAttribute('readonly', this.ending.isReadOnly);
    this.decorations.add(cell, node, !cell.getSource().includes('!['));
    this.decorations.onEdit(cell, () => {
      refresh();
      this.parts.refresh();
    });
  }

  private addVersion(): void {
    const cell = this.outline.version;
    if (!cell || versionIn(cell) === null) {
      return;
    }
    if (this.ending.isReadOnly) {
      this.decorations.take(cell);
      return this.decorations.mark(cell, 'rs-hidden');
    }
    const wantsLogin = !!asJson(this.host.getMetadata('ratestd')).login_versions;
    const isGiven = !!this.host.platform?.takesWork && this.version !== PUBLISHED;
    const printed = printedFor(this.host.cells);
    const hasAnswers = () => [...this.forms.values()].some(form => !form.isBlank);
    const { node, refresh } = versionForm(cell, { wantsLogin, isGiven, printed, hasAnswers });
    this.decorations.add(cell, node, true);
    this.decorations.onEdit(cell, () => {
      refresh();
      this.forms.forEach(form => form.clearVerdict());
      void this.figures.draw(this.version);
    });
  }

  private addRunButton(cell: Cell): void {
    if (this.ending.isReadOnly) {
      return this.decorations.take(cell);
    }
    const said = h('div', { role: 'status' });
    const attempt = (work: () => Promise<void>, done = '') => {
      fill(said);
      return work().then(
        () => fill(said, done && h('p', {}, done)),
        (problem: unknown) => fill(said, trouble(problem))
      );
    };
    const forgotten = 'Python has started afresh, and has forgotten what your cells had set.';
    const restart = () => attempt(() => this.runner.restart(), forgotten);
    const afresh = button('Start Python afresh', restart, 'rs-quiet');
    afresh.hidden = !cell.hasRun;
    const run = button('Run', () => {
      afresh.hidden = false;
      return attempt(() => this.asking.run(cell));
    });
    this.runButtons.set(cell, run);
    const isGiven = this.outline.given.some(each => each.cell === cell) || grading(cell).grade_id;
    const buttons = h(
      'div',
      { class: 'rs-buttons' },
      run,
      this.cellAdder(cell, 1),
      !isGiven && this.host.canRemove(cell) && this.cellRemover(cell),
      afresh
    );
    this.decorations.add(cell, h('div', { class: 'rs-run' }, buttons, said), false);
  }

  private cellAdder(beside: Cell, offset: number): HTMLElement {
    const add = () => this.host.addCell(this.host.cells.indexOf(beside) + offset);
    return button('Add a cell', add, 'rs-quiet');
  }

  private cellRemover(cell: Cell): HTMLElement {
    const remove = () => {
      if (!cell.getSource().trim() || window.confirm('Remove this cell, with its code?')) {
        this.host.removeCell(cell);
      }
    };
    return button('Remove this cell', remove, 'rs-quiet');
  }
}
