"""A built site, on a plain file server and under a sub-path, in a browser with no other host."""

import io
import os
import re
import shutil
import subprocess
import threading
import zipfile
from contextlib import contextmanager, suppress
from functools import cache, partial
from hashlib import sha256
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from browser import expect, new_page, on_another_device
from filelock import FileLock
from lesson.view import press
from support import ROOT, ratestd

from ratestd_helpers.classroom.publishing import python
from ratestd_helpers.classroom.publishing.publication import Publication

PYODIDE = os.environ.get("RATESTD_PYODIDE")
if not PYODIDE:
    pytest.skip("RATESTD_PYODIDE names no download of Pyodide", allow_module_level=True)

PLACE = "mon été/course"
STDLIB = "python_stdlib.zip"


@cache
def compiled_stdlib():
    """Pyodide's standard library with bytecode for it, for pandas and for our own code. Without
    that, compiling is most of each page's work. It is served in place of the site's own, if there
    is a Node to make it, and is kept for the other workers and for later runs."""
    if not (node := shutil.which("node")):
        return Path(PYODIDE, STDLIB).read_bytes()
    program = Path(__file__).with_name("add_bytecode.py").read_bytes()
    name = sha256(program + Path(PYODIDE, STDLIB).read_bytes()).hexdigest()[:12]
    (folder := ROOT / ".pytest_cache" / f"stdlib-{name}").mkdir(parents=True, exist_ok=True)
    with FileLock(folder / "lock"):
        if not zipfile.is_zipfile(made := folder / "stdlib.zip"):
            files, _ = python.files(Publication.of(ROOT, []), None)
            (folder / "library.zip").write_bytes(files["library.zip"])
            (folder / "main.py").write_bytes(program)
            script = Path(__file__).with_name("run_in_pyodide.cjs")
            subprocess.run([node, script, PYODIDE, folder], check=True)
        return made.read_bytes()


def build(top, *options, cwd=None, **variables):
    built = ratestd(
        "site", top / PLACE, "--pyodide", PYODIDE, *options, cwd=cwd or top, **variables
    )
    assert built.returncode == 0, built.stderr
    return built


class Visit:
    def __init__(self, page, address, host):
        self.page, self.address, self.host = page, address, host

    def start(self):
        self.page.goto(self.address)
        self.page.get_by_role("link", name="Start", exact=True).click()
        return drawn(self.page)

    def open(self, unit, page=None):
        page = page or self.page
        page.goto(f"{self.address}{unit}/index.html")
        return drawn(page)

    def go_to(self, unit):
        self.page.locator(f'[data-unit="{unit}"]').click()
        expect(self.page.locator(f'[data-unit="{unit}"][aria-current]')).to_be_attached()
        return drawn(self.page)

    def download(self, button, path, page=None):
        page = page or self.page
        with page.expect_download() as download:
            press(page, button)
        download.value.save_as(path)
        return path

    def other_device(self):
        return on_another_device(self.page)

    def fetched(self, word):
        return any(word in path for path in self.host.asked)


def drawn(page):
    """Wait until the script has put its own forms in place of the page's."""
    expect(page.locator(".rs-cell:not([data-cell])").first).to_be_attached()
    return page


class Host:
    """What a file server was asked for, and what it does wrong."""

    def __init__(self):
        self.asked, self.withheld, self.types, self.address = [], set(), {}, ""


@contextmanager
def hosting(top, headers=(), stdlib=None):
    host = Host()

    class Files(SimpleHTTPRequestHandler):
        def do_GET(self):
            host.asked.append(self.path)
            if any(word in self.path for word in host.withheld):
                return self.send_error(503)
            with suppress(ConnectionError):  # the page was left meanwhile
                super().do_GET()

        def send_head(self):
            if not (stdlib and self.path.endswith(STDLIB)):
                return super().send_head()
            if not Path(self.translate_path(self.path)).is_file():
                return self.send_error(404)
            self.send_response(200)
            self.end_headers()
            return io.BytesIO(stdlib)

        def guess_type(self, path):
            return host.types.get(Path(path).suffix) or super().guess_type(path)

        def end_headers(self):
            for name, value in headers:
                self.send_header(name, value)
            super().end_headers()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Files, directory=top)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        host.address = f"http://127.0.0.1:{server.server_port}/"
        try:
            yield host
        finally:
            server.shutdown()


@contextmanager
def visiting(top, **options):
    """Any error in a script, and any request that leaves this machine, fails the test."""
    addresses, errors = [], []
    with hosting(top, stdlib=compiled_stdlib()) as host, new_page(**options) as page:
        page.context.on("request", lambda request: addresses.append(request.url))
        page.context.on("weberror", lambda error: errors.append(error.error.stack))
        yield Visit(page, f"{host.address}{PLACE}/", host)
    assert not [url for url in addresses if re.match(r"https?://(?!127\.0\.0\.1:)", url)]
    assert not errors, errors
