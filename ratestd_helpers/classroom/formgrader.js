// The last cell of formgrader's page, so that a mark, Tab, a comment and Ctrl+. do what they should.

// Stock Tab stops at links, and at extra credit, where a digit in a comment would raise the score.
$(".extra-credit, a.tabbable").removeClass("tabbable").attr("tabindex", -1);

// A number box drops a decimal comma, and would read 1,5 as 15.
$(document).on("beforeinput", "input[type=number]", (event) => {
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
