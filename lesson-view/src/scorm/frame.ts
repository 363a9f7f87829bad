/** What surrounds a lesson in a learning platform: a bar that says what the platform has. */
import { button, fill, h, link } from '../dom';
import type { Notices } from '../web/notices';
import { addressOf } from '../web/site';
import { switchTheme } from '../web/theme';
import type { Fitted } from '../work/state';
import type { Mode } from './launch';
import type { Delivery } from './sender';

const KEEP_A_COPY = 'To keep a copy, choose “Download to hand in”, at the end of the unit.';
const NOT_SENT = {
  unreachable:
    'Your work has not reached the learning platform. Check your connection, and that you are ' +
    'still logged in there. It is sent again by itself, and when you next open this unit in this ' +
    `browser. ${KEEP_A_COPY}`,
  refused:
    'The learning platform did not take your work. Leave this unit, log in again, and open it in ' +
    `this browser. If that does not help, tell your instructor. ${KEEP_A_COPY}`
};
const NO_ROOM = 'The learning platform has no room for all your work.';
const ONLY_HERE =
  'That stays in this browser alone. Shorten it, or choose “Download to hand in” and give your ' +
  'instructor the file.';

const NOT_WRITING: Record<Exclude<Mode, 'normal'>, [string, string]> = {
  review: ['Review', 'You are reviewing your work. It cannot be changed here.'],
  preview: [
    'Not saved',
    'This is a preview. Nothing that you do here is saved or scored. For that, leave it and enter ' +
      'the unit.'
  ],
  later: [
    'Not saved',
    'Your work was saved by a later package than this one, and is left as it is. Ask your ' +
      'instructor to put that package back.'
  ],
  absent: [
    'Not sent',
    'No learning platform was found, so your work and your score are sent nowhere. Open this unit ' +
      'from your course’s page. If you work here, download your work at the end of the unit, ' +
      'before you close this tab.'
  ]
};
const LONG_AWAY = 30 * 60_000; // milliseconds

export interface Actions {
  close(): unknown;
  allWork: HTMLElement;
}

function whatDoesNotFit({ leftOut }: Fitted): string | null {
  const lacking = [
    leftOut.includes('answers') && 'your longest answers',
    leftOut.includes('writing') && 'the end of your writing',
    (leftOut.includes('added') || leftOut.includes('examples')) && 'some of your own code'
  ].filter(Boolean);
  const saved = leftOut.includes('answers') ? '' : ' Your answers to the questions are saved.';
  const doesNotFit = `What does not fit is ${lacking.join(', and ')}.`;
  return lacking.length ? `${NO_ROOM}${saved} ${doesNotFit} ${ONLY_HERE}` : null;
}

export class PackageFrame {
  private readonly saved = h('span', { class: 'rs-saved' });
  private readonly opener = button('More', () => this.showMenu());
  private hasToldOfAttempts = false;

  constructor(
    private readonly notices: Notices,
    mode: Mode,
    actions: Actions
  ) {
    const pages = Object.entries({ glossary: 'Glossary', formulas: 'Formulas' }).map(
      ([name, title]) => link(addressOf(`course/${name}.md`), {}, title)
    );
    const buttons = h('div', { class: 'rs-pages' }, ...pages, button('Light or dark', switchTheme));
    const menu = h(
      'nav',
      { class: 'rs-menu rs-part', 'aria-label': 'More' },
      buttons,
      actions.allWork
    );
    const close = mode === 'normal' ? button('Save and close', () => actions.close()) : '';
    document.querySelector('.rs-top')?.append(menu);
    document
      .querySelector('.rs-top .rs-state')
      ?.append(notices.status, this.saved, this.opener, close);
    document.querySelector('main')?.prepend(notices.node);
    this.showMenu(false);
    if (mode === 'normal') {
      this.warnAfterLongAway();
    } else {
      this.show('failed', NOT_WRITING[mode][0]);
      notices.warn('platform', NOT_WRITING[mode][1]);
    }
  }

  showSaving(): void {
    this.notices.warn('platform', null);
    this.show('saving', 'Saving…');
  }

  showDelivery(delivery: Delivery, made: Fitted, showsScore: boolean): void {
    const { notices } = this;
    const score = showsScore ? made.state.score : undefined;
    const lacking = whatDoesNotFit(made);
    const saved = lacking ? 'Partly saved' : 'Saved';
    const words = score === undefined ? saved : `${saved}: ${Math.round(score * 10) / 10}%`;
    const isSent = delivery === 'sent';
    this.show(isSent && !lacking ? 'saved' : 'failed', isSent ? words : 'Not sent');
    notices.warnNearby('sending', isSent ? null : NOT_SENT[delivery]);
    notices.warnNearby('room', lacking);
    if (made.lacksEarlierAttempts && !this.hasToldOfAttempts) {
      this.hasToldOfAttempts = true;
      notices.tell('attempts', [
        `${NO_ROOM} It keeps your best attempt and every score. The answers of some other ` +
          'attempts stay in this browser alone.'
      ]);
    }
  }

  showClosed(): void {
    const words = 'You can leave this page. To go on, open the unit again from your course.';
    const card = h('div', { class: 'rs-card rs-part', role: 'status' });
    fill(card, h('p', {}, h('strong', {}, 'Your work is saved.')), h('p', {}, words));
    document.querySelector('main')?.replaceChildren(card);
    document.querySelectorAll('.rs-top button, .rs-menu').forEach(each => each.remove());
  }

  warnOfDamage(): void {
    this.notices.warn(
      'platform',
      'What the learning platform holds of your work cannot be read. Open this unit in the browser ' +
        'that you last used, or tell your instructor before you answer anything.'
    );
  }

  offerToStartAfresh(start: () => void): void {
    const words =
      'This browser had work of yours that the learning platform did not, so it is sent again. If ' +
      'your instructor has asked you to begin again, start afresh.';
    const afresh = button('Start afresh', () => {
      if (window.confirm('Remove all your work on this unit?')) {
        this.notices.warn('only here', null);
        start();
      }
    });
    this.notices.tell('only here', [words]).firstElementChild?.append(h('p', {}, afresh));
  }

  async waitingFor(words: string, work: Promise<void>): Promise<void> {
    const waiting = h('p', { class: 'rs-waiting', role: 'status' }, words);
    this.notices.node.append(waiting);
    waiting.scrollIntoView({ block: 'nearest' });
    await work.finally(() => waiting.remove());
  }

  /** A page cannot ask the platform for newer work, and would write over it. */
  private warnAfterLongAway(): void {
    const words =
      'This page has been open for a while. If you have since worked on this unit on another ' +
      'device, leave it and open it again before you answer anything here.';
    let last = Date.now();
    document.addEventListener('focusin', () => {
      if (Date.now() - last > LONG_AWAY) {
        this.notices.bringNear(this.notices.tell('away', [words]));
      }
      last = Date.now();
    });
    document.addEventListener('input', () => (last = Date.now()));
  }

  private show(state: 'saved' | 'saving' | 'failed', words: string): void {
    this.saved.dataset.state = state;
    this.saved.textContent = words;
  }

  private showMenu(open?: boolean): void {
    const isOpen = document.body.classList.toggle('rs-with-menu', open);
    this.opener.setAttribute('aria-expanded', String(isOpen));
  }
}
