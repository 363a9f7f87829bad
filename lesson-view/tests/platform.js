// The state that a learning platform holds: what fits, and how computers' work is joined.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import test from 'node:test';

import { rememberFor } from '../lib/remembered';
import { Ledger } from '../lib/scorm/ledger';
import { boxesIn, withValue } from '../lib/work/answerCell';
import { HeldWork, notebookFrom, sittingOf } from '../lib/work/heldWork';
import { isAnswer, notebookIn } from '../lib/work/notebook';
import { OpenNotebook } from '../lib/work/openNotebook';
import { fitted, packed, responses, ROOM, unpacked } from '../lib/work/state';
import { blankOf, device, LESSON, readJson, seeded } from './devices';

const stateOf = sittings => ({ unit: 'u', series: 'a', saves: {}, changed: 0, sent: 0, sittings });

/** A unit with a sum of random figures in every box, a check of each, and the model's writing. */
function worked(unit, draw) {
  const [blank, master] = ['release', 'source'].map(folder =>
    notebookIn(readJson(`${folder}/${unit}/${unit}.ipynb`))
  );
  const sum = () => `rs.typed("${draw(1e6)} * 0.0${draw(1000)}")`;
  const cells = blank.cells.map(cell => {
    const names = [...(boxesIn(cell.source)?.keys() ?? [])];
    const source = names.length
      ? names.reduce((text, name) => withValue(text, name, sum()), cell.source)
      : master.cells.find(each => each.id === cell.id).source;
    return isAnswer(cell) && cell.id !== 'version' ? { ...cell, source } : cell;
  });
  const sitting = sittingOf({ ...blank, cells }, blank);
  const again = notebookFrom(sitting, blank).cells;
  assert.deepEqual(...[again, cells].map(all => all.map(cell => cell.source)));
  Object.keys(sitting.answers).forEach(key => (sitting.checks[key] = [draw(2 ** 32), 'right']));
  return sitting;
}

test('every unit fits whole, and its responses keep to the standard', t => {
  for (const unit of fs.readdirSync('../release')) {
    const state = stateOf([worked(unit, seeded(1))]);
    t.diagnostic(`${unit}: ${packed(state).length} characters`);
    assert.ok(packed(state).length < 0.8 * ROOM, unit);
    assert.deepEqual(unpacked(packed(state)), state);
    assert.ok(responses(state).every(text => text.length <= 255 && !text.includes('\n')));
  }
});

test('many attempts keep every score, and the answers of the best and of the open one', t => {
  const draw = seeded(2);
  const sittings = Array.from({ length: 20 }, (_, n) => ({
    ...worked('05-post-test', draw),
    version: `retake-${n}-form-abcdef`,
    ...(n < 19 && { attempt: { number: n + 1, score: n === 2 ? 89 : n }, checks: {} })
  }));
  const { state, leftOut, lacksEarlierAttempts } = fitted(stateOf(sittings));
  t.diagnostic(`${state.sittings.filter(each => !each.isPartial).length} sittings are whole`);
  assert.ok(packed(state).length <= ROOM && lacksEarlierAttempts && !leftOut.length);
  assert.deepEqual([state.sittings[2], state.sittings[19]], [sittings[2], sittings[19]]);
  assert.deepEqual(...[state.sittings, sittings].map(all => all.map(each => each.attempt)));
});

test('one huge answer costs no other, and writing is cut between letters', () => {
  const draw = seeded(3);
  const noise = length => Array.from({ length }, () => String.fromCodePoint(0x1f600 + draw(64)));
  const sitting = worked('09-capstone', draw);
  const answers = { ...sitting.answers };
  sitting.answers.pasted = sitting.writing.capstone_brief = noise(9000).join('');
  const { state, leftOut } = fitted(stateOf([sitting]));
  assert.deepEqual([state.sittings[0].answers, leftOut], [answers, ['answers', 'writing']]);
  assert.equal(state.sittings[0].writing.capstone_reply, sitting.writing.capstone_reply);
  assert.ok(packed(state).length <= ROOM);
  assert.ok([state.sittings[0].writing.capstone_brief, ...responses(state)].every(encodeURI));
});

test('visits on several computers lose no answer, whichever commits are lost', () => {
  const today = blankOf(LESSON);
  const boxes = today.notebook.cells
    .filter(isAnswer)
    .flatMap(({ id, source }) => [...(boxesIn(source)?.keys() ?? [])].map(name => ({ id, name })));
  for (let seed = 1; seed <= 40; seed++) {
    const draw = seeded(seed);
    const losesAny = seed % 2 === 0;
    const computers = [1, 2, 3].map(() => ({ records: device(), kept: new Map() }));
    const typed = new Map();
    let held = null;
    const visit = ({ records, kept }, edits) => {
      rememberFor('', { getItem: key => kept.get(key), setItem: (...pair) => kept.set(...pair) });
      const ledger = new Ledger('02-direct-rate', records, new HeldWork(records, today));
      ledger.open(held && unpacked(held), false);
      const tab = new OpenNotebook(records, LESSON, today);
      for (let n = 0; n <= edits; n++) {
        const { id, name } = boxes[draw(boxes.length)];
        // After a loss, a second answer to one box is a conflict, which the student settles.
        if (n > 0 && !(losesAny && typed.has(name))) {
          typed.set(name, losesAny || draw(4) ? String(1 + draw(999)) : '...');
          tab.changeCell(id, { source: withValue(tab.cell(id).source, name, typed.get(name)) });
          ledger.noteAnyChange();
        }
        const sent = packed(ledger.next().state);
        held = losesAny && edits && draw(2) ? held : sent;
      }
    };
    for (let n = 0; n < 12; n++) {
      visit(computers[draw(3)], 1 + draw(3));
    }
    computers.forEach(computer => visit(computer, 0));
    const answers = Object.values(unpacked(held).sittings[0].answers).flatMap(Object.entries);
    const expected = [...typed].filter(([, value]) => value !== '...');
    assert.deepEqual(Object.fromEntries(answers), Object.fromEntries(expected), `seed ${seed}`);
  }
});
