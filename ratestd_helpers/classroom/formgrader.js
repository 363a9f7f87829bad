// The last cell of formgrader's page, so that a mark, Tab, a comment and Ctrl+. do what they should.
/* global autosize, Backbone, Comment, document, formgrader, Grade, jQuery, setTimeout, window */
/* global assignment_id, base_url, marking, notebook_id, submission_id */

// Stock Tab stops at links, and at extra credit, where a digit in a comment would raise the score.
jQuery(".extra-credit, a.tabbable").removeClass("tabbable").attr("tabindex", -1);

// MathJax can make links of its own from a student's formula, after the page was sanitized.
jQuery(document).on("click", ".text_cell_render a[href]", (event) => {
  if (!/^(https?|mailto):$/.test(event.currentTarget.protocol)) event.preventDefault();
});

// A number box drops a decimal comma, and would read 1,5 as 15.
jQuery(document).on("beforeinput", "input[type=number]", (event) => {
  if (event.originalEvent.data === ",") {
    event.preventDefault();
    document.execCommand("insertText", false, ".");
  }
});

// Formgrader waits for MathJax, which needs the internet, before it puts the cursor in a box.
function whenLoaded(focus) {
  if (formgrader.grades.loaded && formgrader.comments.loaded) focus("End");
  else setTimeout(whenLoaded, 20, focus);
}
if (!window.MathJax?.Hub) window.MathJax = { Hub: { Startup: { signal: { Interest: whenLoaded } } } };

// Formgrader saves a box whenever it is left, over whatever a second marker has stored meanwhile.
for (const [Entry, names] of [
  [Grade, ["manual_score", "extra_credit"]],
  [Comment, ["manual_comment"]],
]) {
  const valuesOf = (entry) => names.map((name) => String(entry[name] ?? "")).join(" ").trim();
  Entry.prototype.parse = function (stored) {
    this.seen = valuesOf(stored);
    return stored;
  };
  Entry.prototype.sync = function (method, entry, options) {
    const [attrs, clashes] = [entry.toJSON(), entry.clashes];
    const save = async () => {
      if (entry.clashes !== clashes) return; // leaving a box saves it twice
      const stored = await jQuery.getJSON(entry.url());
      const [own, theirs] = [valuesOf(attrs), valuesOf(stored)];
      if (theirs === entry.seen || theirs === own) {
        return Backbone.sync.call(entry, method, entry, { ...options, attrs });
      }
      const isEdited = own !== entry.seen;
      entry.set(entry.parse(stored));
      entry.clashes = (clashes ?? 0) + 1;
      if (!isEdited) return entry.trigger("sync");
      jQuery(document).off("finished_saving");
      warn(`Someone else has just given “${theirs}” here, and that stands. Yours was “${own}”.`);
    };
    const failed = () => warn("That was not saved. See that `ratestd mark` is running, and try again.");
    return (entry.saving = Promise.resolve(entry.saving).then(save).catch(failed));
  };
}

function warn(text) {
  jQuery("#ratestd-warning").remove();
  const box = jQuery('<div id="ratestd-warning" class="alert alert-danger" role="alert">').text(text);
  box.css({ position: "fixed", top: 60, left: "10%", right: "10%", zIndex: 2000 }).appendTo("body");
}

// Next and Prev keep to this marker's own submissions.
const place = marking.order.indexOf(submission_id);
if (place >= 0) {
  const list = `${base_url}/gradebook/${assignment_id}/${notebook_id}`;
  const at = (step) => (marking.order[place + step] ? `${base_url}/submissions/${marking.order[place + step]}/` : list);
  const stock = formgrader.navigateTo.bind(formgrader);
  const steps = { next: 1, prev: -1 };
  formgrader.navigateTo = (where) => (steps[where] ? `${at(steps[where])}?index=${formgrader.current_index}` : stock(where));
  jQuery("li.next a").attr({ href: at(1), title: null });
  jQuery("li.previous a").attr({ href: at(-1), title: null });
  jQuery(".panel-title .pull-right").text(`Submission ${place + 1} of your ${marking.order.length}`);
}

// A comment that was given before is one click away, or Alt and its number.
jQuery("textarea.comment").each(function () {
  const box = jQuery(this);
  const offered = marking.comments[this.id.replace(/-comment$/, "")] ?? [];
  const buttons = offered.map((text, number) =>
    jQuery('<button type="button" class="btn btn-default btn-sm ratestd-comment" tabindex="-1">')
      .text(`Alt+${number + 1}: ${text}`)
      .css({ display: "block", marginTop: 4, whiteSpace: "normal", textAlign: "left" })
      .on("click", () => {
        if (!box.val().includes(text)) box.val(`${box.val()}\n${text}`.trim()).trigger("change");
        autosize.update(box);
      }),
  );
  box.after(buttons);
  box.closest(".nbgrader_cell").on("keydown", (event) => {
    const button = event.altKey && !event.ctrlKey && buttons[/^Digit(\d)/.exec(event.code)?.[1] - 1];
    if (button) {
      event.preventDefault();
      button.trigger("click");
    }
  });
});
