"""How verdicts, hints and solutions look. No verdict relies on colour alone."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..formats.html import Html, escape
from ..marking import MarkedQuestion, Question, Skill, Status, Written, wording

GREEN = "0,158,115"
ORANGE = "230,159,0"
RED = "213,94,0"
BLUE = "0,114,178"
GREY = "128,128,128"
COLOURS = {
    Status.RIGHT: GREEN,
    Status.PARTLY_RIGHT: ORANGE,
    Status.MISTAKE: RED,
    Status.WRONG: RED,
    Status.UNREADABLE: ORANGE,
    Status.NOT_ATTEMPTED: GREY,
}


@dataclass(frozen=True)
class Fold:
    """Text that stays shut until the reader opens it."""

    title: str
    parts: Sequence["Part"]


Part = str | Fold | Html


def marked_up(text: str) -> str:
    """Text as HTML, with `names` as code."""
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text)).replace("\n", "<br>")


def _html(part: Part) -> str:
    if isinstance(part, Fold):
        inside = "".join(map(_html, part.parts))
        return (
            '<details style="margin-top:0.4em"><summary '
            f'style="cursor:pointer">{escape(part.title)}'
            f'</summary><div style="margin-left:1.1em">{inside}</div></details>'
        )
    inside = part.html if isinstance(part, Html) else marked_up(part)
    return f'<div style="margin-top:0.3em">{inside}</div>'


def _text(part: Part) -> str:
    if isinstance(part, Fold):
        return "\n".join([f"{part.title}:", *map(_text, part.parts)])
    return part.text if isinstance(part, Html) else part


def joined(*parts: str | Html) -> Html:
    """Several parts as one paragraph."""
    shown = [part.html if isinstance(part, Html) else marked_up(part) for part in parts if part]
    return Html(" ".join(shown), " ".join(_text(part) for part in parts if part))


def card(headline: str, parts: Iterable[Part], colour: str = BLUE) -> Html:
    """A box with a headline. Its text keeps the theme's colour, to suit light and dark alike."""
    parts = list(parts)
    return Html(
        f'<div role="status" style="border-left:5px solid rgb({colour});max-width:52em;'
        f'background-color:rgba({colour},0.1);padding:0.6em 1em;line-height:1.5">'
        f"<strong>{escape(headline)}</strong>{''.join(map(_html, parts))}</div>",
        "\n".join([headline, *map(_text, parts)]),
    )


def notice(headline: str, *parts: Part) -> Html:
    """A card that warns."""
    return card(f"! {headline}", parts, ORANGE)


def reread(skill: Skill) -> Html:
    """A link to the section that teaches a skill."""
    address = f"../{skill.address}"
    words = f"{skill.section} (unit {skill.unit_number})"
    return Html(f'Reread <a href="{escape(address)}">{escape(words)}</a>.', f"Reread {words}.")


def hints(question: Question) -> list[Part]:
    """A question's hints, each folded."""
    return [Fold(f"Hint {number}", [hint]) for number, hint in enumerate(question.hints, 1)]


def verdict(marked: MarkedQuestion, helping: bool = True) -> Html:
    """A lesson's verdict. With `helping`, hints follow a miss and the working follows a hit."""
    question = marked.question
    status = marked.status
    parts: list[Part] = list(wording.answer_lines(marked.verdicts))
    slipped = any(each.carried for each in marked.verdicts.values())
    if helping and status is not Status.RIGHT:
        last = f'Add a cell with the + button, and run `rs.solution("{question.id}")` in it.'
        parts += hints(question)
        if question.solution:
            parts.append(Fold("Still stuck?", [last]))
    elif helping and question.solution and not slipped:
        parts.append(Fold("The working", [question.solution]))
    symbol = wording.SYMBOLS[status]
    colour = COLOURS[status]
    if status is Status.RIGHT and question.is_prediction:
        symbol = "✎"
        colour = BLUE
    return card(f"{symbol} {wording.headline(marked)}", parts, colour)


def receipt(marked: MarkedQuestion) -> Html:
    """A test's check: how each answer was read, and nothing about whether it is right."""
    lines = wording.answer_lines(marked.verdicts, judged=False)
    found = {marked.verdicts[name].status for name in marked.unread}
    if not found:
        return card("✎ Answer read. It is marked at the end.", lines)
    status = Status.UNREADABLE if Status.UNREADABLE in found else Status.NOT_ATTEMPTED
    symbol = wording.SYMBOLS[status]
    colour = COLOURS[status]
    some = status is Status.NOT_ATTEMPTED and len(marked.unread) < len(marked.verdicts)
    headline = "Some answers are still blank." if some else wording.HEADLINES[status]
    return card(f"{symbol} {headline}", lines, colour)


def model_and_guide(written: Written, title: str = "A model answer") -> Fold:
    """A model answer with its marking guide, folded."""
    worth = "one point" if written.each == 1 else f"{written.each} points"
    guide = [f"Give yourself {worth} for each thing that your answer does:"]
    guide += [f"• {item}" for item in written.guide]
    return Fold(title, [written.model, "\n".join(guide)])


def model_answer(written: Written) -> Html:
    """The card that rs.solution shows for a written answer."""
    return card("Write your own answer first, then compare.", [model_and_guide(written)])
