"""Time a first visit to the site beside bare Pyodide: python benchmarks/visits.py PYODIDE_FOLDER"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

import psutil
from lesson import VERDICT
from playwright.sync_api import Page, sync_playwright

from ratestd_helpers.classroom.publishing.python import PYODIDE

RUNS = 5
UNIT = "02-direct-rate"
TURN = 0.004  # seconds for which a slowed browser runs, before it is held for three times as long
BARE = f"""<script>
const home = new URL('course/ratestd/python/{PYODIDE}/', location).href;
const code = `importScripts('${{home}}pyodide.js');
  loadPyodide({{ indexURL: '${{home}}' }}).then(() => postMessage(''));`;
const worker = new Worker(URL.createObjectURL(new Blob([code])));
window.started = new Promise(resolve => (worker.onmessage = () => resolve(performance.now())));
</script>"""
# The load event has waited for the script and the figures. The frame after it shows them.
DRAWN = """window.drawn = new Promise(resolve => addEventListener('load', () =>
  requestAnimationFrame(() => setTimeout(() => resolve(performance.now())))))"""
sent: list[int] = []

Figures = dict[str, float]


class Counting(SimpleHTTPRequestHandler):
    """Python's own file server, which compresses nothing, counting the bytes that it sends."""

    def copyfile(self, source: Any, outputfile: Any) -> None:
        sent.append(outputfile.write(source.read()))

    def log_message(self, *_: Any) -> None:
        pass


@contextmanager
def slowed(times: int) -> Iterator[None]:
    """Let the browser run for a part of the time. Chromium's own throttling spares its workers."""
    is_over = threading.Event()

    def to_each(processes: list[psutil.Process], act: Callable[[psutil.Process], None]) -> None:
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                act(process)

    def hold() -> None:
        while not is_over.is_set():
            browser = []
            with suppress(psutil.NoSuchProcess):
                children = psutil.Process().children(recursive=True)
                browser = [each for each in children if "chrom" in each.name()]
            for _ in range(30):
                to_each(browser, psutil.Process.suspend)
                time.sleep(TURN * (times - 1))
                to_each(browser, psutil.Process.resume)
                time.sleep(TURN)

    holding = threading.Thread(target=hold)
    if times > 1:
        holding.start()
    try:
        yield
    finally:
        is_over.set()
        if times > 1:
            holding.join()


def bare(page: Page, address: str) -> Figures:
    page.goto(f"{address}bare.html")
    return {"Bare Pyodide starts (s)": page.evaluate("started") / 1000}


def lesson(page: Page, address: str) -> Figures:
    """An answer is checked as soon as it can be typed. Every box then gets a wrong sum."""
    sent.clear()
    page.add_init_script(DRAWN)
    page.goto(f"{address}course/{UNIT}/index.html")
    figures = {"Text, figures and forms (s)": page.evaluate("drawn") / 1000}
    first, *others = page.locator("form[data-question]:has(input[type=text]):visible").all()
    first.locator("input").first.fill("17 × 3")
    first.evaluate(VERDICT)
    figures["First verdict (s)"] = page.evaluate("performance.now()") / 1000
    figures["Fetched by then (MB)"] = sum(sent) / 1e6
    waits = []
    for form in others:
        for box in form.locator("input[type=text]").all():
            box.fill("17 × 3")
        waits.append(form.evaluate(VERDICT))
    figures["Later verdicts, median (ms)"] = statistics.median(waits)
    figures["Later verdicts, slowest (ms)"] = max(waits)
    for name in ("First practice problem (s)", "The same, after a reload (s)"):
        began = time.perf_counter()
        page.get_by_role("button", name="New problem").click()
        page.locator('form[data-question="practice"]').wait_for()
        figures[name] = time.perf_counter() - began
        page.wait_for_timeout(3000)
        page.evaluate("localStorage.clear()")
        page.reload()
        page.locator(".rs-loading:empty").wait_for(state="attached")
    return figures


def main() -> None:
    found: dict[str, dict[int, list[float]]] = {}
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as top,
        sync_playwright() as driver,
    ):
        build = ["site", str(Path(top, "course")), "--pyodide", str(Path(sys.argv[1]).resolve())]
        subprocess.run([sys.executable, "-m", "ratestd_helpers", *build], cwd=top, check=True)
        Path(top, "bare.html").write_text(BARE, encoding="utf-8")
        server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Counting, directory=top))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        for times in (1, 4):
            for visit in (bare, lesson) * (RUNS if times == 1 else 3):
                browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page()
                page.set_default_timeout(300_000)
                page.goto(f"http://127.0.0.1:{server.server_port}/course/ratestd/build.txt")
                with slowed(times):
                    figures = visit(page, f"http://127.0.0.1:{server.server_port}/")
                for name, figure in figures.items():
                    found.setdefault(name, {}).setdefault(times, []).append(figure)
                browser.close()
    print("| | As it is | Slowed four times |\n|---|---:|---:|")
    for name, by_speed in found.items():
        medians = (f"{statistics.median(each):.3g}" for each in by_speed.values())
        print("|", " | ".join([name, *medians]), "|")


if __name__ == "__main__":
    main()
