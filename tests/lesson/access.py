"""Looking at a page as axe-core and a narrow screen do."""

from support import ROOT

AXE = ROOT / "lesson-view" / "node_modules" / "axe-core" / "axe.min.js"
# Whatever reaches past the right edge, unless it lies in a box that scrolls sideways.
TOO_WIDE = """() =>
  [...document.querySelectorAll(':is(.rs-part, .rs-text, .jp-RenderedMarkdown) *')]
  .filter(e => !e.closest('.rs-scrolling, .rs-scrolls, .jp-RenderedMarkdown table'))
  .filter(e => !e.closest('mjx-container, pre'))
  .filter(e => e.getBoundingClientRect().right > innerWidth).map(e => e.outerHTML.slice(0, 80))"""


def too_wide(page):
    return page.evaluate(TOO_WIDE)


def serious(page, within=".rs-part, .jp-RenderedMarkdown"):
    assert AXE.exists(), "Run `npm ci` in lesson-view."
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE.read_text(encoding="utf-8"))
    run = "within => axe.run(within, { resultTypes: ['violations'] })"
    bad = [
        v
        for v in page.evaluate(run, within)["violations"]
        if v["impact"] in ("serious", "critical")
    ]
    return [(each["id"], each["nodes"][0]["html"]) for each in bad]
