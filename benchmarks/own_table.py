"""Time "Your own table" on 100,000 rows: python benchmarks/own_table.py PYODIDE_FOLDER"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from functools import partial
from http.server import ThreadingHTTPServer
from pathlib import Path

from playwright.sync_api import Page, sync_playwright
from visits import Counting

RUNS = 3
AGES = [*(f"{age}-{age + 4}" for age in range(0, 95, 5)), "95+"]
# The longest that the page's own thread was kept from the user.
PAUSES = """window.longest = 0;
let last = performance.now();
setInterval(() => {
  window.longest = Math.max(window.longest, performance.now() - last);
  last = performance.now();
}, 10);"""


def write_table(path: Path) -> None:
    rows = [
        f"Area {area},{year},{sex},{age},{(area + year) % 7 + band * band // 4},{4000 + area}"
        for area in range(250)
        for year in range(2010, 2020)
        for sex in ("Female", "Male")
        for band, age in enumerate(AGES)
    ]
    path.write_text("\n".join(["area,year,sex,age,deaths,population", *rows]), encoding="utf-8")


def visit(page: Page, table: Path) -> dict[str, float]:
    def seconds(act: Callable[[], object], outcome: str) -> float:
        began = time.perf_counter()
        act()
        page.locator(outcome).first.wait_for()
        return time.perf_counter() - began

    def choose(name: str, value: str) -> Callable[[], object]:
        return lambda: page.get_by_role("combobox", name=name, exact=True).select_option(value)

    chooser = page.get_by_label("Choose one file or two")
    example = page.get_by_role("button", name="Try an example")
    figures = {"The example's rates, from a cold start (s)": seconds(example.click, ".rs-rates")}
    page.evaluate(PAUSES)
    grid = seconds(lambda: chooser.set_input_files(table), "td:text('Area 0')")
    figures["The grid (s)"] = grid
    page.locator(".rs-rates").wait_for()
    last = page.get_by_role("button", name="Last rows")
    figures["Its last rows (s)"] = seconds(last.click, "td:text('Area 249')")
    by_area = page.get_by_role("checkbox", name="area (250)")
    figures["Rates for 250 areas (s)"] = seconds(by_area.check, ".rs-rates")
    figures["The same, after a correction (s)"] = seconds(choose("Column 3", "label"), ".rs-rates")
    figures["The page's longest pause (s)"] = page.evaluate("longest") / 1000
    return figures


def main() -> None:
    found: dict[str, list[float]] = {}
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as top,
        sync_playwright() as driver,
    ):
        build = ["site", "course", "--units", "00", "--pyodide", str(Path(sys.argv[1]).resolve())]
        subprocess.run([sys.executable, "-m", "ratestd_helpers", *build], cwd=top, check=True)
        table = Path(top, "areas.csv")
        write_table(table)
        server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Counting, directory=top))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        for _ in range(RUNS):
            browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page()
            page.set_default_timeout(300_000)
            page.goto(f"http://127.0.0.1:{server.server_port}/course/table.html")
            for name, figure in visit(page, table).items():
                found.setdefault(name, []).append(figure)
            browser.close()
    print("| On the site, with 100,000 rows | Median |\n|---|---:|")
    for name, figures in found.items():
        print(f"| {name} | {statistics.median(figures):.2g} |")


if __name__ == "__main__":
    main()
