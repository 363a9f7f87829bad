"""What an instructor has set for a unit. It travels in the notebook's own metadata."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ..formats import notebooks
from ..stored import is_format

KEY = "ratestd"
FORMAT = 1


@dataclass(frozen=True)
class Rules:
    """What a class's students may do in a test."""

    self_marking: bool = False  # and retakes
    login_versions: bool = False

    @property
    def as_metadata(self) -> dict[str, Any]:
        return {KEY: {"format": FORMAT, **asdict(self)}}


def rules_in(metadata: Mapping[str, Any], notebook: object) -> Rules | None:
    """A notebook's rules, or None if it belongs to no class. Damaged rules allow nothing."""
    if not isinstance(found := metadata.get(KEY), Mapping):
        return None
    if not is_format(found.get("format"), FORMAT, notebook):
        return Rules()
    return Rules(found.get("self_marking") is True, found.get("login_versions") is True)


def rules_of(notebook: Path | None) -> Rules | None:
    """The rules in a notebook's file."""
    return rules_in(notebooks.read(notebook)["metadata"], notebook) if notebook else None
