"""A unit's text without what is said only to someone who works through it on a screen."""

import re

# A paragraph or a list's item that holds one of these goes whole.
_WHOLE = re.compile(
    r"^Next: Unit|^\*Part \d+ of \d+|\b[Aa] check only shows|^The \*\*version\*\* is|\*\*Check\*\*"
)
_SENTENCE = re.compile(
    r"It takes about \d+ minutes|Was your prediction|Keep your prediction in mind"
    r"|You need no Python|Optional asides"
    r"|\b[Yy]ou (?:may|can) type\b|[Tt]ype a number|A box takes|The checks here|You may stop after"
    r"|Shift\+Enter|set-up cell|\b[Rr]un the (?:next )?cell|Using the library"
)
# A table stands in for a slider.
_REWORDED = {
    r"<!--.*?-->": "",
    r"(?<!!)\[([^]\n]+)\]\((?!https?:)[^)\n]*\)": r"\1",
    r", marked by you or your instructor": "",
    r"The checked questions": "The numbered questions",
    r": all programming is optional": "",
    r", and you can type [^.]*(?=\.)": "",
    r"Drag the slider to change|The sliders? changes?": "The table changes",
    r"(The table changes [^.]*, and leave)\b": r"\1s",
    r"The bars show(?=[^\n]*slider)": "The table shows",
    r"The slider adds": "It adds",
    r"^Change the ages": "The table changes the ages",
}
_BETWEEN_SENTENCES = re.compile(r"(?<=[.?!]) (?=[A-Z*])")


def worded(markdown: str) -> str:
    """The text for paper or for a quiz. It is empty if all of it was about the screen."""
    for pattern, words in _REWORDED.items():
        markdown = re.sub(pattern, words, markdown)
    lines = (_line(line) for line in markdown.split("\n"))
    kept = "\n".join(line for line in lines if line is not None)
    return re.sub(r"\n{3,}", "\n\n", kept).strip()


def _line(line: str) -> str | None:
    if not (_WHOLE.search(line) or _SENTENCE.search(line)):
        return line
    bullet = line[:2] if line.startswith(("- ", "* ")) else ""
    sentences = _BETWEEN_SENTENCES.split(line.removeprefix(bullet))
    kept = [each for each in sentences if not _SENTENCE.search(each)]
    return bullet + " ".join(kept) if kept and not _WHOLE.search(line) else None
