"""What `ratestd adjust` is asked to do, and the command that asks it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from ...data.files.layout import Layout


@dataclass(frozen=True)
class Request:
    """The options of `ratestd adjust`, with their defaults."""

    file: Path
    standard: str | None = None
    reference: str | None = None
    population: Path | None = None
    reference_population: Path | None = None
    by: list[str] = field(default_factory=list)
    strata: list[str] = field(default_factory=list)
    where: list[str] = field(default_factory=list)
    per: float = 100_000
    ci: str = "gamma"
    level: float = 0.95
    against: str | None = None
    cdc_rounding: bool = False
    worksheet: bool = False
    title: str | None = None
    age: str | None = None
    events: str | None = None
    at_risk: str | None = None
    rate: str | None = None
    rate_per: float | None = None
    ages: str | None = None
    years: float | None = None
    nil: list[str] = field(default_factory=list)
    sheet: list[str] | None = None
    encoding: str | None = None
    decimal: str | None = None
    layout: Path | Layout | None = None

    def having(self, options: dict[str, Any]) -> "Request":
        """This request with further options.

        Options that may be repeated are added to, and the others replaced.
        """
        longer: dict[str, Any] = {
            name: list(dict.fromkeys([*(getattr(self, name) or []), *value]))
            for name, value in options.items()
            if isinstance(value, list)
        }
        return replace(self, **options | longer)

    def as_words(self) -> list[str]:
        """The arguments of the command that makes this request, without the defaults."""
        usual = Request(self.file)
        words = [_shown(self.file)]
        for name in (each.name for each in fields(self) if each.name != "file"):
            value = getattr(self, name)
            if value == getattr(usual, name) or isinstance(value, Mapping):  # it has no file
                continue
            flag = f"--{name.replace('_', '-')}"
            for each in value if isinstance(value, list) else [value]:
                text = _shown(each)
                if each is True:
                    words.append(flag)
                elif text.startswith("-") and text != "-":  # it would be taken for a flag
                    words.append(f"{flag}={text}")
                else:
                    words += [flag, text]
        return words


def _shown(value: object) -> str:
    """An option's value as it would be typed."""
    if isinstance(value, Path) and value.is_relative_to(Path.cwd()):
        short = str(value.relative_to(Path.cwd()))
        return str(value) if short.startswith(("-", "~")) else short
    return f"{value:.10g}" if isinstance(value, float) else str(value)
