/** The end of a unit: the score, or finishing a test, and the notebook to hand in. */
import { awaiting, button, fill, h, trouble } from '../dom';

/** A warning waits this long, so that the second half of a double click cannot answer it. */
const DOUBLE_CLICK = 600;
const DOWNLOADED =
  'The file is in your downloads. To hand it in, upload it where your instructor asks.';

export interface Blanks {
  /** The numbers of the questions that are blank or cannot be read. */
  unread: string[];
  asked: number;
  /** How many pieces of writing are blank. */
  unwritten: number;
}

export interface Scoring {
  kind: 'lesson' | 'test' | 'test to hand in' | 'test to finish' | 'attempt' | 'handed in';
  blanks(): Promise<Blanks>;
  /** The library's card, as HTML. A test that is scored becomes an attempt. */
  score(): Promise<string>;
  /** In a learning platform, finishing a test is final, and leads to another page. */
  finish?(): Promise<void>;
  download(): Promise<void>;
  practise(skill: string): void;
  /** Make the card's links lead where they should in this host. */
  mendLinks(card: HTMLElement): void;
}

const NEXT: Partial<Record<Scoring['kind'], string>> = {
  test: 'When you have finished, have it marked.',
  'test to finish': 'When you have finished, hand it in. After that it cannot be changed.'
};

function stillOpen({ unread, unwritten }: Blanks): string {
  const writing =
    unwritten === 1 ? 'One piece of your writing is' : `${unwritten} pieces of your writing are`;
  return [
    unread.length > 0 && `Blank or unreadable: ${unread.join(', ')}.`,
    unwritten > 0 && `${writing} still blank.`
  ]
    .filter(Boolean)
    .join(' ');
}

function card(tone: string, headline: string, ...lines: string[]): HTMLElement {
  const rest = lines.filter(Boolean).map(line => h('p', {}, line));
  return h(
    'div',
    { class: 'rs-card', 'data-tone': tone },
    h('p', {}, h('strong', {}, headline)),
    ...rest
  );
}

export class ScorePanel {
  readonly node: HTMLElement;
  private readonly result = h('div', { class: 'rs-score', 'aria-live': 'polite' });
  private readonly downloaded = h('div', { 'aria-live': 'polite' });
  private isBusy = false;
  private hasWarned = false;

  constructor(private readonly scoring: Scoring) {
    const blanks = this.button('See what is still blank', () => this.showBlanks(), '');
    const buttons = {
      lesson: [this.button('Show my score', () => this.showScore())],
      test: [blanks, this.button('Finish, and show my score', () => this.finish())],
      'test to hand in': [blanks],
      'test to finish': [blanks, this.button('Finish, and hand in', () => this.finish())],
      'handed in': [],
      attempt: [this.button('Show its feedback', () => this.showScore())]
    }[scoring.kind];
    const handIn = button('Download to hand in', () => this.download());
    const row = h('div', { class: 'rs-buttons' }, ...buttons, handIn);
    this.node = h('div', {}, row, this.downloaded, this.result);
    this.result.addEventListener('click', event => {
      const skill = (event.target as HTMLElement).dataset.practice;
      if (skill) {
        scoring.practise(skill);
      }
    });
  }

  clear(): void {
    this.hasWarned = false;
    fill(this.result);
    fill(this.downloaded);
  }

  show(html: string): void {
    this.result.innerHTML = html;
    this.scoring.mendLinks(this.result);
    if (this.scoring.kind === 'attempt') {
      this.node.querySelector('.rs-primary')?.remove(); // its feedback never changes
    }
  }

  private button(label: string, act: () => Promise<void>, className = 'rs-primary'): HTMLElement {
    const made = h('button', { type: 'button', class: className || undefined }, label);
    const once = async () => {
      this.isBusy = true;
      fill(this.result);
      try {
        await awaiting(this.result, 'Marking…', act());
      } catch (problem) {
        fill(this.result, trouble(problem));
      }
      this.isBusy = false;
    };
    made.addEventListener('click', event => {
      if (!this.isBusy && event.detail <= 1) {
        void once();
      }
    });
    return made;
  }

  private async download(): Promise<void> {
    try {
      await this.scoring.download();
      fill(this.downloaded, h('p', {}, DOWNLOADED));
    } catch (problem) {
      fill(this.downloaded, trouble(problem));
    }
  }

  private async showScore(): Promise<void> {
    this.show(await this.scoring.score());
  }

  private async showBlanks(): Promise<void> {
    const blanks = await this.scoring.blanks();
    const headline = `${blanks.asked - blanks.unread.length} of ${blanks.asked} questions are answered.`;
    const next = NEXT[this.scoring.kind] ?? 'Your instructor marks this test. Hand it in.';
    fill(this.result, card('read', headline, stillOpen(blanks), next));
  }

  /** A test with blank questions is first held back once. Its writing is no part of the score. */
  private async finish(): Promise<void> {
    const pause = new Promise(resolve => window.setTimeout(resolve, DOUBLE_CLICK));
    const blanks = await this.scoring.blanks();
    const { scoring } = this;
    if (scoring.finish && blanks.unread.length === blanks.asked) {
      return fill(this.result, card('unreadable', '! Not finished.', 'Nothing is answered yet.'));
    }
    if ((blanks.unread.length || (scoring.finish && blanks.unwritten)) && !this.hasWarned) {
      await pause;
      this.hasWarned = true;
      const advice =
        'Only the first marking counts. Answer those, or choose the button again to be marked as it is.';
      return fill(this.result, card('unreadable', '! Not marked yet.', stillOpen(blanks), advice));
    }
    if (scoring.finish) {
      return scoring.finish();
    }
    await this.showScore();
    if (blanks.unwritten) {
      const advice = 'Write your own before you open the model answers.';
      this.result.prepend(card('unreadable', stillOpen({ ...blanks, unread: [] }), advice));
    }
  }
}
