/** One question as a form. It keeps no answer of its own: the answer cell's text is the store. */
import { isBlank, meansWhatItShows, readAnswers, withAnswer } from '../work/answerCell';
import type { Question } from '../description';
import { awaiting, button, fill, h, trouble } from '../dom';
import type { Store } from '../host';
import { same } from '../work/notebook';
import type { Help, Judged } from './feedback';
import { helpers, verdictCard } from './feedback';
import type { Field } from './fields';
import { box, options } from './fields';
import { clearGaps, isNarrow, putInGap } from './worksheet';

const READING_DELAY = 350;

export interface Setting {
  id: string;
  question: Question;
  store: Store;
  /** Keeps the verdict, and gives it back for as long as it holds. */
  verdict: { get(): Judged | undefined; set(judged?: Judged): void };
  isReadOnly?: boolean;
  /** The options as the question's own text lists them, and the words that follow them. */
  listed?: { options: string[]; after: string };
  ask<T>(action: 'read' | 'check' | 'help', inPython: boolean): Promise<T>;
  label?(name: string): string | undefined;
  /** Show or hide the answer cell itself. */
  showCode?(shown: boolean): void;
  offersPython?: boolean;
  onChecked?(judged: Judged): void;
  onSolution?(): void;
}

type Readings = Record<string, { read: string; problem: string }>;

export class QuestionForm {
  readonly node: HTMLFormElement;
  isCode = false;
  private fields: Field[] = [];
  private sheet: HTMLElement | null = null;
  private edits = 0;
  private timer = 0;
  private shown?: Judged;
  private isNarrow = false;
  private readonly inputs = h('div', { class: 'rs-inputs' });
  private readonly verdict = h('div', { role: 'status', class: 'rs-verdict' });
  private readonly toggle = button('', () => this.layOut(!this.isCode), 'rs-quiet');

  constructor(readonly setting: Setting) {
    const { id, question } = setting;
    const help = helpers(
      question,
      () => setting.ask<Help>('help', false),
      () => setting.onSolution?.()
    );
    const check = h('button', { type: 'submit', class: 'rs-primary' }, 'Check');
    this.node = h(
      'form',
      {
        class: 'rs-form',
        'data-question': id,
        'aria-label': question.label,
        novalidate: true,
        autocomplete: 'off'
      },
      this.inputs,
      h('div', { class: 'rs-buttons' }, check, ...help.buttons, this.toggle),
      this.verdict,
      help.node
    );
    this.node.addEventListener('submit', event => {
      event.preventDefault();
      void this.check();
    });
    check.hidden = !!setting.isReadOnly;
    this.layOut(question.inPython);
  }

  get isBlank(): boolean {
    return isBlank(this.setting.store.getSource());
  }

  /** Put the boxes into this table's gaps. */
  useSheet(sheet: HTMLElement | null): void {
    this.sheet = sheet;
    this.layOut(this.isCode);
  }

  /** The window has another width, which may call for the worksheet's other layout. */
  fit(): void {
    if (this.sheet && this.isNarrow !== isNarrow()) {
      this.layOut(this.isCode);
    }
  }

  /** The cell has changed, here or elsewhere. */
  refresh(): void {
    this.clearVerdict();
    const values = this.values();
    if (!values && !this.isCode) {
      this.layOut(true);
    }
    this.fields.forEach(field => field.show(values?.get(field.answer.name) ?? ''));
    this.offerTheOtherWay(!!values);
  }

  /** Show the verdict that is kept, or none if it no longer holds. */
  showKeptVerdict(): void {
    const judged = this.setting.verdict.get();
    if (!same(judged, this.shown)) {
      this.clearVerdict();
      if (judged) {
        this.showVerdict(judged);
      }
    }
  }

  clearVerdict(): void {
    this.edits++;
    this.shown = undefined;
    delete this.node.dataset.verdict;
    delete this.node.dataset.mistakes;
    fill(this.verdict);
    for (const input of this.fields.flatMap(field => field.inputs)) {
      input.removeAttribute('aria-invalid');
      delete input.dataset.tone;
    }
  }

  /** Write what the boxes show, where the cell was typed as Python and means something else. */
  mend(): void {
    if (!meansWhatItShows(this.setting.store.getSource())) {
      this.write(this.fields);
    }
  }

  async check(): Promise<void> {
    window.clearTimeout(this.timer);
    const { setting } = this;
    if (setting.isReadOnly) {
      return;
    }
    this.write(this.fields);
    setting.verdict.set(undefined);
    this.clearVerdict();
    const { edits } = this;
    try {
      const asking = setting.ask<Judged>('check', this.isCode);
      const judged = await awaiting(this.verdict, 'Getting ready to mark…', asking);
      if (edits === this.edits) {
        this.showVerdict(judged);
        setting.verdict.set(judged);
        if (this.node.contains(document.activeElement)) {
          this.verdict.scrollIntoView({ block: 'nearest' }); // it may lie below a long worksheet
        }
        setting.onChecked?.(judged);
      }
    } catch (problem) {
      if (edits === this.edits) {
        fill(this.verdict, trouble(problem));
      }
    }
  }

  private get hasGapsToFill(): boolean {
    return !!this.sheet && !this.isNarrow;
  }

  private values(): Map<string, string> | null {
    return readAnswers(this.setting.store.getSource(), this.setting.question.answers);
  }

  private layOut(asCode: boolean): void {
    const values = this.values();
    const typingIn = this.fields
      .flatMap(field => field.inputs)
      .findIndex(each => each.matches(':focus'));
    this.isCode = asCode || !values;
    this.setting.showCode?.(this.isCode);
    this.isNarrow = isNarrow();
    clearGaps(this.sheet);
    this.fields = this.isCode ? [] : this.makeFields();
    let heading = '';
    const rows = this.fields.flatMap((field, n) => {
      field.show(values?.get(field.answer.name) ?? '');
      field.node.addEventListener('input', () => this.edited(field));
      field.inputs.forEach(input => (input.disabled = !!this.setting.isReadOnly));
      if (this.sheet && putInGap(this.sheet, n, field.node, this.isNarrow)) {
        return [];
      }
      const isNew = field.answer.heading !== heading;
      heading = field.answer.heading;
      return [isNew && h('p', {}, h('strong', {}, heading)), field.node];
    });
    if (this.isCode) {
      rows.push(this.sheet ? false : this.optionsAsText());
    }
    fill(this.inputs, this.sheet, ...rows);
    this.offerTheOtherWay(!!values);
    this.fields.flatMap(field => field.inputs)[typingIn]?.focus({ preventScroll: true });
    if (this.shown) {
      this.showVerdict(this.shown); // the new boxes have none of its marks
    }
  }

  /** The lesson hides the question's own list, so a cell of code needs it back. */
  private optionsAsText(): HTMLElement | false {
    const { listed } = this.setting;
    const items = (listed?.options ?? []).map(text => h('li', {}, text));
    return !!listed && h('div', {}, h('ol', { type: 'a' }, ...items), h('p', {}, listed.after));
  }

  private makeFields(): Field[] {
    const { question, listed } = this.setting;
    const asksTruth = question.answers.some(each => each.field === 'truth');
    return question.answers.map(answer => {
      if (answer.field === 'sum') {
        return box(answer, question.label, this.hasGapsToFill);
      }
      const after = (answer.field === 'truth') === asksTruth ? (listed?.after ?? '') : '';
      const legend = after || answer.label;
      const texts =
        listed?.options.length === answer.options.length ? listed.options : answer.options;
      return options(answer, texts, legend || question.label, !!legend);
    });
  }

  private offerTheOtherWay(fitsTheBoxes: boolean): void {
    const { question, offersPython } = this.setting;
    const hasSums = question.answers.some(each => each.field === 'sum');
    const offered = this.isCode ? fitsTheBoxes : offersPython && hasSums;
    this.toggle.hidden = question.inPython || !offered || !!this.setting.isReadOnly;
    this.toggle.textContent = this.isCode ? 'Answer in the form' : 'Answer in Python';
  }

  private write(fields: Field[]): void {
    const { store } = this.setting;
    const source = fields.reduce(
      (text, f) => withAnswer(text, f.answer, f.value()),
      store.getSource()
    );
    if (source !== store.getSource()) {
      store.setSource(source);
    }
  }

  private edited(field: Field): void {
    this.write([field]);
    this.setting.verdict.set(undefined);
    this.clearVerdict();
    fill(field.reading);
    if (field.answer.field === 'sum') {
      window.clearTimeout(this.timer);
      this.timer = window.setTimeout(() => void this.showReadings(), READING_DELAY);
    }
  }

  private async showReadings(): Promise<void> {
    const { edits } = this;
    const readings = await this.setting.ask<Readings>('read', false).catch(() => null);
    for (const field of edits === this.edits ? this.fields : []) {
      const { read = '', problem = '' } = readings?.[field.answer.name] ?? {};
      this.showReading(field, read);
      // A sum that is still being typed is often unreadable, so wait until its box is left.
      const tell = () =>
        edits === this.edits && fill(field.reading, this.hasGapsToFill ? 'Not read' : problem);
      if (problem && field.inputs[0] === document.activeElement) {
        field.inputs[0]?.addEventListener('blur', tell, { once: true });
      } else if (problem) {
        tell();
      }
    }
  }

  private showReading(field: Field, read: string): void {
    const result = read.split(' = ').at(-1) ?? '';
    fill(field.reading, read && (this.sheet ? `= ${result}` : `Read as ${read}`));
  }

  private showVerdict(judged: Judged): void {
    const { question } = this.setting;
    this.shown = judged;
    this.node.dataset.verdict = judged.verdict;
    this.node.dataset.mistakes = judged.mistakes.join('; ');
    fill(
      this.verdict,
      verdictCard(judged, question, name => this.setting.label?.(name))
    );
    for (const field of this.fields) {
      const { verdict = '', read = '' } = judged.answers[field.answer.name] ?? {};
      this.showReading(field, this.sheet ? read : '');
      for (const input of field.answer.field === 'sum' ? field.inputs : []) {
        input.dataset.tone = verdict;
        input.setAttribute('aria-invalid', String(/mistake|wrong|unreadable/.test(verdict)));
      }
    }
  }
}
