"""People's names and logins, as platforms, zips and spreadsheets bend them."""

import re
import unicodedata

from ...data.words import folded

_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae"})
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_MOST_BYTES = 245  # a disk allows a name 255, and a record's has an ending
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def words(name: str) -> list[str]:
    """A name's words, without case, accents or punctuation."""
    letters = unicodedata.normalize("NFKD", folded(name).translate(_PLAIN_LETTERS))
    letters = re.sub("[\u0300-\u036f'’]", "", letters)
    # Outside Latin script a mark may be a vowel, so marks stay in their word.
    spaced = (c if unicodedata.category(c)[0] in "LMN" else " " for c in letters)
    return "".join(spaced).split()


def spellings(name: str) -> set[str]:
    """What is left of a name, in any order of given name and family name, with no spaces."""
    found = set()
    for parts in (words(name), words(folded(name).translate(_SPELLED_OUT))):
        found |= {"".join(parts[n:] + parts[:n]) for n in range(len(parts))}
    return found


def as_id(login: str) -> str:
    """A login as nbgrader's id, which is also a folder's name on any system."""
    login = unicodedata.normalize("NFC", login.strip())
    safe = re.sub(r"^[.+=@-]|\.$|[^\w.@+'=-]", "_", login)[:100]
    safe = safe.encode()[:_MOST_BYTES].decode(errors="ignore")
    return f"_{safe}" if _DEVICE.match(safe) else safe


def as_file_name(name: str) -> str:
    """The name, changed as little as any system's disk needs."""
    safe = re.sub(r'[\x00-\x1f\x7f<>:"/\\|?*\ud800-\udfff]', "_", name).strip().rstrip(".") or "_"
    while len(safe.encode()) > 150:
        safe = safe[1:]
    return f"_{safe}" if _DEVICE.match(safe) else safe
