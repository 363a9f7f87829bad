// A notebook and its record, two copies of a cell, and the zip of saved work.
import assert from 'node:assert/strict';
import test from 'node:test';

import { strToU8, zipSync } from 'fflate';

import { mergedNotebook } from '../lib/work/merging';
import { asText } from '../lib/work/notebook';
import { NOTES, notesIn } from '../lib/work/notes';
import { OpenNotebook } from '../lib/work/openNotebook';
import { report, takeIn } from '../lib/work/takingIn';
import { unzipped } from '../lib/work/zip';
import { blankOf, device, LESSON, readJson } from './devices';

const today = blankOf(LESSON);
const LABEL = { 'saved-work.json': strToU8('{"format": 1}') };

function worked(records) {
  const tab = new OpenNotebook(records, LESSON, today);
  tab.changeCell('alaska_adjusted_answer', { source: 'alaska_adjusted = 10.56' });
  tab.changeCell('explain_method', {
    source: '![é](attachment:a)',
    attachments: { a: { 'image/png': 'AA' } }
  });
  const cells = [...tab.notebook.cells];
  const own = (id, source) => ({ id, cell_type: 'code', source, metadata: {} });
  cells.splice(4, 0, own('one', 'x = 1'), own('empty', ''), own('copied', 'rs.score()'));
  tab.change(cells);
  return tab.notebook;
}

for (const each of readJson('tests/values/merged_cells.json')) {
  test(`two devices: ${each.case}`, () => {
    const metadata = each.kind === 'added' ? {} : { nbgrader: { grade_id: 'q', solution: true } };
    const cell_type = each.kind === 'writing' ? 'markdown' : 'code';
    const [into, from] = [each.here, each.opened].map(source => ({
      cells: [{ id: 'q', cell_type, source, metadata }],
      metadata: {}
    }));
    const [cell] = mergedNotebook({
      into,
      from,
      winner: 'from',
      isGiven: text => text === 'given'
    }).cells;
    assert.deepEqual(
      [cell.source, notesIn(cell.metadata[NOTES]).rivals],
      [each.result, each.rivals]
    );
  });
}

test('a notebook and its small record turn into each other', async () => {
  const [first, second] = [device(), device()];
  const notebook = worked(first);
  assert.deepEqual(await first.readNotebook(LESSON), notebook);
  assert.ok(first.text(LESSON).length < 700);
  await second.writeNotebook(LESSON, notebook);
  assert.equal(second.text(LESSON), first.text(LESSON));
});

test('work goes on in a new edition, unless that has lost a question which was answered', () => {
  const records = device();
  const before = worked(records);
  const rebuilt = without => {
    const kept = today.notebook.cells.filter(cell => !cell.id.startsWith(without));
    const cells = kept.map((cell, n) => (n ? cell : { ...cell, source: '# New' }));
    return records.read(LESSON, { ...today, notebook: { ...today.notebook, cells } }).notebook;
  };
  const sources = rebuilt('product_count').cells.map(cell => cell.source);
  assert.equal(sources[0], '# New');
  assert.ok(sources.includes('alaska_adjusted = 10.56') && sources.includes('x = 1'));
  assert.deepEqual(rebuilt('alaska_adjusted'), before);
});

test('a record of a later format is set aside, and never written over', () => {
  const records = device();
  const later = '{"format": 2, "value": "all my work"}';
  records.texts.set(`record:${LESSON}`, later);
  worked(records);
  assert.ok(records.texts.names().some(name => records.texts.get(name) === later));
});

test('a file that is no saved work is refused, with its cause', () => {
  const label = text => zipSync({ 'saved-work.json': strToU8(text) });
  for (const [data, said] of [
    [new Uint8Array(), /is empty/],
    [strToU8('a,b'), /not your saved work/],
    [zipSync({ other: strToU8('') }), /not your saved work/],
    [label('{"format": 2}'), /later ratestd/],
    [label('[]'), /is damaged/],
    [zipSync(LABEL).slice(0, -30), /cut short/]
  ]) {
    assert.throws(() => unzipped(data), said);
  }
});

test('a damaged file is named, the others come in, and nothing lands outside the folder', async () => {
  const whole = asText(worked(device()));
  const texts = {
    [LESSON]: `\ufeff${whole}`,
    '05-post-test/05-post-test.ipynb': whole.slice(0, 5000),
    'spoilt.txt': 'intact notes',
    '02-direct-rate/Thumbs.db': '',
    '../out.txt': '',
    '.ratestd/out.txt': ''
  };
  const files = {
    ...LABEL,
    ...Object.fromEntries(Object.entries(texts).map(([path, text]) => [path, strToU8(text)]))
  };
  const data = zipSync({ 'my-work': files }, { level: 0 });
  data.set(strToU8('spoilt'), new TextDecoder('latin1').decode(data).indexOf('intact notes'));
  const records = device();
  const [first, ...others] = report(await takeIn(unzipped(data), records));
  assert.equal(first, 'Opened your work on 02-direct-rate.');
  assert.deepEqual(
    others.map(line => line.split('`')[1]),
    ['05-post-test/05-post-test.ipynb', 'spoilt.txt']
  );
  assert.deepEqual([...(await records.everything()).keys()], [LESSON]);
});
