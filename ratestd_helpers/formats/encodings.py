"""Finding the encoding of a file, and decoding it."""

import codecs
import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence

WESTERN = "cp1252"

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# What Excel writes in each language's settings.
_CODE_PAGES = [f"cp{n}" for n in (1252, 1250, 1251, 1253, 1254, 1257, 1255, 1256, 874)]
_CODE_PAGES += ["cp932", "gbk", "cp949", "cp950", "mac_roman", "cp850", "cp852", "cp866"]


def wide_encoding(data: bytes) -> str | None:
    """The file's kind of UTF-16 or UTF-32, or None if it is neither.

    It is told by the byte-order mark, or by the zero bytes of plain letters.
    """
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    for encoding, high, low in [("utf-16-le", 1, 0), ("utf-16-be", 0, 1)]:
        if head[high::2].count(0) > len(head) / 4 and not head[low::2].count(0):
            return encoding
    return None


def decode(data: bytes) -> tuple[str, str]:
    """The text without any byte-order mark, and its encoding.

    In text that is not wide, each byte that is not UTF-8 is read as Windows-1252.
    Damaged wide text raises UnicodeError.
    """
    if wide := wide_encoding(data):
        return data.decode(wide).lstrip("\ufeff"), wide
    try:
        return data.decode("utf-8").lstrip("\ufeff"), "utf-8"
    except UnicodeError:
        western = dict(enumerate(bytes(range(128, 256)).decode(WESTERN, "replace"), 0xDC80))
        return data.decode("utf-8", "surrogateescape").lstrip("\ufeff").translate(western), WESTERN


def line_in_another_script(data: bytes) -> int | None:
    """The first line that is neither UTF-8 nor Western, whose words have only a few accents."""
    text = data.decode("utf-8", "surrogateescape")
    run = re.search("[\udc80-\udcff]{4}", text)
    return text.count("\n", 0, run.start()) + 1 if run else None


def reversible_encoding(data: bytes, names: Collection[str]) -> tuple[str, bool]:
    """An encoding in which the file can be written back unchanged, and whether it is a guess.

    `names` are people who may be in the file, which tells its code page.
    """
    if wide := wide_encoding(data):
        return wide, False
    if _is_reversible(data, "utf-8"):
        return "utf-8", False
    possible = [each for each in _CODE_PAGES if _is_reversible(data, each)]
    if found := code_page_by_names(data, possible, names):
        return found, False
    if not re.search(rb"[\x80-\xff]{4}", data):
        return WESTERN, True
    from charset_normalizer import from_bytes

    likely = from_bytes(data, cp_isolation=possible).best()
    return (likely.encoding if likely and _is_reversible(data, likely.encoding) else WESTERN), True


def _is_reversible(data: bytes, encoding: str) -> bool:
    """Whether decoding and encoding again gives the same bytes."""
    try:
        return data.decode(encoding).encode(encoding) == data
    except UnicodeError:
        return False


def code_page_by_names(data: bytes, pages: Sequence[str], names: Iterable[str]) -> str | None:
    """The code page in which the most of the data's accented words are among these names."""
    known = {word for name in names for word in _words(name)}

    def hits(page: str) -> int:
        try:
            return sum(not word.isascii() for word in _words(data.decode(page)) & known)
        except UnicodeError:
            return 0

    best = max(pages, key=hits)
    return best if hits(best) else None


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]{2,}", unicodedata.normalize("NFKC", text).casefold()))


def utf8_safe(text: object, most: int | None = None) -> str:
    """The start of the text, with any character that UTF-8 cannot hold replaced."""
    return str(text)[:most].encode("utf-8", "replace").decode("utf-8")
