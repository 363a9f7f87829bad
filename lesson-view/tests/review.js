// When a skill falls due, and two devices' logs of tries.
import assert from 'node:assert/strict';
import test from 'node:test';

import { addTo, asLogFile, daysBetween, masteries, REVIEW } from '../lib/work/review';
import { report, takeIn } from '../lib/work/takingIn';
import { device } from './devices';

let made = 0;
const tried = (day, isRight, more) => {
  made++;
  return { id: `p${made}`, skill: 'SMR', day, at: made, isRight, mistakes: [], ...more };
};

/** The days between reviews, for a learner who comes on each day that is due. */
function intervals(outcomes) {
  const tries = [];
  let day = '2026-12-30';
  return outcomes.map(isRight => {
    tries.push(tried(day, isRight));
    const [before, [{ due }]] = [day, masteries(tries)];
    day = due;
    return daysBetween(before, due);
  });
}

test('intervals grow while a skill is right, and start again shorter after a miss', () => {
  assert.deepEqual(intervals([true, true, true, true, true, true]), [2, 5, 12, 30, 75, 75]);
  assert.deepEqual(intervals([true, true, false, true, true, true]), [2, 5, 1, 2, 5, 11]);
});

test('cramming does not put a review off, and a missed skill comes first with its mistake', () => {
  const tries = [
    ...['2026-10-01', '2026-10-01', '2026-10-02'].map(day => tried(day, true)),
    tried('2026-10-05', false, { skill: 'direct rate', mistakes: ['crude rate'] }),
    tried('2026-10-05', true, { skill: 'direct rate' })
  ];
  assert.deepEqual(masteries(tries), [
    { skill: 'direct rate', level: 0, due: '2026-10-06', mistakes: ['crude rate'] },
    { skill: 'SMR', level: 1, due: '2026-10-03', mistakes: [] }
  ]);
});

test('saved work joins two logs, in which the first go at a question counts', async () => {
  const here = device();
  const [miss, other] = [tried('2026-10-01', false), tried('2026-10-01', true)];
  await addTo(here, [tried('2026-10-02', true, { id: miss.id }), other]);
  await takeIn(new Map([[REVIEW, asLogFile([miss])]]), here);
  assert.deepEqual(await addTo(here, []), [miss, other]);
  const damaged = await takeIn(new Map([[REVIEW, asLogFile([{ id: 1 }])]]), here);
  assert.match(report(damaged)[0], /damaged/);
  assert.deepEqual(await addTo(here, []), [miss, other]);
});
