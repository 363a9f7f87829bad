// The last cell of formgrader's page. It takes over the boxes, so that each says what is stored.
// What is typed stays in the browser as a draft until the server has stored it or refused it.
/* global autosize, clearTimeout, crypto, document, fetch, formgrader, getCookie, jQuery */
/* global localStorage, location, setInterval, setTimeout, window */
/* global assignment_id, base_url, marking, notebook_id, submission_id */

const FORMAT = 1;
const DRAFTS = `ratestd:marking:${marking.folder}:`;
const PAUSE = 400; // milliseconds without a key, after which a comment is saved
const RETRY = 2000;
const STOPPED = `The server does not answer. Run ratestd mark again, with --port ${location.port}.`;

/** Use the browser's storage, which may be full or switched off. Says whether that worked. */
function remember(key, value) {
  try {
    if (value === undefined) localStorage.removeItem(key);
    else localStorage.setItem(key, JSON.stringify({ format: FORMAT, value }));
    return true;
  } catch {
    return false;
  }
}

function recall(key) {
  try {
    const found = JSON.parse(localStorage.getItem(key));
    return found?.format === FORMAT ? found.value : undefined;
  } catch {
    return undefined;
  }
}

function draftKeys() {
  try {
    return Object.keys(localStorage).filter(key => key.startsWith(DRAFTS) && recall(key));
  } catch {
    return [];
  }
}

// All the tabs of one browser are one marker.
const marker = recall('ratestd:marker') ?? crypto.randomUUID();
remember('ratestd:marker', marker);

/** Ask the server. The status is 0 if no answer came that the page can read. */
async function ask(method, path, sent) {
  const body = sent && JSON.stringify(sent);
  try {
    const response = await fetch(`${base_url}/api/${path}`, {
      method,
      body,
      headers: { 'X-CSRFToken': getCookie('_xsrf'), 'Content-Type': 'application/json' },
      cache: 'no-store',
      keepalive: body?.length < 10000 // so that it outlives the page. Browsers limit its size.
    });
    if (response.redirected || response.status === 403) {
      return { status: 0, reply: { message: 'Open the address that ratestd mark printed.' } };
    }
    return { status: response.status, reply: await response.json() };
  } catch {
    return { status: 0, reply: { message: STOPPED } };
  }
}

async function send({ path, column, text, seen }) {
  const answer = await ask('PUT', path, { [column]: text, seen: { [column]: seen }, marker });
  if (answer.status === 200) remember('ratestd:marked', crypto.randomUUID()); // for other tabs
  return answer;
}

const pageOf = id => `${base_url}/submissions/${id}/`;
const button = (text, act) =>
  jQuery('<button type="button" class="btn btn-default btn-sm">').text(text).on('click', act);

/** A box for one column of a grade or a comment, with the note that says how it stands. */
class Box {
  entry; // as the server last gave it
  draft; // what was typed since, and what it was typed over
  problem; // { text, status }, if the last try to save failed
  saving = Promise.resolve();
  saves = 0;

  constructor(input, kind, name, column, note) {
    Object.assign(this, { input, kind, name, column, note });
    this.key = `${DRAFTS}${submission_id}/${name}/${column}`;
    note.attr('id', `${input.attr('id')}-note`);
    input.attr({ autocomplete: 'off', readonly: true, 'aria-describedby': note.attr('id') });
    input.on('input', () => this.type(input.val()));
    input.on('change blur', () => this.save());
  }

  get stored() {
    return this.entry[this.column] ?? '';
  }

  /** Whether it holds typing that only the marker can settle. */
  get isRefused() {
    return Boolean(this.draft) && [400, 409].includes(this.problem?.status);
  }

  /** Take up what an earlier page left unsaved. */
  restore() {
    this.draft = recall(this.key);
    this.problem = undefined;
    this.isKept = true;
    if (this.draft) this.input.val(this.draft.text);
  }

  take(entry) {
    if (entry[this.column] !== this.entry?.[this.column] && !this.draft) this.problem = undefined;
    this.entry = entry;
    this.input.prop('readonly', false);
    this.show();
  }

  type(text) {
    if (!this.entry) return;
    const seen = this.draft?.seen ?? this.stored;
    const path = `${this.kind}/${this.entry.id}`;
    this.draft = { path, column: this.column, text, seen, page: submission_id };
    this.isKept = remember(this.key, this.draft);
    if (this.problem?.status === 400 || this.problem?.isSettled) this.problem = undefined;
    if (this.input.val() !== text) this.input.val(text);
    this.show();
  }

  save() {
    return (this.saving = this.saving.then(() => this.draft && !this.isRefused && this.store()));
  }

  async store() {
    const draft = this.draft;
    const { status, reply } = await send(draft);
    this.saves += 1;
    const isLatest = this.draft === draft;
    if (status === 200) {
      this.entry = reply;
      this.problem = undefined;
      if (isLatest) this.drop();
      else if (this.draft) remember(this.key, Object.assign(this.draft, { seen: this.stored }));
      refresh([]);
    } else if (isLatest || status !== 400) {
      this.entry = reply.stored ?? this.entry;
      this.problem = { status, text: reply.message };
      if (status === 400) remember(this.key, undefined); // a reload shows what is stored
      if (status === 409) this.clash();
    }
    this.show();
  }

  drop() {
    if (recall(this.key)?.text === this.draft?.text) remember(this.key, undefined);
    this.draft = undefined;
  }

  show() {
    if (this.entry && !this.draft && this.input.val() !== String(this.stored)) {
      this.input.val(this.stored);
      // Or the next key would be added to points that have only just appeared.
      if (this.input.is('input:focus')) this.input[0].select();
    }
    const text = this.problem ? this.trouble() : this.draft ? 'Not saved yet.' : this.standing();
    this.input.attr('aria-invalid', this.isRefused);
    this.note.attr('role', this.problem ? 'alert' : 'status');
    if (text !== this.said) this.note.text((this.said = text)).append(this.choices());
    showProgress();
  }

  trouble() {
    const { status, text, isSettled } = this.problem;
    if (isSettled) return text;
    if (status === 400) {
      const stands = this.stored === '' ? '' : ` The ${this.stored} from before stands.`;
      return `Not saved. ${text}${stands}`;
    }
    if (status === 409) return `Not saved. ${text}`;
    const kept = this.isKept ? 'This browser keeps it, and tries again.' : 'Keep this page open.';
    return `Not saved. ${text} ${kept}`;
  }

  choices() {
    return [];
  }
}

class Points extends Box {
  constructor(input, name, column, note) {
    super(input, 'grade', name, column, note);
    // A number box would drop what it cannot read, and so make 1/2 into 12.
    input.attr({ type: 'text', inputmode: 'decimal' });
    input.attr('aria-label', column === 'manual_score' ? 'Points' : 'Extra credit');
  }

  clash() {
    const theirs = this.stored === '' ? 'emptied this box' : `given “${this.stored}” here`;
    const text = `Someone else has just ${theirs}, and that stands. Yours was “${this.draft.text}”.`;
    this.problem = { status: 409, text, isSettled: true };
    this.drop();
  }

  give(points) {
    this.type(String(points));
    this.save();
  }

  show() {
    super.show();
    if (!this.entry || this.column !== 'manual_score') return;
    const waits = Boolean(this.entry.needs_manual_grade);
    const resolve = this.input.closest('.nbgrader_cell').find('.mark-graded');
    this.input.attr('placeholder', this.entry.auto_score).toggleClass('needs_manual_grade', waits);
    resolve.css('display', waits && this.stored !== '' ? 'block' : 'none');
  }

  standing() {
    if (!this.entry) return '';
    const { auto_score: automatic, max_score: most, needs_manual_grade: waits } = this.entry;
    if (this.column === 'extra_credit') {
      return this.stored ? `Saved: ${this.stored} of extra credit.` : '';
    }
    if (this.stored === '') {
      return waits ? 'No points yet.' : `The automatic ${automatic ?? 0} of ${most} stands.`;
    }
    return waits
      ? `This has changed since it was given ${this.stored}. Type the points, or choose Resolve.`
      : `Saved: ${this.stored} of ${most}.`;
  }
}

class Remark extends Box {
  offers = jQuery('<div>');

  constructor(input, name, note) {
    super(input, 'comment', name, 'manual_comment', note);
    input.attr('aria-label', 'Comment');
    note.after(this.offers);
    autosize(input);
    input.closest('.nbgrader_cell').on('keydown', event => {
      const digit = event.altKey && !event.ctrlKey && /^Digit([1-9])/.exec(event.code)?.[1];
      if (!digit) return;
      event.preventDefault(); // or a Mac would type a sign
      this.offers.find(`[data-digit=${digit}]`).trigger('click');
    });
  }

  type(text) {
    super.type(text);
    clearTimeout(this.pause);
    this.pause = setTimeout(() => this.save(), PAUSE);
  }

  show() {
    super.show();
    const hint = 'A comment for the student. It may have Markdown.';
    this.input.attr('placeholder', this.entry?.auto_comment || hint);
    autosize.update(this.input);
  }

  standing() {
    return this.entry && this.stored ? 'The comment is saved.' : '';
  }

  clash() {
    this.problem.text = `Someone else has just given “${this.stored}” here, and that stands.`;
  }

  choices() {
    if (this.problem?.status !== 409) return [];
    const settle = text => {
      this.drop();
      this.problem = undefined;
      if (text) this.type(text);
      this.show();
      this.input.trigger('focus');
    };
    return [
      button('Add mine to it', () => settle(`${this.stored}\n${this.draft.text}`.trim())),
      button('Discard mine', () => settle())
    ].map(choice =>
      choice.addClass('tabbable').on('focus', () => (formgrader.last_selected = choice))
    );
  }

  /** Show comments that were given before, each as [its digit or '', its text]. */
  offer(comments) {
    const rows = comments.map(([digit, text]) => {
      const add = () => {
        const now = this.input.val();
        if (!`\n${now}\n`.includes(`\n${text}\n`)) this.type(`${now.trimEnd()}\n${text}`.trim());
      };
      const use = button(digit ? `Alt+${digit}: ${text}` : text, add);
      const free = button('Remove', () => offerComments({ cell: this.name, free: text }));
      use.addClass('ratestd-comment').attr('data-digit', digit);
      free.addClass('btn-link').attr('title', 'Stop offering this. Students who have it keep it.');
      return jQuery('<div class="ratestd-offer">').append(use, free.removeClass('btn-default'));
    });
    this.offers.empty().append(rows).find('button').attr('tabindex', -1);
  }
}

const boxes = [];
const newNote = () => jQuery('<div class="ratestd-note" role="status">');
jQuery('input.score').each(function () {
  const cell = jQuery(this).closest('.nbgrader_cell');
  const notes = [newNote(), newNote().addClass('ratestd-extra')];
  cell.children('.panel-heading').after(notes);
  const points = new Points(jQuery(this), this.id, 'manual_score', notes[0]);
  const extra = new Points(cell.find('.extra-credit'), this.id, 'extra_credit', notes[1]);
  boxes.push(points, extra);
  cell.find('.full-credit').on('click', () => points.give(points.entry?.max_score));
  cell.find('.mark-graded').on('click', () => points.give(points.input.val()));
  cell.find('.no-credit').on('click', () => {
    points.give(0);
    if (extra.input.val()) extra.give('');
  });
  cell.find('.scoring-buttons').on('click', () => points.input.trigger('focus').trigger('select'));
});
jQuery('textarea.comment').each(function () {
  const note = newNote().insertAfter(this);
  boxes.push(new Remark(jQuery(this), this.id.replace(/-comment$/, ''), note));
});

// How far the marking is.

const bar = jQuery('<div id="ratestd-progress" class="alert" role="status">').prependTo('body');
const troubles = {}; // why the server could not give the marks, or the comments to offer
let state; // the server's last account
let asked = 0;

const draftsElsewhere = () => draftKeys().filter(key => !boxes.some(box => box.key === key));

/** Read the progress, and what is stored for these boxes. */
async function refresh(shown = boxes) {
  const turn = ++asked;
  const before = shown.map(box => box.saves);
  const { status, reply } = await ask('GET', `marking/${submission_id}`);
  if (turn === asked) troubles.marks = status === 200 ? '' : reply.message;
  if (status === 200) {
    if (turn === asked || !state) state = reply;
    shown.forEach((box, n) => {
      const entry = reply[box.kind].find(each => each.name === box.name);
      // What was read before a save is older than that save's own answer.
      if (entry && (box.saves === before[n] || !box.entry)) box.take(entry);
    });
  }
  showProgress();
}

function progress() {
  const { order, waiting, everyone, answers, unit } = state;
  const own = order.filter(id => waiting.includes(id));
  const inAll = `${everyone - waiting.length} of ${everyone}`;
  if (own.length || boxes.some(box => box.draft) || draftsElsewhere().length) {
    const all = everyone > order.length ? ` In the whole class, ${inAll}.` : '';
    const left = answers > own.length ? ` You have ${answers} answers left.` : '';
    const last = own.join() === submission_id ? ' This is the last one.' : '';
    return { text: `Marked: ${order.length - own.length} of ${order.length}.${left}${last}${all}` };
  }
  const stop = 'Press Ctrl+C where `ratestd mark` is running';
  const text = waiting.length
    ? `Your share is finished. In the whole class, ${inAll} are marked. ${stop}. ` +
      'Return the work once the rest is marked.'
    : `The marking is finished: ${inAll} are marked. ${stop}, ` +
      `and then run \`ratestd return ${unit} -o upload\`.`;
  return { text, isFinished: true };
}

function showProgress() {
  const { text, isFinished } = state ? progress() : { text: 'Reading the marks…' };
  const trouble = troubles.marks || troubles.comments;
  const unsaved = draftsElsewhere().map(recall)[0]?.page;
  const all = state?.order.length;
  const done = state?.order.filter(id => !state.waiting.includes(id)).length;
  const shown = JSON.stringify([text, trouble, unsaved]);
  if (shown === bar.data('shown')) return; // or a screen reader would say it at every key
  bar.data('shown', shown).empty();
  if (all) jQuery('<progress aria-hidden="true">').attr({ max: all, value: done }).appendTo(bar);
  [text, trouble]
    .join(' ')
    .split('`')
    .forEach((part, n) => {
      bar.append(jQuery(n % 2 ? '<code>' : '<span>').text(part));
    });
  if (unsaved) {
    const link = jQuery('<a>').text('Something that you typed for another student is not saved.');
    bar.append(' ', link.attr('href', pageOf(unsaved)));
  }
  const mood = trouble || unsaved ? 'danger' : isFinished ? 'success' : 'info';
  bar.attr('class', `alert alert-${mood}`);
}

async function offerComments(change = {}) {
  const { status, reply } = await ask('POST', `marking/${submission_id}`, change);
  troubles.comments = status === 200 || status === 0 ? '' : reply.message;
  if (status === 200) boxes.forEach(box => box.offer?.(reply[box.name] ?? []));
  showProgress();
}

/** Save what was left unsaved on other students' pages. What is refused waits for its page. */
async function saveElsewhere() {
  for (const key of draftsElsewhere()) {
    const draft = recall(key);
    const { status } = draft ? await send(draft) : {};
    const isOver = status === 200 || status === 404; // 404: the work has left the gradebook
    if (isOver && recall(key)?.text === draft.text) remember(key, undefined);
  }
}

const saveAll = () => Promise.all(boxes.map(box => box.save()));

async function catchUp() {
  await saveElsewhere();
  await Promise.all([refresh(), offerComments()]);
  await saveAll();
}

function begin() {
  boxes.forEach(box => box.restore());
  return catchUp();
}

const begun = begin();
window.addEventListener('pageshow', event => event.persisted && begin());
window.addEventListener('focus', () => begun.then(() => refresh()));
window.addEventListener('storage', event => {
  if (event.key === 'ratestd:marked') refresh();
  else showProgress();
});
document.addEventListener('visibilitychange', () => (document.hidden ? saveAll() : refresh()));
window.addEventListener('beforeunload', event => {
  if (boxes.some(box => box.draft && !box.isKept)) event.preventDefault();
});
let isRetrying = false;
setInterval(async () => {
  const failed = boxes.filter(box => box.draft && box.problem && !box.isRefused);
  if (isRetrying || !(troubles.marks || failed.length)) return;
  isRetrying = true;
  await (troubles.marks ? catchUp() : Promise.all(failed.map(box => box.save())));
  isRetrying = false;
}, RETRY);

// Going from one student to another.

/** Save, and go on unless a box has something to say. */
formgrader.save = async go => {
  const told = boxes.map(box => box.problem);
  await saveAll();
  const held = boxes.find((box, n) => box.draft || (box.problem && box.problem !== told[n]));
  if (held) held.input.trigger('focus');
  else go();
};

const place = marking.order.indexOf(submission_id);
if (place >= 0) {
  const list = `${base_url}/gradebook/${assignment_id}/${notebook_id}`;
  const open = id => location.assign(`${pageOf(id)}?index=${formgrader.current_index ?? 0}`);
  formgrader.prevAssignment = () =>
    formgrader.save(() => (place ? open(marking.order[place - 1]) : location.assign(list)));
  // After the last comes the first that was skipped. With none, the bar says that it is finished.
  formgrader.nextAssignment = () =>
    formgrader.save(async () => {
      if (marking.order[place + 1]) return open(marking.order[place + 1]);
      await refresh([]);
      const skipped = marking.order.find(id => id !== submission_id && state?.waiting.includes(id));
      if (skipped) open(skipped);
    });
  jQuery('li.next a').attr({
    href: pageOf(marking.order[place + 1] ?? submission_id),
    title: null
  });
  jQuery('li.previous a').attr({
    href: place ? pageOf(marking.order[place - 1]) : list,
    title: null
  });
  jQuery('.panel-title .pull-right').text(
    `Submission ${place + 1} of your ${marking.order.length}`
  );
}
jQuery('li.next a, li.previous a').on('click', function (event) {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return; // for a new tab
  event.preventDefault();
  formgrader[this.closest('li.next') ? 'nextAssignment' : 'prevAssignment']();
});

// The rest of formgrader's page.

formgrader.loadGrades = formgrader.loadComments = () => {};

// Stock Tab stops at links, and at extra credit, where a digit in a comment would raise the score.
jQuery('.extra-credit, a.tabbable').removeClass('tabbable').attr('tabindex', -1);

// Formgrader selects a comment on coming to it, and the next key would wipe it out.
for (const name of ['selectInput', 'focusInput']) {
  const stock = formgrader[name].bind(formgrader);
  formgrader[name] = given => {
    const before = document.activeElement;
    stock(given);
    const box = document.activeElement;
    if (box !== before && box.matches('textarea')) box.selectionStart = box.value.length;
  };
}

// Formgrader waits for MathJax, which needs the internet, before it puts the cursor in a box.
const configureScrolling = formgrader.configureScrolling.bind(formgrader);
formgrader.configureScrolling = () => {
  const real = window.MathJax;
  const isTyping = () => document.activeElement.matches('input, textarea');
  const Interest = focus => begun.then(() => isTyping() || focus('End'));
  window.MathJax = { Hub: { Startup: { signal: { Interest } } } };
  configureScrolling();
  if (real) window.MathJax = real;
  if (isTyping()) formgrader.last_selected = jQuery(document.activeElement);
};

// MathJax can make links of its own from a student's formula, after the page was sanitized.
jQuery(document).on('click', '.text_cell_render a[href]', event => {
  if (!/^(https?|mailto):$/.test(event.currentTarget.protocol)) event.preventDefault();
});
