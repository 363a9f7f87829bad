/** How the package was opened: for whom, in which mode, and so where its work may be kept. */
import { root } from '../web/site';
import type { Keeping } from '../web/course';
import { BrowserTexts } from '../web/storage';
import type { State } from '../work/state';
import { unpacked } from '../work/state';
import { Session } from './api';

/** Only `normal` writes to the platform. `later` is for work that a later package has stored. */
export type Mode = 'normal' | 'review' | 'preview' | 'later' | 'absent';

export interface Launch {
  session: Session | null;
  mode: Mode;
  student: string;
  held: State | null;
  isDamaged: boolean;
  keeping: Keeping;
}

function modeOf(session: Session): Mode {
  const mode = session.get('cmi.core.lesson_mode');
  if (mode === 'review') {
    return 'review';
  }
  return mode === 'browse' || session.get('cmi.core.credit') === 'no-credit' ? 'preview' : 'normal';
}

export function launched(unit: string): Launch {
  const session = Session.begin();
  // Moodle's address ends in the package's revision, which rises with each update.
  const activity = root.replace(/\/\d+\/$/, '/');
  if (!session) {
    // Nobody knows whose work this is, so it lasts only as long as the tab.
    const texts = new BrowserTexts(() => sessionStorage);
    const keeping = { scope: `${activity} ${unit}`, texts, keepsFiles: false };
    return { session, mode: 'absent', student: '', held: null, isDamaged: false, keeping };
  }
  const student = session.get('cmi.core.student_id').trim();
  const text = session.get('cmi.suspend_data');
  const found = text ? unpacked(text) : null;
  const held = typeof found === 'object' && found?.unit === unit ? found : null;
  const mode = found === 'later' ? 'later' : modeOf(session);
  const isKept = mode === 'normal' && !!student;
  const keeping = {
    scope: `${activity} ${unit} ${student}`,
    texts: new BrowserTexts(isKept ? () => localStorage : null),
    keepsFiles: isKept
  };
  return { session, mode, student, held, isDamaged: !!text && !held, keeping };
}
