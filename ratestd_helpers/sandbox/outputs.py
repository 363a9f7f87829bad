"""A cell's outputs, gathered from a kernel's messages and kept within bounds."""

import json
from typing import Any

from ..formats.encodings import utf8_safe
from ..formats.notebooks import Json, error_output

MOST_TEXT = 100_000  # characters that a cell may print
MOST_RICH = 5_000_000  # characters of one cell's figures and tables
MOST_IN_NOTEBOOK = 25_000_000
MOST_MESSAGE = 20_000_000
MOST_OUTPUTS = 2000
CUT = "\n[The rest of this output was cut.]\n"


class Outputs:
    """Gathers one cell's outputs from its messages, and cuts what passes the bounds.

    The messages come from a student's process, so their shape is not taken on trust.
    """

    def __init__(self, room: int = MOST_RICH) -> None:
        self.items: list[Json] = []
        self.cut = False
        self.rich = 0  # characters of figures, tables and tracebacks
        self._room = min(room, MOST_RICH)
        self._printed = 0
        self._clear_next = False
        self._shown: dict[str, Json] = {}

    def add(self, kind: str, content: dict[str, Any]) -> None:
        if kind == "clear_output":
            self._clear_next = True
            if not content.get("wait"):
                self._clear()
        elif kind == "update_display_data":
            if earlier := self._shown.get(self._display_id(content)):
                earlier.update(self._bundle(content) or {})
        elif kind in ("stream", "error", "display_data", "execute_result"):
            if self._clear_next:
                self._clear()
            self._append(kind, content)

    def _clear(self) -> None:
        self.items = []
        self._clear_next = False
        self._printed = 0
        self.rich = 0

    @staticmethod
    def _display_id(content: dict[str, Any]) -> str:
        return str((content.get("transient") or {}).get("display_id"))

    def _append(self, kind: str, content: dict[str, Any]) -> None:
        # The first error and the first result decide a test's score, so they always have room.
        deciding = kind in ("error", "execute_result") and not any(
            item["output_type"] == kind for item in self.items
        )
        if len(self.items) >= MOST_OUTPUTS and not deciding:
            self._cut()
        elif kind == "stream":
            self._print("stderr" if content["name"] == "stderr" else "stdout", str(content["text"]))
        elif kind == "error":
            lines = [utf8_safe(line, 5000) for line in list(content["traceback"])[:200]]
            found = error_output(
                utf8_safe(content["ename"], 200), utf8_safe(content["evalue"], 5000)
            )
            self.rich += sum(map(len, lines))
            if deciding or self.rich <= self._room:
                if lines:
                    found["traceback"] = lines
                self.items.append(found)
        elif bundle := self._bundle(content, deciding):
            count = {"execution_count": None} if kind == "execute_result" else {}
            self.items.append({"output_type": kind, **bundle, **count})
            self._shown[self._display_id(content)] = self.items[-1]

    def _bundle(self, content: dict[str, Any], deciding: bool = False) -> Json | None:
        """A rich output's data and metadata. Without room, only a deciding one keeps some text."""
        data = {
            str(kind): value
            for kind, value in content["data"].items()
            if isinstance(value, str) or str(kind).endswith("json")
        }
        bundle = {"data": data, "metadata": dict(content.get("metadata") or {})}
        text = json.dumps(bundle, ensure_ascii=False, default=str)
        if self.rich + len(text) <= self._room and len(data.get("text/plain", "")) <= MOST_RICH / 5:
            self.rich += len(text)
            return dict(json.loads(utf8_safe(text, MOST_RICH)))
        self._cut()
        start = utf8_safe(data.get("text/plain", ""), 1000)
        return {"data": {"text/plain": start}, "metadata": {}} if deciding else None

    def _print(self, name: str, text: str) -> None:
        if kept := utf8_safe(text, max(MOST_TEXT - self._printed, 0)):
            if self.items and self.items[-1].get("name") == name:
                self.items[-1]["text"] += kept
            else:
                self.items.append({"output_type": "stream", "name": name, "text": kept})
        self._printed += len(text)
        if self._printed > MOST_TEXT:
            self._cut()

    def _cut(self) -> None:
        if not self.cut:
            self.cut = True
            self.items.append({"output_type": "stream", "name": "stdout", "text": CUT})
