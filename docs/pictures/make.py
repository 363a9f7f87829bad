"""Make the manual's pictures from the demo and the examples: python docs/pictures/make.py

It needs Playwright, Chromium, and Poppler's pdftoppm. Name some pictures to make only those.
"""

import argparse
import io
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from PIL import Image
from playwright.sync_api import Page, sync_playwright

sys.path.append(str(Path(__file__).resolve().parents[2] / "benchmarks"))
from served import RATESTD, serving

HERE = Path(__file__).parent
UNIT = "02-direct-rate"
WIDTH, HEIGHT = 1120, 900


def lesson(page: Page, folder: Path) -> bytes:
    with serving(folder, "learn", "my-work") as address:
        server, token = address.partition("/doc/")[0], urlsplit(address).query
        page.goto(f"{server}/doc/tree/{UNIT}/{UNIT}.ipynb?{token}")
        form = page.locator('form[data-question="arizona_worksheet"]')
        form.locator('[name="arizona_under_1"]').fill("22,883 × 0.0339")
        form.locator('[name="arizona_1_4"]').fill("89,812 × 0.018")
        form.get_by_role("button", name="Check", exact=True).click()
        form.get_by_text("Partly right").wait_for()
        page.get_by_text("Saved", exact=True).wait_for()
        form.evaluate("form => form.scrollIntoView({block: 'end'})")
        return settled(page)


def class_report(page: Page, folder: Path) -> bytes:
    page.goto((demo(folder) / "reports" / f"{UNIT}.html").as_uri())
    return settled(page)


def feedback(page: Page, folder: Path) -> bytes:
    pages = sorted(demo(folder).glob("feedback/*/*/*.html"))
    page.goto(next(each for each in pages if b"card partly" in each.read_bytes()).as_uri())
    page.locator(".card.partly").last.evaluate("card => card.scrollIntoView({block: 'center'})")
    return settled(page)


def marking_page(page: Page, folder: Path) -> bytes:
    with serving(demo(folder), "mark", UNIT) as address:
        page.goto(address)
        page.locator("textarea:visible").first.wait_for()
        return settled(page)


def paper(page: Page, folder: Path) -> bytes:
    (folder / "class.csv").write_text("login,name\nkim,Kim Lee\n", encoding="utf-8")
    run(folder, "paper", "05", "--roster", "class.csv", "--spares", "0", "-o", "exam")
    command = ["pdftoppm", "-png", "-singlefile", "-r", "100", folder / "exam" / "papers.pdf"]
    return subprocess.run(list(map(str, command)), check=True, capture_output=True).stdout


def own_table(page: Page, folder: Path) -> bytes:
    with example_table(page, folder):
        page.locator("table").first.evaluate("grid => grid.scrollIntoView()")
        page.mouse.wheel(0, -120)
        return settled(page)


def rates_report(page: Page, folder: Path) -> bytes:
    with example_table(page, folder), page.expect_download() as download:
        page.get_by_role("button", name="Download the report").click()
    download.value.save_as(folder / "report.html")
    page.goto((folder / "report.html").as_uri())
    return settled(page)


@contextmanager
def example_table(page: Page, folder: Path) -> Iterator[None]:
    with serving(folder, "table") as address:
        page.goto(address)
        page.get_by_role("button", name="Try an example").click()
        page.locator(".rs-rates").wait_for()
        yield


def demo(folder: Path) -> Path:
    if not (folder / "demo").exists():
        run(folder, "demo", "demo", "--no-browser")
    return folder / "demo"


def run(folder: Path, *words: str) -> None:
    subprocess.run([*RATESTD, *words], cwd=folder, check=True, stdout=subprocess.DEVNULL)


def settled(page: Page) -> bytes:
    page.wait_for_timeout(1500)  # for scrolling and fading to end
    return page.screenshot()


def save(picture: bytes, path: Path) -> None:
    """Keep a picture in 256 colours, which makes it about a third of the size."""
    colours = Image.open(io.BytesIO(picture)).convert("RGB")
    colours.quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        path, optimize=True
    )
    print(f"{path.name}: {path.stat().st_size // 1000} kB")


def main() -> None:
    makers = (lesson, class_report, feedback, marking_page, paper, own_table, rates_report)
    pictures = {make.__name__.replace("_", "-"): make for make in makers}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(pictures))
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the demo here, to use again")
    given = parser.parse_args()
    if unknown := set(given.names) - set(pictures):
        parser.error(f"there is no picture called {min(unknown)}")
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        sync_playwright() as playwright,
    ):
        folder = (given.keep or Path(scratch)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        chromium = shutil.which("chromium-headless-shell") or shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=chromium)
        for name in given.names or pictures:
            with browser.new_page(viewport={"width": WIDTH, "height": HEIGHT}) as page:
                page.set_default_timeout(90_000)
                save(pictures[name](page, folder), HERE / f"{name}.png")


if __name__ == "__main__":
    main()
