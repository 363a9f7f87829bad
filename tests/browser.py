"""Chromium, on a server that one of our commands started."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
if not os.environ.get("RATESTD_NEED_BROWSER"):
    pytest.importorskip("playwright")
    if not CHROMIUM:
        pytest.skip("Chromium is not installed", allow_module_level=True)

from playwright.sync_api import expect, sync_playwright  # noqa: E402

__all__ = ["expect", "new_page", "served"]

expect.set_options(timeout=60_000)


@contextmanager
def new_page(**options):
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        page = playwright.chromium.launch(executable_path=CHROMIUM, args=quiet).new_page(**options)
        # Formgrader would fetch MathJax.
        page.route(re.compile(r"^https?://(?!127\.0\.0\.1)"), lambda route: route.abort())
        yield page


@contextmanager
def served(*arguments, cwd=None):
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    command = [sys.executable, "-m", "ratestd_helpers", *map(str, arguments)]
    command += ["--no-browser", "--port", str(port)]
    text = {"encoding": "utf-8", "errors": "replace"}
    with subprocess.Popen(command, cwd=cwd, stdout=subprocess.PIPE, **text) as server:
        try:
            address = next(line.strip() for line in server.stdout if "http://" in line)
            wait_for(port)
            with new_page() as page:
                page.goto(address, timeout=60_000)
                yield page
        finally:
            server.terminate()
            server.communicate()


def wait_for(port):
    for _ in range(600):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
