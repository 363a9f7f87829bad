"""A built site, on a plain file server and under a sub-path, in a browser with no other host."""

import os
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from browser import expect, new_page
from lesson.view import press
from support import ratestd

PYODIDE = os.environ.get("RATESTD_PYODIDE")
if not PYODIDE and not os.environ.get("RATESTD_NEED_BROWSER"):
    pytest.skip("RATESTD_PYODIDE names no download of Pyodide", allow_module_level=True)

PLACE = "mon été/course"


def build(top, *options, cwd=None, **variables):
    built = ratestd(
        "site", top / PLACE, "--pyodide", PYODIDE, *options, cwd=cwd or top, **variables
    )
    assert built.returncode == 0, built.stderr
    return built


class Visit:
    def __init__(self, page, address, asked, withheld):
        self.page, self.address, self.asked, self.withheld = page, address, asked, withheld

    def start(self):
        self.page.goto(self.address)
        self.page.get_by_role("link", name="Start", exact=True).click()
        expect(self.page.locator("form[data-question]").first).to_be_visible()
        return self.page

    def go_to(self, unit):
        self.page.locator(f'[data-unit="{unit}"]').click()
        expect(self.page.locator(f'[data-unit="{unit}"][aria-current]')).to_be_visible()
        expect(self.page.locator(".rs-lesson")).to_have_count(1)

    def download(self, button, path):
        with self.page.expect_download(timeout=180_000) as download:
            press(self.page, button)
        download.value.save_as(path)
        return path

    def fetched(self, word):
        return any(word in path for path in self.asked)


@contextmanager
def visiting(top):
    asked, withheld, elsewhere, errors = [], set(), [], []

    class Files(SimpleHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            if any(word in self.path for word in withheld):
                return self.send_error(503)
            return super().do_GET()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Files, directory=top)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        host = f"http://127.0.0.1:{server.server_port}/"
        try:
            with new_page() as page:
                page.set_default_timeout(180_000)
                page.context.on("request", lambda request: elsewhere.append(request.url))
                page.on("pageerror", lambda error: errors.append(error.stack or ""))
                yield Visit(page, f"{host}{PLACE}/", asked, withheld)
        finally:
            server.shutdown()
    assert not [url for url in elsewhere if url.startswith("http") and not url.startswith(host)]
    assert not (ours := [each for each in errors if "extensions/ratestd" in each]), ours
