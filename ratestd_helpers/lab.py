"""Starting JupyterLab on a learner's workspace or an instructor's course."""

import json
import logging
import os
import secrets
import socket
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote

from .errors import RatestdError
from .materials import EXTENSION, PRIVATE
from .stored import write_whole

HOST = "127.0.0.1"
TABLE_PAGE = "own-table/table.html"
USUAL_PORTS = range(8888, 8938)

# Kept in the workspace, so that the learner's other uses of JupyterLab are left alone.
SETTINGS = {
    "docmanager-extension/plugin": {
        "defaultViewers": {"markdown": "Markdown Preview"},
        "autosaveInterval": 30,
    },
    # With cells drawn lazily, a link to a section lands at the top of an unopened notebook.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}
# A programmer's tools. Each costs time at every start, and a learner has no use for them.
LEFT_OUT = (
    "@jupyterlab/apputils-extension:announcements",
    "@jupyterlab/debugger-extension",
    "@jupyterlab/extensionmanager-extension",
    "@jupyterlab/fileeditor-extension:language-server",
    "@jupyterlab/lsp-extension",
    "@jupyterlab/notebook-extension:language-server",
    "@jupyterlab/notebook-extension:export",
    "@jupyterlab/pluginmanager-extension",
    "@jupyterlab/terminal-extension",
    "@jupyterlite/pyodide-kernel-extension",  # an earlier release's `site` extra installed it
)


def free_port(wanted: int | None) -> int:
    """The wanted port if it is free, or with none wanted, the first free one of the usual."""
    if wanted is not None and not 0 < wanted < 65536:
        raise RatestdError(f"A port is a number from 1 to 65535, not {wanted}. Try --port 8888.")
    for port in USUAL_PORTS if wanted is None else [wanted]:
        with socket.socket() as probe:
            if os.name != "nt":  # where this only ignores a connection that has just closed
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind((HOST, port))
            except OSError:
                continue
        return port
    raise RatestdError(
        f"Port {wanted or USUAL_PORTS[0]} is in use or not allowed. If the course is already "
        "running, go back to its browser tab. Otherwise choose another number with --port."
    )


@dataclass(frozen=True)
class Lab:
    """A JupyterLab server on this computer, and the page that it opens on."""

    folder: Path
    page: str
    port: int
    options: dict[str, object] = field(default_factory=dict)
    token: str = field(default_factory=lambda: secrets.token_hex(24))

    @classmethod
    def on(cls, folder: Path, notebook: Path, port: int) -> "Lab":
        return cls(folder, f"/doc/tree/{quote(notebook.relative_to(folder).as_posix())}", port)

    @property
    def address(self) -> str:
        joint = "&" if "?" in self.page else "?"
        return f"http://{HOST}:{self.port}{self.page}{joint}token={self.token}"

    def run(self, browser: bool) -> None:
        """Serve until it is stopped."""
        # A Python kernel installed elsewhere on the machine would lack the library.
        os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
        os.chdir(self.folder)  # or nbgrader's extension warns that it is outside its course
        # nbgrader also warns that there is no course here, and a learner needs none.
        logging.getLogger("NbGrader").addFilter(lambda record: record.levelno >= logging.ERROR)
        import zmq
        from jupyterlab.labapp import LabApp

        private = self.folder / PRIVATE
        for plugin, values in SETTINGS.items():
            path = private / f"settings/@jupyterlab/{plugin}.jupyterlab-settings"
            if not path.exists() or not path.read_bytes().rstrip().endswith(b"}"):  # or is damaged
                write_whole(path, json.dumps(values).encode())
        page = {"disabledExtensions": dict.fromkeys(LEFT_OUT, True), "buildCheck": False}
        page["ratestdTable"] = TABLE_PAGE
        write_whole(private / "config/labconfig/page_config.json", json.dumps(page).encode())
        folders = [str(private / "config"), os.environ.get("JUPYTER_CONFIG_PATH")]
        os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, folders))
        options = self.options | {
            "IdentityProvider.token": self.token,
            "ServerApp.root_dir": self.folder,
            "ServerApp.extra_services": "ratestd_helpers.commands.own_table.server",
            "ServerApp.ip": HOST,
            "ServerApp.port": self.port,
            "ServerApp.port_retries": 0,
            "ServerApp.allow_root": True,
            "ServerApp.answer_yes": True,  # one Ctrl+C stops it
            "ServerApp.log_level": "ERROR",
            "LabApp.log_level": "ERROR",
            # First on the path, so that a checkout's build is used before an installed copy.
            "LabApp.extra_labextensions_path": EXTENSION.parent,
            "LabApp.open_browser": browser,
            "LabApp.default_url": self.page,
            "LabApp.user_settings_dir": private / "settings",
            "LabApp.workspaces_dir": private / "layout",
        }
        if zmq.has("curve"):  # without it, every kernel prints an alarming warning
            options["MappingKernelManager.transport_encryption"] = "auto"
        LabApp.launch_instance(argv=[f"--{name}={value}" for name, value in options.items()])
