// Tabs and devices work at random. Nothing may go unless a learner who saw it took it away.
import assert from 'node:assert/strict';
import test from 'node:test';

import { withAnswer } from '../lib/work/answerCell';
import { asAttempt, nextFree, sittingsOf, versionOf } from '../lib/work/folder';
import { NOTES } from '../lib/work/notes';
import { OpenNotebook } from '../lib/work/openNotebook';
import { takeIn } from '../lib/work/takingIn';
import { unzipped, zipped } from '../lib/work/zip';
import { blankOf, device, LESSON, TEST, seeded } from './devices';

const HISTORIES = Number(process.env.RATESTD_HISTORIES ?? 40);
const STEPS = 60;
const SHEETS = { [LESSON]: 'arizona_worksheet', [TEST]: 'test_3a' };
const marksIn = text => text.match(/m\d+m/g) ?? [];

class History {
  /** Each thing that is typed is a mark of its own, so that it can be looked for. */
  marks = 0;
  devices = [0, 1, 2].map(() => ({
    records: device(),
    tabs: [],
    kept: new Set(),
    attempts: new Set()
  }));

  constructor(seed) {
    this.draw = seeded(seed);
  }

  oneOf(things) {
    return things[this.draw(things.length)];
  }

  newMark(own) {
    const mark = `m${++this.marks}m`;
    own.kept.add(mark);
    return mark;
  }

  /** What a tab showed and no longer does, its learner has taken away. */
  edit(own, tab, id, changes) {
    const before = JSON.stringify(tab.cell(id));
    const after = JSON.stringify({ ...tab.cell(id), ...changes });
    marksIn(before).forEach(mark => after.includes(mark) || own.kept.delete(mark));
    tab.changeCell(id, changes);
  }

  openTab(own) {
    const path = this.oneOf([
      LESSON,
      TEST,
      ...own.records.paths().filter(each => !each.includes('attempt'))
    ]);
    own.tabs = [new OpenNotebook(own.records, path, blankOf(path)), ...own.tabs.slice(0, 3)];
  }

  type(own, tab, isErasing = false) {
    const { path, description } = blankOf(tab.path);
    const { cell, answers } = description.questions[SHEETS[path]];
    const text = isErasing ? '' : this.newMark(own);
    const source = withAnswer(tab.cell(cell).source, this.oneOf(answers.slice(0, 3)), text);
    this.edit(own, tab, cell, { source });
  }

  erase(own, tab) {
    this.type(own, tab, true);
  }

  write(own, tab) {
    const cell = tab.cell('explain_method');
    if (cell) {
      const start = this.oneOf(['', marksIn(cell.source).length ? `${cell.source}\n\n` : '']);
      this.edit(own, tab, cell.id, { source: start + this.newMark(own) });
    }
  }

  addCell(own, tab) {
    const [cells, mark] = [[...tab.notebook.cells], this.newMark(own)];
    cells.splice(this.oneOf([0, 5, 6, cells.length]), 0, {
      id: `own-${this.marks}`,
      cell_type: 'code',
      source: `print("${mark}")`,
      metadata: {}
    });
    tab.change(cells);
  }

  changeOwnCell(own, tab) {
    const cell = this.oneOf(tab.notebook.cells.filter(each => each.id.startsWith('own-')));
    if (cell && this.oneOf([true, true, false])) {
      this.edit(own, tab, cell.id, { source: `print("${this.newMark(own)}")` });
    } else if (cell) {
      marksIn(JSON.stringify(cell)).forEach(mark => own.kept.delete(mark));
      tab.change(tab.notebook.cells.filter(each => each !== cell));
    }
  }

  dismissConflicts(own, tab) {
    const cell = this.oneOf(tab.notebook.cells.filter(each => each.metadata[NOTES]));
    if (cell) {
      this.edit(own, tab, cell.id, { metadata: { ...cell.metadata, [NOTES]: undefined } });
    }
  }

  changeVersion(own, tab) {
    if (tab.cell('version')) {
      tab.changeCell('version', { source: `version = "${this.oneOf(['ada', 'bo'])}"` });
    }
  }

  hearOfOthers(own, tab) {
    tab.catchUp();
  }

  async finish(own, tab) {
    if (tab.cell('version')) {
      const mark = this.newMark(own);
      const [answer] = blankOf(TEST).description.questions.test_3a.answers.slice(3);
      const source = withAnswer(tab.cell('test_3a_answer').source, answer, mark);
      this.edit(own, tab, 'test_3a_answer', { source });
      const folder = '05-post-test/attempts';
      const { number, path } = nextFree(
        await own.records.notebooks(folder),
        `${folder}/05-post-test-attempt`
      );
      const attempt = {
        number,
        version: versionOf(tab.notebook),
        score: this.marks,
        mastery: false,
        date: ''
      };
      await own.records.writeNotebook(path, asAttempt(tab.notebook, attempt));
      own.attempts.add(attempt.score);
    }
  }

  async addFile(own) {
    const files = new Map([
      ['02-direct-rate/notes.txt', new TextEncoder().encode(this.newMark(own))]
    ]);
    await takeIn(files, own.records);
  }

  async openSavedWork(own) {
    const other = this.oneOf(this.devices);
    const taken = await takeIn(unzipped(zipped(await other.records.everything())), own.records);
    assert.deepEqual(taken.failed, []);
    other.kept.forEach(mark => own.kept.add(mark));
    other.attempts.forEach(score => own.attempts.add(score));
  }

  async step() {
    const own = this.oneOf(this.devices);
    const typing = ['type', 'type', 'type', 'erase', 'write', 'addCell', 'changeOwnCell'];
    const others = ['dismissConflicts', 'changeVersion', 'hearOfOthers', 'finish', 'addFile'];
    const action = own.tabs.length
      ? this.oneOf([...typing, ...others, 'openTab', 'openTab', 'openSavedWork', 'openSavedWork'])
      : 'openTab';
    await this[action](own, this.oneOf(own.tabs));

    // An attempt holds copies of the answers, which must not stand in for the answers themselves.
    const work = [...(await own.records.everything())].filter(
      ([path]) => !path.includes('attempt')
    );
    const found = new Set(
      marksIn(work.map(([, content]) => new TextDecoder().decode(content)).join())
    );
    assert.deepEqual(
      [...own.kept].filter(mark => !found.has(mark)),
      [],
      `lost by ${action}`
    );
    const { attempts } = await sittingsOf(own.records, '05-post-test');
    assert.deepEqual(
      attempts.map(each => each.attempt.score).sort(),
      [...own.attempts].sort(),
      action
    );
  }
}

for (let seed = 1; seed <= HISTORIES; seed++) {
  test(`history ${seed} loses nothing`, async () => {
    const history = new History(seed);
    for (let step = 0; step < STEPS; step++) {
      await history.step();
    }
  });
}
