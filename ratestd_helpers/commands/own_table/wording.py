"""The command's messages in the page's words, which name controls in place of options."""

import re

_CONTROLS = {
    "against": "“Compare with”",
    "ages": "“Age bands” (under “More about this file”)",
    "age": "“Age” in the menu above its column",
    "at-risk": "“People” in the menu of its column or measure",
    "by": "“A rate for each”",
    "decimal": "“Decimal mark” (under “More about this file”)",
    "encoding": "“Encoding”",
    "events": "“Events” in the menu of its column or measure",
    "population": "“Add a file of people”",
    "rate-per": "“The file’s rates are per”",
    "rate": "“Rate” in the menu of its column or measure",
    "reference-population": "“Add a file of its people”",
    "reference": "“Standard”",
    "sheet": "“Sheet”",
    "standard": "“Standard”",
    "strata": "“Adjust also for” (under “More choices”)",
    "where": "“Values to keep”",
    "years": "“Years of events” (under “More about this file”)",
    "layout": "“Open a saved layout”",
    "save-layout": "“Save the layout”",
}
# A layout's own words, which its messages put in straight quotation marks.
_ENTRIES = {
    "age": "“Age”",
    "aside": "“Not used”",
    "at_risk": "“People”",
    "cases": "“Each row is one case”",
    "columns": "the columns’ menus",
    "drop": "“Values to keep”",
    "events": "“Events”",
    "figures": "“Mixed figures”",
    "header": "the rows’ menus",
    "is": "their kind",
    "keep": "“Values to keep”",
    "label": "“Group”",
    "labels": "“More about column”",
    "means": "“What labels mean”",
    "measure": "“Measure”",
    "measures": "“What each measure is”",
    "name": "name",
    "rate": "“Rate”",
    "times": "“Counted in”",
    "unit": "“Unit”",
    "years": "“Years of events”",
}
_PHRASES = {
    r" \((in Python\b|\w+= in Python|\w+=\")[^()]*\)": "",
    r" \(in Python, read it[^()]*\)": "",
    r"Choose one \(where= in Python\)": "Choose one with --where",
    r"in by \(--by\)": "in --by",
    r"(add|give) --nil -": "tick that under “What labels mean”.",
    r"\.\)": ")",
    r"Leave out --population": "Remove the file of people",
    r"give that as --(reference-)?population": r"open it with --\1population",
    r"Keep one with --where \"[^\"]*\", or name it with .*": "Say below what each one is.",
    r"Give their base, as in --rate-per 100000, or --rate-per 1 if they are": (
        "Give their base with --rate-per"
    ),
    r", or --rate-per 1 if they are": "",
    r"--decimal (\"[.,]\")": r"the mark \1",
    r"Say which the decimal mark is:": "Say which the decimal mark is, with --decimal:",
    r", as in --encoding cp1251": " with --encoding",
    r"correct their numbers in \"header\" and \"columns\", or save a new layout": (
        "correct the menus of the rows and columns, or choose “Forget my corrections”"
    ),
    r"In the layout, \"\w+\", (\"\w+\" has to be [^,]*), without quotation marks": r"\1",
    r"(would count twice\.) Remove one\.": (
        r"\1 Mark the column or row that tells them apart, or end the data earlier, with “Data "
        "end here” in a row’s menu."
    ),
    r"Give them the same labels, or rename one of the columns\.": (
        "Choose among them with --where, or make them alike with “Give another meaning to”."
    ),
    r"in a layout's \"means\"": "under “What labels mean”",
    r": use ci=\"f\"": "",
    r"(--[a-z-]+) (COLUMN|FILE)\b": r"\1",
    r"--where (\w+)=(\S*\w)": r"--where (\1 \2)",
}
# For a message that names its remedy only as an argument in Python.
_IN_PYTHON = re.compile(r" \((ages|years|where)= in Python\)")
_QUOTED = re.compile(r"((?<!\w)'[^'\n]*'(?!\w))")


def in_words(message: str) -> str:
    """The message, naming the page's controls. A label that it quotes is left as it is."""
    if "--" not in message:
        message = _IN_PYTHON.sub(r", with --\1", message)
    for phrase, words in _PHRASES.items():
        message = re.sub(phrase, words, message)
    pieces = _QUOTED.split(message)
    return "".join(piece if n % 2 else _with_controls(piece) for n, piece in enumerate(pieces))


def _with_controls(text: str) -> str:
    text = re.sub(r'"([a-z_]+)"', lambda found: _ENTRIES.get(found[1], found[0]), text)
    return re.sub(r"(?<![\w-])--([a-z-]+)", lambda found: _CONTROLS.get(found[1], found[0]), text)


def is_about_choices(message: str) -> bool:
    """Whether a refusal's first remedy is among the standard and the groups."""
    option = re.search(r"--([a-z-]+)", message)
    return bool(option and option[1] in ("against", "by", "reference", "standard", "strata"))
