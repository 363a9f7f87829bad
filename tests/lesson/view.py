"""Acting on a lesson in the browser as a learner does, and looking at what it saved."""

import os
import re
import time
from contextlib import contextmanager
from unittest import mock

import forking
import nbformat
from browser import PATIENCE, expect, new_page
from support import POST_TEST, cell_named, notebook, serving, worth

from ratestd_helpers import keys
from ratestd_helpers.materials import notebook_in


class Course:
    def __init__(self, folder, address, page):
        self.folder, self.page = folder, page
        self.server, self.query = address.partition("/doc/")[0], address.partition("?")[2]

    def address(self, path):
        return f"{self.server}/doc/tree/{path}?{self.query}"

    def open(self, unit, page=None):
        page = page or self.page
        page.goto(self.address(f"{unit}/{unit}.ipynb"))
        expect(page.locator("form[data-question]").first).to_be_visible()
        return page

    def saved(self, unit):
        return nbformat.read(notebook_in(self.folder, unit), as_version=4)

    def wait_until_saved(self, unit, cell, text):
        deadline = time.monotonic() + PATIENCE / 1000
        while True:
            try:
                if text in (source := cell_named(self.saved(unit), cell).source):
                    return source
            except (OSError, nbformat.reader.NotJSONError):  # it is being written
                source = ""
            assert time.monotonic() < deadline, source
            self.page.wait_for_timeout(100)


@contextmanager
def learning(folder, may_fork=True, **options):
    """Any error in our own script fails the test. A forked kernel has the library loaded."""
    errors = []
    with (
        mock.patch.dict(os.environ, forking.kernel_variables() if may_fork else {}),
        serving("learn", folder) as address,
        new_page(**options) as page,
    ):
        page.on("pageerror", lambda error: errors.append(error.stack or ""))
        yield Course(folder, address, page)
    ours = [each for each in errors if "extensions/ratestd" in each]
    assert not ours, ours


def form(page, question):
    return page.locator(f'form[data-question="{question}"]')


def box(page, name):
    return page.locator(f'input[name="{name}"]')


def press(place, name):
    place.get_by_role("button", name=name, exact=True).click()


def give(place, name, typed):
    """`typed` is the answer as a key writes it in Python."""
    field, text = box(place, name), typed.strip('"')
    if field.first.get_attribute("type") == "text":
        field.fill(text)
    else:
        for value in text.split(", "):
            place.locator(f'input[name="{name}"][value="{value}"]').check()


def checked(page, question, verdict, **answers):
    asked = form(page, question)
    for name, typed in answers.items():
        give(asked, name, typed)
    press(asked, "Check")
    expect(asked).to_have_attribute("data-verdict", verdict)
    return asked


def retype(page, old, new):
    page.locator(".cm-content:visible", has_text=old).first.click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(new)


# Playwright's own clicks wait for the page to stand still, which adds up over a whole course.
ANSWER = """(form, answers) => {
  for (const [name, typed] of Object.entries(answers)) {
    for (const input of form.querySelectorAll(`input[name="${name}"]`)) {
      if (input.type === 'text') {
        input.value = typed;
        input.dispatchEvent(new Event('input', { bubbles: true }));
      } else if (typed.split(', ').includes(input.value) && !input.checked) {
        input.click();
      }
    }
  }
  form.requestSubmit();
}"""


def answered(page, question, verdict, **instead):
    typed = {n: instead.get(n, kind.typed).strip('"') for n, kind in question.answers.items()}
    form(page, question.id).evaluate(ANSWER, typed)
    expect(form(page, question.id)).to_have_attribute("data-verdict", verdict)


def answer_everything(page, paper, verdict, **instead):
    for question in (each for each in paper.questions if each.points or each.is_prediction):
        answered(page, question, verdict, **instead)


def standard_of(page, version):
    """The post-test's table that has this version's pooled standard."""
    counts = [f"{people:,}" for people in keys.tables(POST_TEST, version)["pooled"]["at_risk"]]
    return page.locator("table:visible", has_text=re.compile(".*".join(counts), re.DOTALL)).last


def unfold(page):
    for opener in page.get_by_role("button", name="Show the optional section").element_handles():
        opener.dispatch_event("click")


def answer_in_python(page, unit):
    """Answer all of a later unit, with the master's code where there is no form."""
    expect(form(page, keys.paper(unit).questions[0].id)).to_be_visible()
    unfold(page)
    master, paper = notebook("source", unit), keys.paper(unit)
    for question in paper.questions:
        if not form(page, question.id).locator("input").count():
            solution = cell_named(master, f"{question.id}_answer").source
            code = re.sub(r"(?m)^ *###.*\n?", "", solution)
            retype(page, re.compile(rf"{[*question.answers][-1]}( =|\()"), code)
        answered(page, question, "read" if paper.is_test else "right")
    if paper.is_test:
        press(page, "See what is still blank")
        expect(page.locator(".rs-score")).to_contain_text("3 pieces of your writing are still")
        finish(page)
    else:
        press(page, "Show my score")
    expect(page.locator(".rs-score")).to_contain_text(f"{worth(unit)} of {worth(unit)}")


def code_cell(page, text):
    return page.locator(":is(.jp-CodeCell, .rs-cell):has(.cm-content):visible", has_text=text).first


def open_saved_work(page, file):
    with page.expect_file_chooser() as chooser:
        press(page, "Open saved work")
    chooser.value.set_files(file)
    expect(said := page.locator(".rs-all-work [role=status]")).to_contain_text("Opened your work")
    return said


def finish(page):
    press(page, "Finish, and show my score")
    expect(card := page.locator(".rs-score")).to_contain_text(re.compile(r"of \d+ points"))
    return card
