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

from playwright.sync_api import expect, sync_playwright  # noqa: E402

__all__ = ["expect", "new_page", "served"]

expect.set_options(timeout=180_000)


@contextmanager
def new_page(runs_much_python=False, **options):
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        # Formgrader would fetch MathJax. Playwright's own blocking would turn the cache off.
        quiet.append("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
        # Optimizing Pyodide's WebAssembly, anew for each page, costs more than a few checks gain.
        plain = [] if runs_much_python else ["--js-flags=--liftoff-only"]
        browser = playwright.chromium.launch(executable_path=HEADLESS, args=quiet + plain)
        yield browser.new_context(**options).new_page()


@contextmanager
def served(*arguments, cwd=None):
    with serving(*arguments, cwd=cwd) as address, new_page() as page:
        page.goto(address, timeout=60_000)
        yield page
