"""HTML that shows itself in a notebook, and text that is made safe for it."""

import html
from dataclasses import dataclass


def escape(text: object) -> str:
    """Escape text for HTML. Each dollar sign gets its own span, so it cannot start a formula."""
    return html.escape(str(text)).replace("$", "<span>$</span>")


@dataclass(frozen=True, repr=False)
class Html:
    """A table or message that shows itself in a notebook, with a version in plain text."""

    html: str
    text: str

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return self.html
