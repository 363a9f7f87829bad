/** The standard, the groups and the base. */
import type { Child } from '../dom';
import { h } from '../dom';
import type { Options } from './controls';
import { box, folded, group, labelled, menu, picker, refusal, tick } from './controls';
import { BASES } from './sheet';
import type { State } from './state';

const OTHER_BASES: Options = [
  ['pooled', 'All my groups together'],
  ['standard file', 'A standard in a file of mine'],
  ['reference pooled', 'SMRs, against all my groups together'],
  ['reference file', 'SMRs, against a reference in a file of mine']
];
const LEVELS: Options = [
  ['0.9', '90%'],
  ['0.95', '95%'],
  ['0.99', '99%'],
  ['0.998', '99.8%']
];

function ticks(state: State, choice: 'by' | 'strata'): HTMLElement[] {
  return state.groups.map(({ name, count }) => {
    const words = `${name} (${count.toLocaleString('en')})`;
    return tick(`${choice} ${name}`, words, state.choices[choice].includes(name), isTicked => {
      const others = (names: string[]) => names.filter(each => each !== name);
      const changed = { by: others(state.choices.by), strata: others(state.choices.strata) };
      if (isTicked) {
        changed[choice].push(name);
      }
      const { against } = state.choices;
      const stays = state.groups.some(
        each => changed.by.includes(each.name) && each.labels.includes(against)
      );
      state.choose({ ...changed, against: stays ? against : '' });
    });
  });
}

export function choices(state: State): Child[] {
  const { basis, per, against, level, title } = state.choices;
  const isSmr = basis.startsWith('reference');
  const bases: Options = [['', 'Choose…'], ...state.standards, ...OTHER_BASES];
  const others: Options = [['', 'No one group']];
  others.push(...state.comparable.map((label): Options[0] => [label, label]));
  const files = [
    basis === 'standard file' &&
      picker('Choose the standard’s file', ([standard]) => state.open({ standard })),
    basis === 'reference file' &&
      picker('Choose the reference’s file', ([reference]) => state.open({ reference })),
    state.table('reference') &&
      picker('Add a file of its people', ([file]) => state.open({ reference_population: file }))
  ];
  return [
    labelled(
      menu('Standard', bases, basis, to => state.choose({ basis: to })),
      'Use the standard of the figures that you will compare yours with.'
    ),
    h('div', { class: 'rs-buttons' }, ...files),
    state.groups.length > 0 &&
      group(
        'A rate for each',
        ...ticks(state, 'by'),
        h('div', {}, h('small', {}, 'What is not ticked is taken together.'))
      ),
    h(
      'div',
      { class: 'rs-fields' },
      !isSmr && labelled(menu('Rates per', BASES, per, to => state.choose({ per: to }))),
      !isSmr &&
        others.length > 2 &&
        labelled(menu('Compare with', others, against, to => state.choose({ against: to }))),
      labelled(box('Title of the report', title, text => state.choose({ title: text })))
    ),
    folded(
      'choices',
      'More choices',
      labelled(menu('Confidence level', LEVELS, level, to => state.choose({ level: to }))),
      state.groups.length > 0 && group('Adjust also for', ...ticks(state, 'strata'))
    ),
    state.refusal?.place === 'choices' && refusal(state.refusal.text)
  ];
}
