"""A unit's blocks as the HTML of a Moodle question, with a blank for each answer.

Moodle may print a multiple of an answer's points beside it, or a mark below 0, which counts as 0.
The question's total is right, and its feedback says so.
"""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import groupby, zip_longest

from ...marking import Choice, Choices, Paper, Pick, TrueFalse
from ...notebook.scoring.stated import in_points
from ..publishing import text
from ..publishing.requirements import require
from . import ranges
from .blocks import Asked, Block, Box, Text, Writing
from .exhibits import Cell, Figure, Printout, Table

# An alternative of a blank: the share that it earns, its HTML, and the HTML of its feedback.
Alternative = tuple[float, str, str]

_HOW_TO_TYPE = (
    "<p><em>Type one number in each box, with a point for decimals, as in 1234.56. "
    "A box takes no calculation, unit or comma.</em></p>"
)
_FOLLOW_THROUGH = re.compile(r"A mistake loses points once\.(?: Later blanks [^.]*\.)?")
_FOLDED = '<details class="mb-3"><summary>Answer the question above, then open this.</summary>'
_WIDE = '<p class="d-md-none small mb-1">Slide the table sideways to see all its columns.</p>'
_SCROLLING = '<div style="overflow-x: auto; margin-bottom: 1rem">'
_OPTIONS = '<div class="mb-3"><div>{label}</div>{blank}</div>'
# A box stands at the right, so that its feedback has room to open beside it on a phone.
# Feedback that opens over the cross takes the tap, and closes again at once.
_BOX = (
    '<div class="mb-3" style="display: flex; flex-wrap: wrap; align-items: center; '
    'gap: 0 1rem; max-width: 36rem"><div style="flex: 1 1 14rem">{label}</div>'
    '<div style="margin-left: auto">{blank}</div></div>'
)
_TABLE = (
    '<table class="table table-sm table-bordered bg-white" '
    'style="width: auto; margin: 0; font-size: clamp(0.8em, 3vw, 1em)">'
)


def plain(words: str) -> str:
    """A key's own words as HTML. They are no Markdown, but backticks mark code."""
    escaped = html.escape(words.strip(), quote=False).replace("\n", "<br>")
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escaped)


def marked_up(markdown: str, attachments: object = None) -> str:
    """A unit's Markdown as HTML, with its headings below those of Moodle's page."""
    if "$" in markdown:
        require("latex2mathml")
    markdown = _FOLLOW_THROUGH.sub(
        "Each blank is marked by itself, so a mistake may cost you the later ones too.", markdown
    )
    made = str(text.as_html(markdown, _outside, attachments))
    made = re.sub(r"<(/?)h([1-6])\b[^>]*>", lambda h: f"<{h[1]}h{min(int(h[2]) + 2, 6)}>", made)
    made = re.sub(r'<div class="rs-[^"]*">', _SCROLLING, made)
    return made.replace("<table>", _TABLE)


def _outside(address: str) -> str | None:
    return address if address.startswith(("http:", "https:")) else None


def points_of_a_blank(asked: Asked) -> Fraction:
    return Fraction(asked.points).limit_denominator(1000) / len(asked.boxes)


def can_mark(paper: Paper, asked: Asked) -> bool:
    """Whether Moodle has a blank for each of the question's answers."""

    def has_a_blank(box: Box) -> bool:
        kind = paper.kinds[box.name]
        if isinstance(kind, Choice | Choices):
            return len(kind.options) > 1 and any(option.right for option in kind.options)
        if isinstance(kind, Pick):
            return len(kind.names) > 1
        return isinstance(kind, TrueFalse) or bool(ranges.branches(paper, box.name))

    return all(map(has_a_blank, asked.boxes))


@dataclass
class Cloze:
    """Writes one question's text, and gathers the pictures that it shows.

    A blank's weight has to be whole, so it is its points times `scale`.
    """

    paper: Paper
    scale: int
    held: Sequence[Block] = ()
    pictures: dict[str, bytes] = field(default_factory=dict)
    _has_said_how: bool = False

    def html(self, blocks: Sequence[Block]) -> str:
        made = []
        has_asked = False
        for is_held, alike in groupby(blocks, key=self.held.__contains__):
            run = list(alike)
            marked = [
                self._asked(block) if isinstance(block, Asked) else _no_blanks(self._shown(block))
                for block in run
            ]
            made += [_FOLDED, *marked, "</details>"] if is_held and has_asked else marked
            has_asked |= any(isinstance(block, Asked) for block in run)
        return "\n".join(made)

    def about_marks(self, questions: Sequence[Asked]) -> list[str]:
        """Why the marks that Moodle prints beside the answers do not add up to its total."""
        said = []
        if self.scale > 1:
            said.append(
                f"<p>Divide the mark beside each answer by {self.scale} to get its points. "
                "Your total is already in points.</p>"
            )
        kinds = [self.paper.kinds[box.name] for asked in questions for box in asked.boxes]
        if any(isinstance(kind, Choices) for kind in kinds):
            said.append("<p>A mark below 0 beside an answer counts as 0.</p>")
        return said

    def _shown(self, block: Text | Table | Figure | Printout | Writing) -> str:
        if isinstance(block, Text):
            return marked_up(block.markdown, block.attachments)
        if isinstance(block, Table):
            return _table(block)
        if isinstance(block, Printout):
            return f'<pre style="white-space: pre-wrap">{html.escape(block.text)}</pre>'
        if isinstance(block, Writing):
            return f"<p><em>“{plain(block.label)}” is a question of its own, further on.</em></p>"
        name = f"figure-{len(self.pictures) + 1}.svg"
        self.pictures[name] = block.svg
        return (
            f'<p><img src="@@PLUGINFILE@@/{name}" alt="{html.escape(block.alt)}" '
            f'width="{block.width}" class="img-fluid"></p>'
        )

    def _asked(self, asked: Asked) -> str:
        heading = f'<h5 class="mt-4">{plain(asked.label)} ({in_points(asked.points)})</h5>'
        parts = [_no_blanks(heading + marked_up(asked.wording, asked.attachments))]
        if not self._has_said_how and any(box.field == "sum" for box in asked.boxes):
            self._has_said_how = True
            parts.append(_HOW_TO_TYPE)
        weight = int(points_of_a_blank(asked) * self.scale)
        above = ""
        for box in asked.boxes:
            if box.heading and box.heading != above:
                above = box.heading
                parts.append(_no_blanks(f"<p><strong>{plain(box.heading)}</strong></p>"))
            form, alternatives = self._alternatives(box)
            blank = f"{{{weight}:{form}:{'~'.join(map(_alternative, alternatives))}}}"
            label = _no_blanks(self._label(box, len(asked.boxes) > 1))
            layout = _BOX if form == "NUMERICAL" else _OPTIONS
            parts.append(layout.format(label=label, blank=blank))
        return "\n".join(parts)

    def _label(self, box: Box, is_one_of_several: bool) -> str:
        if box.field != "sum":
            return plain(box.label) if is_one_of_several else ""
        label = plain(": ".join(filter(None, [box.label, box.unit])))
        # No check can tell the student that a number is rounded too far.
        places = max(each.places for each in ranges.branches(self.paper, box.name))
        if places > 0 and "decimal" not in label:
            decimals = f"{places} decimal{'s' if places > 1 else ''}"
            label += f" <small>(if you round, keep at least {decimals})</small>"
        return label

    def _alternatives(self, box: Box) -> tuple[str, list[Alternative]]:
        kind = self.paper.kinds[box.name]
        if isinstance(kind, Choice | Choices):
            return _lettered(kind, box.options)
        if isinstance(kind, TrueFalse):
            return "MULTICHOICE_V", [
                (said == kind.key, str(said), "" if said == kind.key else plain(kind.message))
                for said in (True, False)
            ]
        if isinstance(kind, Pick):
            return "MULTICHOICE_V", [(1, plain(name), "") for name in kind.names]
        return "NUMERICAL", [
            (each.share, f"{_digits(each.middle)}:{_digits(each.tolerance)}", plain(each.words))
            for each in ranges.of_answer(self.paper, box.name)
        ]


def _lettered(kind: Choice | Choices, worded: Sequence[str]) -> tuple[str, list[Alternative]]:
    """The options keep their order and letters, which the solution names."""
    right = sum(option.right for option in kind.options)
    wrong = len(kind.options) - right
    alternatives = []
    for letter, option, words in zip(kind.letters, kind.options, worded, strict=True):
        share = float(option.right)
        if isinstance(kind, Choices):
            share = 1 / right if option.right else -1 / wrong
        inline = re.sub(r"</?p>", "", marked_up(f"(**{letter}**) {words}")).strip()
        alternatives.append((share, inline, plain(option.why)))
    return "MULTIRESPONSE" if isinstance(kind, Choices) else "MULTICHOICE_V", alternatives


def _digits(number: Decimal) -> str:
    return f"{number.normalize() + 0:f}"


def _alternative(alternative: Alternative) -> str:
    share, answer, feedback = alternative
    earns = "=" if share == 1 else f"%{round(share * 100, 7):.10g}%"
    return earns + "#".join(map(_in_a_blank, filter(None, [answer, feedback])))


def _in_a_blank(marked: str) -> str:
    """HTML that cannot end its alternative. Moodle decodes entities once as it reads a blank."""
    coded = re.sub(r"[\\{}~]|(?<!&)#", lambda sign: f"&#{ord(sign[0])};", marked)
    return " ".join(coded.replace("&", "&amp;").split("\n"))


def _no_blanks(marked: str) -> str:
    """HTML in which nothing is taken for a blank."""
    return marked.replace("{", "&#123;").replace("}", "&#125;")


def _is_wider_than_a_phone(table: Table) -> bool:
    lengths = [[len(cell.text) for cell in cells] for cells in table.rows]
    widths = [max(column) for column in zip_longest(*lengths, fillvalue=0)]
    return len(widths) > 4 or sum(widths) > 36


def _table(table: Table) -> str:
    def row(cells: Sequence[Cell], is_head: bool = False, is_total: bool = False) -> str:
        made = ""
        for place, cell in enumerate(cells):
            scope = "col" if is_head else "" if place else "row"
            tag = "th" if scope else "td"
            side = "center" if cell.span > 1 else "right" if place else "left"
            style = f"text-align: {side}{'' if is_head else '; white-space: nowrap'}"
            style += "; font-weight: bold" if is_total else ""
            if not place and not is_head:  # a row's label stays in view as the table slides
                style += "; position: sticky; left: 0; background: white"
            more = (f' scope="{scope}"' if scope else "") + f' colspan="{cell.span}"'
            words = html.escape(cell.text or ("?" if cell.is_gap else ""))
            made += f'<{tag}{more} style="{style}">{words}</{tag}>'
        return f"<tr>{made}</tr>"

    first_total = len(table.rows) - table.totals
    head = "".join(row(cells, is_head=True) for cells in table.head)
    body = "".join(row(cells, is_total=n >= first_total) for n, cells in enumerate(table.rows))
    title = (
        f'<p class="mb-1"><strong>{html.escape(table.title)}</strong></p>' if table.title else ""
    )
    title += _WIDE if _is_wider_than_a_phone(table) else ""
    return f"{title}{_SCROLLING}{_TABLE}<thead>{head}</thead><tbody>{body}</tbody></table></div>"
