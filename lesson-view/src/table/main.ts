/** The page "Your own table". It edits layouts and choices, and Python does all the rest. */
import type { Child } from '../dom';
import { button, fill, h, offerFile } from '../dom';
import { switchTheme } from '../web/theme';
import { choices } from './choices';
import { action, folded, picker, redraw, refusal } from './controls';
import type { Held } from './engine';
import { fromBase64, held } from './engine';
import { drawn } from './result';
import { Sheet } from './sheet';
import type { Choices, Role } from './state';
import { State, tooLarge } from './state';

interface Made {
  name: string;
  content: string;
}

const ROLES: Role[] = ['table', 'population', 'standard', 'reference', 'reference_population'];
const GUIDE =
  'The menus and colours show what each column and row was taken for. Change any that is wrong.';
const KINDS = [
  'Events are deaths or cases. People are the population, or its person-years.',
  'A group is any other label, such as a place or a cause.',
  'A measure says what a figure is, as “Deaths” and “Population” do. Mark such figures as mixed.',
  'If ages, years or places run across the page, say so in the menu of their row. The first column of their figures then sets the kind of all.'
];

const state = new State();
const sheets = ROLES.map(role => new Sheet(state, role));
const opening = h('div', { class: 'rs-drop' });
const choosing = h('div');
const saving = h('div');
const result = h('div', { class: 'rs-result' });
const status = h('p', { role: 'status', class: 'rs-status' });
const steps = h(
  'div',
  {},
  h('h2', {}, '2. Check how it was read'),
  h('p', {}, GUIDE),
  folded('kinds', 'What the words in the menus mean', ...KINDS.map(line => h('p', {}, line))),
  ...sheets.slice(0, 2).map(each => each.node),
  h('h2', {}, '3. Choose the standard and the groups'),
  choosing,
  ...sheets.slice(2).map(each => each.node),
  h('h2', {}, '4. The rates'),
  saving,
  result
);
/** What Python is doing, besides working out the rates. */
let errand = '';
let notSaved = { revision: -1, text: '' };

async function run(
  words: string,
  work: () => Promise<void>,
  fail = (text: string) => state.refuse({ text, place: 'files' })
): Promise<void> {
  if (errand === words) {
    return; // a double click
  }
  errand = words;
  draw();
  await work().catch((problem: Error) => fail(problem.message));
  errand = errand === words ? '' : errand;
  draw();
}

let opened = 0;
async function openTables(files: File[]): Promise<void> {
  const turn = ++opened;
  const text = files.length > 2 ? 'Choose one file or two.' : files.map(tooLarge).find(Boolean);
  if (text) {
    return state.refuse({ text, place: 'files' });
  }
  let [table, population] = files;
  if (table && population) {
    state.open({ table: undefined, population: undefined });
    const pair = files.map((file, place): [string, Held] => [ROLES[place] as Role, held(file)]);
    const { isSwapped } = await state.engine.ask<{ isSwapped: boolean }>('order', {}, pair);
    [table, population] = isSwapped ? [population, table] : [table, population];
  }
  if (turn === opened) {
    state.open({ table, population });
  }
}

async function openLayout(file: File): Promise<void> {
  const { name } = file;
  if (tooLarge(file)) {
    throw new Error(`${name} is too large to be a layout.`);
  }
  const tables = await state.engine.ask<object>('layout', {}, [['layout', held(file)]]);
  state.use({ name, tables });
}

function take(files: File[]): void {
  const layout = files.find(each => /\.json$/i.test(each.name));
  const tables = files.filter(each => each !== layout);
  void run(`Opening ${files.map(each => each.name).join(' and ')}…`, async () => {
    await (layout && openLayout(layout));
    await (tables.length > 0 && openTables(tables));
  });
}

async function openExample(): Promise<void> {
  const { name, content, choices } = await state.engine.ask<Made & { choices: Choices }>('example');
  Object.assign(state.choices, choices);
  state.saved = null;
  await openTables([new File([fromBase64(content)], name)]);
}

function save(words: string, kind: string, className?: string): HTMLElement {
  const download = async () => {
    const { revision } = state;
    const { name, content } = await state.ask<Made>('download', { kind });
    if (revision === state.revision) {
      offerFile(name, fromBase64(content), 'application/octet-stream');
    }
  };
  const fail = (text: string) => void (notSaved = { revision: state.revision, text });
  return action(words, () => run(`Writing the ${kind}…`, download, fail), className);
}

function files(): Child[] {
  const [table, population] = [state.table('table'), state.table('population')];
  const swap = () =>
    state.open({ table: state.table('population')?.file, population: state.table('table')?.file });
  return [
    h('p', {}, 'Drop one file here, or two if the events and the people are apart.'),
    h(
      'div',
      { class: 'rs-buttons' },
      picker('Choose one file or two', take, true),
      table &&
        !population &&
        picker('Add a file of people', ([file]) => state.open({ population: file })),
      population && action('Swap the two files', swap),
      population &&
        action('Remove the file of people', () => state.open({ population: undefined })),
      picker(
        'Open a saved layout',
        ([file]) => void run('Opening the layout…', () => openLayout(file as File))
      ),
      action('Try an example', () => run('Opening the example…', openExample))
    ),
    h('small', {}, 'CSV, Excel, zip, Stata or PC-Axis, of up to 25 MB.'),
    state.saved &&
      h(
        'p',
        {},
        `Files are read by the layout ${state.saved.name}. `,
        action('Stop using it', () => state.use(null), 'rs-quiet')
      ),
    state.refusal?.place === 'files' && refusal(state.refusal.text),
    state.refusal?.isFailure && action('Try again', () => state.changed(true))
  ];
}

function withoutRates(): Child[] {
  const toCorrect = () =>
    [...document.querySelectorAll<HTMLElement>('.rs-refusal')]
      .find(each => each.offsetParent)
      ?.focus();
  if (state.isWorking) {
    return [h('p', {}, 'Working…')];
  }
  return state.refusal
    ? [h('p', {}, 'There are no rates yet. ', action('Show what to correct', toCorrect))]
    : [h('p', {}, state.lacking)];
}

function draw(): void {
  const table = state.table('table');
  redraw(opening, ...files());
  steps.hidden = !table;
  sheets.forEach(each => each.draw());
  redraw(choosing, ...choices(state));
  redraw(
    saving,
    h(
      'div',
      { class: 'rs-buttons' },
      state.blocks && save('Download the report', 'report', 'rs-primary'),
      state.blocks && save('Download the workbook', 'workbook'),
      table?.described && save('Save the layout', 'layout')
    ),
    notSaved.revision === state.revision && refusal(notSaved.text)
  );
  redraw(result, ...(state.blocks?.map(drawn) ?? withoutRates()));
  const isBusy = state.isWorking || !!errand;
  const outcome = state.blocks ? 'The rates are ready.' : table && state.lacking;
  const busy = state.loading || errand || 'Working…';
  const said = isBusy ? busy : (state.refusal?.text.replaceAll('`', '') ?? outcome ?? '');
  // A screen reader hears the outcome. The eye finds it beside what it concerns.
  status.classList.toggle('rs-unseen', !isBusy);
  if (status.textContent !== said) {
    status.textContent = said;
  }
  result.setAttribute('aria-busy', String(isBusy));
}

function acceptDrops(): void {
  const over = (isOver: boolean) => (event: DragEvent) => {
    if (event.dataTransfer?.types.includes('Files')) {
      event.preventDefault(); // or the browser would leave the page, to show the file
      opening.classList.toggle('rs-over', isOver);
    }
  };
  document.addEventListener('dragover', over(true));
  document.addEventListener('dragleave', over(false));
  document.addEventListener('drop', event => {
    over(false)(event);
    take([...(event.dataTransfer?.files ?? [])]);
  });
}

document.querySelector('.rs-top .rs-state')?.append(button('Light or dark', switchTheme));
const place = document.querySelector('.rs-own-table') as HTMLElement;
fill(place, h('h2', {}, '1. Open your file'), opening, steps, status);
state.onChange = draw;
acceptDrops();
draw();
