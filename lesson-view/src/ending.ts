/** How a unit ends: its score and practice, and for a test its attempts. */
import type { Asking } from './asking';
import type { Decorations } from './decorations';
import { h, trouble } from './dom';
import type { Cell, Host, Points } from './host';
import { mayMarkItself } from './host';
import type { Outline } from './outline';
import { Practice } from './parts/practice';
import type { Blanks, Scoring } from './parts/score';
import { ScorePanel } from './parts/score';
import { inWords, SittingsList } from './parts/sittings';
import { isBlank, isWritingStub } from './work/answerCell';
import type { Attempt } from './work/folder';
import { attemptIn, unitFolderOf } from './work/folder';
import { ATTEMPT } from './work/record';

interface Scored {
  card: string;
}

export class Ending {
  readonly node = h('div');
  private readonly attempt: Attempt | null;
  private readonly sittings: SittingsList;
  private readonly cell?: Cell;
  private panel?: ScorePanel;
  private isScoreShown = false;

  /** `mend` writes each form's answers as Python takes them. */
  constructor(
    private readonly host: Host,
    private readonly outline: Outline,
    private readonly asking: Asking,
    decorations: Decorations,
    private readonly mend: () => void
  ) {
    this.attempt = attemptIn(host.getMetadata(ATTEMPT));
    this.sittings = new SittingsList(host);
    const title = host.cells.find(cell => cell.type === 'markdown');
    const own = outline.given.filter(given => given.role === 'score').map(given => given.cell);
    this.cell = this.attempt ? title : own.at(-1);
    for (const cell of own) {
      decorations.add(cell, cell === this.cell ? this.node : h('div'), true);
    }
    if (title) {
      const top = h('div', {}, this.sittings.node, this.attempt && this.node);
      decorations.add(title, top, false);
    }
  }

  /** An attempt is shown as it was marked, and cannot be changed. */
  get isAttempt(): boolean {
    return !!this.attempt;
  }

  get isTest(): boolean {
    return this.kind !== 'lesson';
  }

  get isReadOnly(): boolean {
    return this.isAttempt || !!this.host.platform?.isReadOnly;
  }

  /** Null if they depend on code that may not be run, or if the unit has no score. */
  points(mayRun: boolean): Promise<Points | null> {
    if (!this.cell) {
      return Promise.resolve(null);
    }
    return mayRun ? this.asking.reply('points', {}, this.cell) : this.asking.typed('points', {});
  }

  open(): void {
    this.showSittings();
    if (!this.cell) {
      return;
    }
    const { file, unit } = this.host;
    const practice = new Practice(this.host, file, unit.index, unit.installed.practice ?? '');
    const scoring = this.scoring(this.cell, practice);
    this.panel = new ScorePanel(scoring);
    practice.node.hidden = scoring.kind !== 'lesson' && !practice.isBegun;
    this.node.append(this.panel.node, practice.node);
    if (this.attempt && scoring.kind === 'handed in') {
      const words = `You handed this test in on ${this.attempt.date}.`;
      const rest = ' It cannot be changed. Your instructor gives the marks.';
      this.node.prepend(h('p', {}, h('strong', {}, words), rest));
    } else if (this.attempt) {
      const { number, version } = this.attempt;
      const words = `This is attempt ${number}, on version ${version}: ${inWords(this.attempt)}.`;
      this.node.prepend(h('p', {}, h('strong', {}, words), ' It cannot be changed.'));
      this.showFeedback();
    } else if (this.host.platform?.takesWork && this.outline.written.length) {
      const words =
        'The score in your learning platform counts the checked questions. Your writing goes ' +
        'there too, for your instructor to read.';
      this.panel.node.prepend(h('p', {}, words));
    }
  }

  /** An answer has changed, so the score that is shown no longer holds. */
  clear(): void {
    this.panel?.clear();
    if (this.isScoreShown) {
      this.isScoreShown = false;
      this.showSittings();
    }
  }

  showSittings(): void {
    if (this.kind !== 'handed in') {
      const mayRetake = this.host.platform?.takesWork ?? true;
      this.sittings.refresh(mayRetake && !this.isScoreShown).catch(console.warn);
    }
  }

  private showFeedback(): void {
    if (this.outline.asked.every(each => isBlank(each.answer.getSource()))) {
      return this.panel?.show('<p>Only its score was kept, since there was no room for more.</p>');
    }
    this.asking.typed<Scored>('score', { stubs: this.stubs }).then(
      scored => scored && this.panel?.show(scored.card),
      (problem: unknown) => this.node.append(trouble(problem))
    );
  }

  private get stubs(): Record<string, string | undefined> {
    return Object.fromEntries(this.outline.asked.map(each => [each.id, each.question.stub]));
  }

  private get kind(): Scoring['kind'] {
    const { installed, added } = this.host.unit;
    const { platform } = this.host;
    const showsMarks = mayMarkItself(installed, added, this.host.getMetadata('ratestd'));
    if (this.attempt) {
      return platform && !showsMarks ? 'handed in' : 'attempt';
    }
    if (!installed.isTest && !added.isTest) {
      return 'lesson';
    }
    if (platform?.takesWork) {
      return showsMarks ? 'test' : 'test to finish';
    }
    // A test's marking shows its solutions, so it is no part of a platform's preview.
    return showsMarks && !platform ? 'test' : 'test to hand in';
  }

  private scoring(cell: Cell, practice: Practice): Scoring {
    const { host, asking } = this;
    const { platform } = host;
    const mend = () => this.attempt ?? this.mend();
    return {
      kind: this.kind,
      blanks: async () => {
        mend();
        const texts = this.outline.written.map(each => each.cell.getSource());
        const unwritten = texts.filter(text => !text.trim() || isWritingStub(text)).length;
        return { ...(await asking.reply<Blanks>('blanks', {}, cell)), unwritten };
      },
      score: async () => {
        mend();
        const { card } = await asking.reply<Scored>('score', { stubs: this.stubs }, cell);
        this.isScoreShown = !this.attempt;
        await this.sittings.refresh(!this.isScoreShown).catch(console.warn);
        host.onScore();
        return card;
      },
      finish:
        platform &&
        (async () => {
          mend();
          await platform.finish(await asking.reply<Points>('points', {}, cell));
        }),
      download: () => {
        mend();
        return host.download();
      },
      practise: skill => void practice.begin(skill),
      mendLinks: card => card.querySelectorAll('a').forEach(each => this.mendLink(each))
    };
  }

  /** The library's links are those of a notebook that lies in its unit's folder. */
  private mendLink(link: HTMLAnchorElement): void {
    const [written = '', section] = (link.getAttribute('href') ?? '').split('#');
    const own = `${unitFolderOf(this.host.path)}/`;
    const path = decodeURIComponent(written)
      .replace(/^\.\.\//, '')
      .replace(/^\.\//, own);
    const address = this.host.addressOf(path);
    if (address === null) {
      link.replaceWith(...link.childNodes);
    } else {
      link.setAttribute('href', section ? `${address}#${section}` : address);
    }
  }
}
