"""Chromium, on a server that one of our commands started."""

import os
import shutil
from contextlib import contextmanager

import pytest
from support import serving

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
if not os.environ.get("RATESTD_NEED_BROWSER"):
    pytest.importorskip("playwright")
    if not CHROMIUM:
        pytest.skip("Chromium is not installed", allow_module_level=True)

# The same engine without the browser's own windows, which cost a second for every page opened.
HEADLESS = shutil.which("chromium-headless-shell") or CHROMIUM
# A test's page is gone before optimizing its code, or collecting its garbage, has paid.
CHEAPER = "--js-flags=--liftoff-only --wasm-lazy-validation --max-opt=1"
CHEAPER += " --min-semi-space-size=64 --initial-old-space-size=512"
# JupyterLab's spinners would be drawn sixty times a second for as long as a test waits.
NO_ANIMATION = """{
  const sheet = new CSSStyleSheet();
  sheet.replaceSync('*, ::before, ::after { animation: none !important }');
  document.adoptedStyleSheets.push(sheet);
}"""
PATIENCE = 300_000  # milliseconds

from playwright import sync_api  # noqa: E402

__all__ = ["expect", "new_page", "on_another_device", "served"]

sync_api.expect.set_options(timeout=PATIENCE)
# The assertions that cannot hold until their element is in this state.
NEEDS = {"to_be_visible": "visible", "to_be_attached": "attached"}
NEEDS |= dict.fromkeys(["to_contain_text", "to_have_attribute", "to_have_value"], "attached")


class expect:
    """Playwright's assertions, which first wait for their element to come.

    While it is missing, each try of an assertion would describe the whole page, which is slow.
    """

    def __init__(self, locator):
        self.locator = locator

    def __getattr__(self, assertion):
        if assertion in NEEDS:
            self.locator.first.wait_for(state=NEEDS[assertion])
        return getattr(sync_api.expect(self.locator), assertion)


@contextmanager
def new_page(**options):
    with sync_api.sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        # Formgrader would fetch MathJax. Playwright's own blocking would turn the cache off.
        quiet.append("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
        browser = playwright.chromium.launch(executable_path=HEADLESS, args=[*quiet, CHEAPER])
        yield _first_page(browser.new_context(**options))


def on_another_device(page):
    """A page that shares no storage with this one, and hears nothing from it."""
    return _first_page(page.context.browser.new_context())


def _first_page(context):
    context.set_default_timeout(PATIENCE)
    context.add_init_script(NO_ANIMATION)
    return context.new_page()


@contextmanager
def served(*arguments, cwd=None):
    with serving(*arguments, cwd=cwd) as address, new_page() as page:
        page.goto(address)
        yield page
