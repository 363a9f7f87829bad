/** A learner's attempts at a test, its retake, and any other copies that they have of a unit. */
import { fill, h, link } from '../dom';
import type { Host } from '../host';
import type { Attempt } from '../work/folder';
import { sittingsOf, stemOf, unitFolderOf } from '../work/folder';
import { PUBLISHED } from '../work/notebook';

export function inWords({ score, mastery, date }: Attempt): string {
  return `${score} points on ${date}, ${mastery ? 'which is mastery' : 'short of mastery'}`;
}

export class SittingsList {
  readonly node = h('section', { class: 'rs-sittings', 'aria-label': 'Your attempts and copies' });

  constructor(private readonly host: Host) {
    this.node.hidden = true;
  }

  /** `withRetake` is false while the score's own card offers the retake. */
  async refresh(withRetake = true): Promise<void> {
    const { host } = this;
    const unit = unitFolderOf(host.path);
    if (unit !== host.unit.name) {
      return; // the notebook lies in some other folder, whose notebooks are not its copies
    }
    const { attempts, notebooks, retake } = await sittingsOf(host.folder, unit);
    const to = (path: string, words: string, attributes = {}) =>
      link(path === host.path ? null : host.addressOf(path), attributes, words);
    const made = attempts.map(({ path, attempt }) =>
      h('li', {}, to(path, `Attempt ${attempt.number}`), `: ${inWords(attempt)}`)
    );
    const others = notebooks
      .filter(({ path }) => path !== host.path && path !== retake?.path)
      .map(({ path, version }) =>
        h('li', {}, to(path, stemOf(path)), version !== PUBLISHED && `, on version ${version}`)
      );
    const again = withRetake && retake && retake.path !== host.path;
    fill(
      this.node,
      made.length > 0 &&
        h('p', {}, h('strong', {}, 'Your attempts. '), 'Open one to see its feedback.'),
      made.length > 0 && h('ul', {}, ...made),
      again && h('p', {}, to(retake.path, 'Take the test again', { 'data-retake': true })),
      others.length > 0 && h('p', {}, h('strong', {}, 'Your other copies of this unit')),
      others.length > 0 && h('ul', {}, ...others)
    );
    this.node.hidden = !this.node.children.length;
  }
}
