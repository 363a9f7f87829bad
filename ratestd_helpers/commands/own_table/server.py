"""Serving the page on this computer, by itself or inside the learner's JupyterLab.

Anyone on the computer may fetch the page, which is the same for all. Python answers only those who
have the server's token.
"""

import asyncio
import secrets
import webbrowser
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from jupyter_server.auth.decorator import allow_unauthenticated
from tornado import web

from ...lab import HOST, TABLE_PAGE
from ...materials import PACKAGE

FOLDER = TABLE_PAGE.partition("/")[0]
STATIC = PACKAGE / "classroom" / "publishing" / "static"
# One request at a time, and never in the thread that saves the learner's notebooks.
_WORKER = ThreadPoolExecutor(max_workers=1)


def _page() -> str:
    from ...classroom.publishing.pages import installed_table_page

    return installed_table_page()


def _reply(request: bytes) -> str:
    from .replies import respond

    return respond(request.decode())


class _Page(web.RequestHandler):
    @allow_unauthenticated
    async def get(self) -> None:
        self.set_header("Referrer-Policy", "no-referrer")  # the address holds the token
        self.write(await asyncio.wrap_future(_WORKER.submit(_page)))


class _Script(web.StaticFileHandler):
    get = allow_unauthenticated(web.StaticFileHandler.get)
    head = allow_unauthenticated(web.StaticFileHandler.head)

    def set_extra_headers(self, path: str) -> None:
        self.set_header("Cache-Control", "no-cache")


class _Python(web.RequestHandler):
    def check_xsrf_cookie(self) -> None:
        """No cookie lets anyone in, so no other site can borrow one."""

    @allow_unauthenticated  # Jupyter warns of a handler that checks the token by itself
    async def post(self) -> None:
        jupyter = self.settings.get("identity_provider")
        token = jupyter.token if jupyter else self.settings["table_token"]
        given = self.request.headers.get("Authorization", "")
        if not token or not secrets.compare_digest(given.encode(), f"token {token}".encode()):
            self.set_status(403)
            return
        self.set_header("Content-Type", "application/json")
        self.write(await asyncio.wrap_future(_WORKER.submit(_reply, self.request.body)))


# Jupyter's server looks for this name.
default_handlers: list[Any] = [
    (f"/{TABLE_PAGE}", _Page),
    (f"/{FOLDER}/python", _Python),
    (rf"/{FOLDER}/ratestd/(site\.css|table\.css|table\.js)", _Script, {"path": str(STATIC)}),
]


@dataclass(frozen=True)
class TableServer:
    """A server of this page alone."""

    port: int
    token: str = field(default_factory=lambda: secrets.token_hex(24))

    @property
    def address(self) -> str:
        return f"http://{HOST}:{self.port}/{TABLE_PAGE}?token={self.token}"

    def run(self, browser: bool) -> None:
        """Serve until it is stopped."""
        with suppress(KeyboardInterrupt):
            asyncio.run(self._serve(browser))

    async def _serve(self, browser: bool) -> None:
        site = web.Application(
            default_handlers, table_token=self.token, log_function=lambda handler: None
        )
        site.listen(self.port, HOST)
        if browser:
            await asyncio.to_thread(webbrowser.open, self.address)
        await asyncio.Event().wait()
