"""Time a first and a second visit to the site: python benchmarks/visits.py PYODIDE_FOLDER"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from lesson import READABLE, VERDICT
from playwright.sync_api import Page, sync_playwright

from ratestd_helpers.materials import UNITS

RUNS = 3
sent: list[int] = []


class Counting(SimpleHTTPRequestHandler):
    """Python's own file server, which compresses nothing, counting the bytes that it sends."""

    def copyfile(self, source: Any, outputfile: Any) -> None:
        sent.append(outputfile.write(source.read()))

    def log_message(self, *_: Any) -> None:
        pass


def visit(page: Page, address: str) -> list[float]:
    """Make one visit, and return its row of the table.

    The clock starts with the click on Start. An answer is checked as soon as it can be.
    """
    sent.clear()
    page.goto(address)
    with page.expect_navigation(wait_until="commit"):
        page.get_by_role("link", name="Start").click()
    readable = page.evaluate(READABLE, UNITS[0])
    form = page.locator("form[data-question]:has(input[type=text])").first
    form.locator("input").first.fill("17 × 3")
    form.evaluate(VERDICT)
    figures = [readable / 1000, page.evaluate("performance.now()") / 1000, sum(sent) / 1e6]
    page.wait_for_timeout(10_000)
    link = page.locator(f'[data-unit="{UNITS[2]}"]')
    link.evaluate("link => { window.since = performance.now(); link.click(); }")
    page.evaluate(READABLE, UNITS[2])
    page.locator(".rs-lesson:not(.lm-mod-hidden) form[data-question]").first.evaluate(VERDICT)
    figures.append(page.evaluate("performance.now() - window.since") / 1000)
    page.locator(f'[data-unit="{UNITS[0]}"]').last.click()
    page.evaluate(READABLE, UNITS[0])
    page.wait_for_timeout(5000)
    return figures


def main() -> None:
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as top,
        sync_playwright() as driver,
    ):
        build = ["site", str(Path(top, "course")), "--pyodide", str(Path(sys.argv[1]).resolve())]
        subprocess.run([sys.executable, "-m", "ratestd_helpers", *build], cwd=top, check=True)
        server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Counting, directory=top))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        visits: dict[str, list[list[float]]] = {"First": [], "Second": []}
        for run in range(RUNS):
            for found in visits.values():
                browser = driver.chromium.launch_persistent_context(
                    Path(top, f"profile-{run}"), executable_path=shutil.which("chromium")
                )
                address = f"http://127.0.0.1:{server.server_port}/course/"
                found.append(visit(browser.new_page(), address))
                browser.close()
    print("| Visit | Readable (s) | First verdict (s) | Fetched by then (MB) | Next unit (s) |")
    print("|---|---:|---:|---:|---:|")
    for name, found in visits.items():
        medians = (f"{statistics.median(each):.1f}" for each in zip(*found, strict=True))
        print("|", " | ".join([name, *medians]), "|")


if __name__ == "__main__":
    main()
