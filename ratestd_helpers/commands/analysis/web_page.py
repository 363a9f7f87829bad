"""A report as one web page, which fetches nothing and has no script."""

from base64 import b64encode
from html import escape
from pathlib import Path

from ...errors import printable
from .adjust import Adjusted
from .reporting.chart import Chart
from .reporting.contents import Block, Table, Text, contents

_STYLE = Path(__file__).with_name("reporting") / "report.css"
_HEADINGS = {"title": "h1", "heading": "h2", "subheading": "h3"}
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def as_bytes(adjusted: Adjusted, command: str = "") -> bytes:
    """The report as HTML. `command` is the command that made it, if one did."""
    blocks = contents(adjusted, command, "svg")
    title = next(block.text for block in blocks if isinstance(block, Text))
    table = next(block for block in blocks if isinstance(block, Table))
    lines = [
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<link rel="icon" href="data:,">',
        f"<title>{_text(title)}</title>",
        f"<style>\n{_STYLE.read_text(encoding='utf-8')}{_card_headings(table)}</style>",
        "</head>\n<body>\n<main>",
        *map(_block, blocks),
        "</main>\n</body>\n</html>\n",
    ]
    return "\n".join(lines).encode("utf-8", "replace")


def _text(text: str) -> str:
    return escape(printable(" ".join(text.split())))


def _block(block: Block) -> str:
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, Chart):
        source = f"data:image/svg+xml;base64,{b64encode(block.image).decode('ascii')}"
        return (
            f'<figure><img alt="{_text(block.alt)}" src="{source}">\n'
            f"<figcaption>{_text(block.caption)}</figcaption></figure>"
        )
    if tag := _HEADINGS.get(block.style):
        return f"<{tag}>{_text(block.text)}</{tag}>"
    lead = f"<strong>{_text(block.lead)}</strong> " if block.lead else ""
    return f'<p class="{block.style}">{lead}{_text(block.text)}</p>'


def _table(table: Table) -> str:
    width = len(table.headings)
    classes = [""] * (width - table.words) + [' class="words"'] * table.words
    headings = zip(classes, table.headings, strict=True)
    head = "".join(f'<th scope="col"{kind}>{_text(heading)}</th>' for kind, heading in headings)
    lines = [f'<table aria-label="Results">\n<thead><tr>{head}</tr></thead>']
    for label, rows in table.sections:
        lines.append("<tbody>")
        if label:
            heading = f'<th scope="rowgroup" colspan="{width}">{_text(label)}</th>'
            lines.append(f'<tr class="section">{heading}</tr>')
        for row in rows:
            name, *rest = (_text(str(cell)) for cell in row.cells)
            cells = "".join(
                f"<td{k}>{cell}</td>" for k, cell in zip(classes[1:], rest, strict=True)
            )
            opening = '<tr class="reference">' if row.is_reference else "<tr>"
            lines.append(f'{opening}<th scope="row">{name}</th>{cells}</tr>')
        lines.append("</tbody>")
    return "\n".join([*lines, "</table>"])


def _card_headings(table: Table) -> str:
    """The rules that head each figure on a narrow screen. No user's text is in those headings."""
    rules = [
        f'  td:nth-child({number})::before {{ content: "{heading}"; }}\n'
        for number, heading in enumerate(table.headings[1:], 2)
    ]
    return f"@media screen and (max-width: 52rem) {{\n{''.join(rules)}}}\n"
