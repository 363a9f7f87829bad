"""A small learning platform on this machine, which plays a SCORM package in a frame."""

import json
import re
import threading
import time
import zipfile
from collections import defaultdict
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

from browser import PATIENCE, expect, new_page, on_another_device
from platform_files import interactions_report
from publishing.visiting import PYODIDE, STDLIB, compiled_stdlib, drawn
from support import ROOT, ratestd

SCRIPTS = {
    "strict": Path(__file__).with_name("strict_api.js"),
    "scorm-again": ROOT / "lesson-view/node_modules/scorm-again/dist/scorm12.min.js",
}
PLAYER = """<!DOCTYPE html><html lang="en"><title>Player</title><script src="/api.js"></script>
<script>
const stored = %s;
const send = told => {
  const request = new XMLHttpRequest();
  request.open('POST', location.href, false);
  try {
    request.send(JSON.stringify(told));
  } catch {
    navigator.sendBeacon(location.href, JSON.stringify(told));
  }
};
if (window.strictApi) {
  window.API = strictApi(stored, send);
} else {
  window.API = new Scorm12API({ lmsCommitUrl: location.href, dataCommitFormat: 'flattened' });
  API.loadFromFlattenedJSON(stored);
}
</script><iframe name="unit" title="Unit" src="%s" width="650" height="666"></iframe>"""
TYPES = {".html": "text/html", ".js": "application/x-javascript", ".css": "text/css"}
TYPES[".svg"] = "image/svg+xml"


def packages(folder, *units, cwd=None):
    built = ratestd("scorm", folder, "--pyodide", PYODIDE, "--units", *units, cwd=cwd or folder)
    assert built.returncode == 0, built.stderr
    return sorted(folder.glob("*.zip"))


class Platform:
    def __init__(self, runtime, place):
        self.runtime, self.place, self.revision = runtime, place, 0
        self.held, self.refused, self.commits = defaultdict(dict), [], 0
        self.loses_commits = self.is_down = False

    def upload(self, package):
        with zipfile.ZipFile(package) as archive:
            self.files = {name: archive.read(name) for name in archive.namelist()}
        self.files |= {name: compiled_stdlib() for name in self.files if name.endswith(STDLIB)}
        self.revision += 1
        start = re.search(r'scormtype="sco" href="(.*?)"', self.files["imsmanifest.xml"].decode())
        self.launch_file = f"{self.place}/{self.revision}/{start[1]}"

    def launch(self, student, page=None, **options):
        page = page or self.page
        page.goto(f"{self.address}/player?{urlencode({'student': student, **options})}")
        return drawn(page.frame("unit"))

    def other_computer(self):
        return self.watched(on_another_device(self.page))

    def watched(self, page):
        page.context.on("weberror", lambda error: self.refused.append(error.error.stack))
        page.on("dialog", lambda dialog: dialog.accept())
        return page

    def score(self, student):
        raw = self.held[student].get("cmi.core.score.raw")
        return float(raw) if raw else None

    def wait_for(self, test):
        deadline = time.monotonic() + PATIENCE / 1000
        while not test():
            assert time.monotonic() < deadline, self.held
            self.page.wait_for_timeout(50)

    def report(self, path):
        def responses(values):
            name = "cmi.interactions.{}.student_response"
            return [values[name.format(n)] for n in range(99) if name.format(n) in values]

        rows = [
            {"email": f"{s[:3]}@example.edu", "score": self.score(s), "responses": responses(own)}
            for s, own in self.held.items()
        ]
        return interactions_report(path, rows)


def saved(frame, words="Saved"):
    expect(frame.locator(".rs-saved")).to_have_text(re.compile(f"^{words}"))


def _handler(platform):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            parts = urlsplit(self.path)
            asked = dict(parse_qsl(parts.query))
            name = unquote(parts.path).removeprefix(f"{platform.place}/{platform.revision}/")
            if platform.is_down:
                self.send_error(503)
            elif name == "/api.js":
                self.reply(SCRIPTS[platform.runtime].read_bytes(), ".js")
            elif name == "/player":
                stored = platform.held.get(asked["student"], {}) | {
                    "cmi.core.student_id": asked["student"],
                    "cmi.core.lesson_mode": asked.get("mode", "normal"),
                }
                self.reply((PLAYER % (json.dumps(stored), platform.launch_file)).encode(), ".html")
            elif name in platform.files:
                self.reply(platform.files[name], Path(name).suffix)
            else:
                self.send_error(404)

        def do_POST(self):
            told = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            student = dict(parse_qsl(urlsplit(self.path).query))["student"]
            if "refused" in told:
                platform.refused.append(told["refused"])
            elif not platform.loses_commits and not platform.is_down:
                platform.held[student] |= told.get("values", told)
            platform.commits += 1
            self.reply(b'{"result": true, "errorCode": 0}', ".json")

        def reply(self, content, ending):
            with suppress(ConnectionError):  # the page was left meanwhile
                self.send_response(200)
                self.send_header("Content-Type", TYPES.get(ending, "application/octet-stream"))
                self.end_headers()
                self.wfile.write(content)

        def log_message(self, *_):
            pass

    return Handler


@contextmanager
def playing(package, runtime="strict", place="/content", **options):
    """Any refused call, and any error in a script, fails the test."""
    platform = Platform(runtime, place)
    platform.upload(package)
    with (
        ThreadingHTTPServer(("127.0.0.1", 0), _handler(platform)) as server,
        new_page(**options) as page,
    ):
        threading.Thread(target=server.serve_forever, daemon=True).start()
        platform.address = f"http://127.0.0.1:{server.server_port}"
        platform.page = platform.watched(page)
        try:
            yield platform
        finally:
            server.shutdown()
    assert not platform.refused
