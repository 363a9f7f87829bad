"""Time the lesson view in Chromium: python benchmarks/lesson.py"""

import shutil
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright
from served import serving

from ratestd_helpers import keys
from ratestd_helpers.marking import Number
from ratestd_helpers.materials import UNITS

# Both clocks run in the page, and stop at the first frame that shows the result.
READABLE = """unit => new Promise(done => {
  const look = () => {
    const lesson = document.querySelector('.rs-lesson:not(.lm-mod-hidden)');
    const ready = lesson?.querySelector('h1')?.textContent.includes('Unit ' + unit.slice(0, 2))
      && lesson.querySelector('form[data-question]') && lesson.querySelector('.rs-outputs')
      && !document.querySelector('#jupyterlab-splash');
    requestAnimationFrame(ready ? () => done(performance.now() - (window.since ?? 0)) : look);
  };
  look();
})"""
VERDICT = """form => new Promise(done => {
  const since = performance.now();
  new MutationObserver(() => form.dataset.verdict
    && requestAnimationFrame(() => done(performance.now() - since))
  ).observe(form, {attributes: true});
  form.querySelector('[type=submit]').click();
})"""


def verdicts(page: Page, unit: str) -> list[float]:
    """The milliseconds to each numeric question's verdict on wrong sums, the slowest to judge."""
    times = []
    for question in keys.paper(unit).questions:
        form = page.locator(f'form[data-question="{question.id}"]')
        boxes = [(n, k.key) for n, k in question.answers.items() if isinstance(k, Number)]
        if boxes and form.locator("input").count():
            for name, key in boxes:
                form.locator(f'[name="{name}"]').fill(f"({key:.3f} × 17 + 250) ÷ 13")
            page.wait_for_timeout(300)
            times.append(form.evaluate(VERDICT))
    return times


def main() -> None:
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        serving(Path(folder), "learn", "my-work") as address,
        sync_playwright() as playwright,
    ):
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(address, wait_until="commit")
        first = page.evaluate(READABLE, UNITS[0])
        page.locator("form[data-question]").first.evaluate(VERDICT)
        print(f"The first visit: readable after {first / 1000:.1f} s, and", end=" ")
        print(f"the first verdict after {page.evaluate('performance.now()') / 1000:.1f} s.\n")
        print(
            "| Unit | From the side panel (s) | From its address (s) | Verdict, median (ms)", end=""
        )
        print(" | Slowest (ms) |\n|---|---:|---:|---:|---:|")
        rows = {}
        for unit in [*UNITS[1:], UNITS[0]]:
            page.wait_for_timeout(3000)
            link = page.locator(f'[data-unit="{unit}"]')
            link.evaluate("link => { window.since = performance.now(); link.click(); }")
            by_link = page.evaluate(READABLE, unit)
            page.wait_for_timeout(6000)  # as a learner reads, the kernel starts
            times = verdicts(page, unit)
            page.wait_for_timeout(3000)
            page.reload(wait_until="commit")
            opening = f"{by_link / 1000:.1f} | {page.evaluate(READABLE, unit) / 1000:.1f}"
            rows[unit] = f"{opening} | {statistics.median(times):.0f} | {max(times):.0f}"
        print(*(f"| {unit} | {rows[unit]} |" for unit in UNITS), sep="\n")


if __name__ == "__main__":
    main()
