"""Other countries' ways to write a number, put into the one way that the reader knows."""

import re
import unicodedata
from collections.abc import Callable

_CHARACTERS = str.maketrans(
    {"٫": ".", "⎖": ".", "،": ",", "٪": "%", "؉": "‰", "‱": " per 10000", "؊": " per 10000"}
    | dict.fromkeys("٬ʼʹ′`‘", "'")
    | dict.fromkeys("‒‑‐–—―˗⁃➖−", "-")
    | dict.fromkeys("≒≅≓∼〜", "≈")
    | dict.fromkeys("・‧•⸱⋅∙", "·")
    | {"∶": ":", "¢": " cents", "↓": " down ", "▼": " down ", "▽": " down ", "↑": " up "}
)
_SCALES = {
    "hundred": r"hundert|ciento|cien|cem|honderd",
    "thousand": r"tausend|tsd|mille|mila|duizend|tusen|tys|ribu|nghìn|тыс\w*|ألف|هزار|हज़ार|हजार",
    "lakh": r"lakhs|lacs?|लाख|লাখ",
    "crore": r"crores|करोड़|কোটি",
    "million": r"millions|millionen|mio|mill[oó]n|millones|milh[aã]o|milhões|milion[ei]?|miljoen"
    r"|milyon|mln|млн|مليون|میلیون",
}
_POWERS = {"十": 1, "百": 2, "千": 3, "천": 3, "万": 4, "萬": 4, "만": 4, "億": 8, "亿": 8, "억": 8}
_POWERS |= {"thousand": 3, "lakh": 5, "million": 6, "crore": 7}
_EASTERN = "十百千천万萬만億亿억"
_NUMBER = r"-? ?\d(?:[\d.,'·]| (?=\d{3}\b))*(?<![.,])"
_PER = r"pour|por(?: cada)?|pro|pr?|je|auf|sur|par|(?:de )?cada|ogni|su|op|na|на|لكل|در|प्रति|trên"
_BASE = r"(?:10+\b|1[ .,']00|100 ?k|10 ?\^|(?:1 )?(?:hundred|thousand|lakh|crore|million))"


def _word(pattern: str) -> str:
    """Any of these words. A digit may touch them, which \\b would not allow."""
    return rf"(?<![^\W\d])(?:{pattern})(?![^\W\d])"


def _compound(found: re.Match[str]) -> str:
    """The digits of 48万1867, 4万8千 or 4 lakh 81 thousand 867."""
    values: list[float] = []
    for number, scale in re.findall(rf"(\d+(?:\.\d+)?)? ?({'|'.join(_POWERS)}|$)", found[0]):
        size = 10 ** _POWERS.get(scale, 0)
        count = float(number or 0)
        while values and values[-1] < size:
            count += values.pop()
        if number or scale:
            values.append((count if count or number else 1) * size)
    return f" {sum(values):.12g} "


_RULES: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"(?<=\d)。(?=\d)", "."),
    (r"。|\bi\. ?e\b\.?,?|(?<=fois) plus\b", " "),
    (
        r"^ー(?=\d)|^(?:マイナス|负|負|마이너스)|"
        + _word("negative|moins(?= \\d)|menos(?= \\d)|минус"),
        "-",
    ),
    (r"(?<=\d)(?:[,.:/]-{1,2}|/=)(?! ?[\d(.])", ""),  # a whole price, as in 9,-
    (r"(?<=\d)'(?=\d{1,2}(?!\d))|(?<=\b0)'(?=\d)", "."),  # Spain's 7'77
    (r"(?<=\d)、(?=\d{3})", ","),
    (
        r"\(?(?:(?:rounded|correct) )?(?:to )?(?<![\d.,])\d ?"
        r"(?:d\.? ?p|s\.? ?f|decimals?(?: places?)?"
        r"|sig\w*\.? (?:fig|dig)\w*)\b\.?\)?",
        " ",
    ),
    (r"\b(?:lower|upper) (?=limit|bound)|\bp\. ?a\b\.?|\b(?:rounded|round) (?:up|down)\b", " "),
    (
        _word(r"(?:pour|per) cent mille|pcm|por cien mil|(?:pro|je) hunderttausend") + "|%000",
        " per 100000",
    ),
    (
        _word(r"(?:per|pro|pour|por|par) ?mill?e?|промилле|o/oo") + r"|%[o0]\b| 0/00\b|パーミル",
        "‰",
    ),
    (
        _word(r"pour ?cent|por ?ci?ento|per ?cento|pro[zcs]ent\w*|pct|persen|процент\w*|درصد"),
        "%",
    ),
    (r"パーセント|퍼센트|प्रतिशत|في المئة|بالمئة", "%"),
    (r"^(?:百分之|yüzde)", "%"),
    (r"^(?:千分之|binde)", "‰"),
    (r"^(?:十万分之|yüz binde) ?(.+)", r"\1 per 100000"),
    (rf"^([^\d%‰]*)([%‰]) ?({_NUMBER})", r"\1\3\2"),
    *((_word(words), f" {scale} ") for scale, words in _SCALES.items()),
    (rf"({_word('per|' + _PER)} ?(?:10+ ?)?)mil\b", r"\1 thousand"),
    (rf"(?<=\d),(?=\d{{3}}[{_EASTERN}])|(?<=[{_EASTERN}]\d),(?=\d{{3}})", ""),
    (
        rf"(?<![\d.,])(?:(?:\d+(?:\.\d+)?)? ?[{_EASTERN}])+(?:\d+(?:\.\d+)?)?",
        _compound,
    ),
    (
        r"(?<![\d.,])\d+ ?(?:crore|million|lakh|thousand)(?: \d+ ?(?:lakh|thousand))*"
        r" \d+(?: ?(?:lakh|thousand))?",
        _compound,
    ),
    (
        rf"^(?:人口)?每? ?(10+) ?[人명]? ?(?:あたり|当た?り|対|당|中) ?({_NUMBER})",
        r"\2 per \1 ",
    ),
    (rf"^每 ?(10+) ?人 ?({_NUMBER})", r"\2 per \1 "),
    (r"(?:人口|每) ?(?=10+\b)", " per "),
    (rf"{_word(_PER)}\.? *(?={_BASE})|\b(?:for|in|per) (?:every|each) (?={_BASE})", " per "),
    (r"\bper +10 ?\^ ?(\d)\b", lambda found: f"per {10 ** int(found[1])}"),
    (r"(?<=per )(10{0,2})\.000\b(?![.,]\d)", r"\g<1>000"),
    (r"^per ([\d,. ]*\d)[^\d:]*: ?(.+)", r"\2 per \1"),
    (r"(?<=\d) (?:to|zu) 1$", ""),  # a ratio, as in 1.03 to 1
    (
        r"-?fold\b|-?fach\b|[倍배]|" + _word("fois|veces|vezes|volte|mal|keer|kali|kat|раза?"),
        " times ",
    ),
]
_REWRITTEN = [(re.compile(pattern), new) for pattern, new in _RULES]


def respelled(text: str) -> str:
    """Lower-case text with ASCII digits, in English notation."""
    text = "".join(
        " " if unicodedata.category(each) == "Sc" else each for each in text.translate(_CHARACTERS)
    )
    for pattern, new in _REWRITTEN:
        text = pattern.sub(new, " ".join(text.split()))
    return text


def spellings(text: str) -> list[str]:
    """What the text may stand for where countries differ, with the likeliest first."""
    found = [text]
    raised = re.sub(r"(?<=\d)[·・･‧•⸱⋅∙](?=\d)", ".", text)
    if raised != text:  # a decimal point in The Lancet, and a times sign in Germany
        found.insert(len(found) if re.search(r"\d[.,]\d", text) else 0, raised)
    if re.fullmatch(r"\D*[۰-۹]+/[۰-۹]+\D*", text):
        found.append(text.replace("/", "."))
    if re.fullmatch(r"\D*[1-9]\d{0,3}(,\d{4})+\D*", text):  # grouped by ten thousands
        found.append(text.replace(",", ""))
    if pasted := re.fullmatch(r"([\d.,]+ ?[x×*·] ?10)([-−–][1-9])", text):  # a pasted 10⁻³
        found.append(f"{pasted[1]}^{pasted[2]}")
    if inside := re.fullmatch(r"\s*[$€£]?[(（]([$€£]?[\d.,' ]+%?)[)）](\D*|\s*per .*)", text):
        found.append(f"-{inside[1]}{inside[2]}")  # an accountant's negative
    if re.match("[▲△]", text):  # a fall in Japan, and a rise elsewhere
        found = [f"-{text[1:]}", text[1:]]
    return found
