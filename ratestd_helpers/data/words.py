"""The words with which tables mark a total, an unknown class or a withheld figure."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable

import pandas as pd

_TOTAL = re.compile(
    r"((grand|sub)[ -]?)?totals?(,? (population|deaths|cases|persons|(all|both|for) .*|\(.*))?"
    r"|.* totals?|sum|overall|persons|both( sexes| genders)?"
    r"|all( (ages?|age groups|age bands|sexes|genders|persons|people|races?|causes?|sites|years"
    r"|regions|areas|states|counties|groups|origins)\b.*)?|(ins)?gesamt|totale?|totaal|i alt"
    r"|totalt|samtliga|yhteensä|ogółem|celkem|всего|zusammen|ensemble|tous âges|todas las edades"
    r"|ambos (os |los )?sexos|(males?|men) and (females?|women)|totales|todos"
    r"|todas( as idades)?|alls|összesen|toplam|jumlah|spolu|razem|итого|σύνολο|総数"
    r"|([a-z]?\d[\w.–-]*:? (- )?|deaths,? (from )?)?(all causes|toutes (les )?causes|tutte le cause"
    r"|todas (las |as )?causas|alle todesursachen)( of death)?( \(.*)?"
    r"|[総合]?計|[总合]计|합?계|전체"
)
_UNKNOWN = re.compile(
    r"(age )?(not (stated|known|given|reported|specified|available)|unknown|unspecified|missing)"
    r"( age)?|ns|(y_)?unk|n/?a|nan|null|999|(alter )?unbekannt|ohne angabe|onbekend"
    r"|(âge )?inconnu|non (déclaré|précisé|indicat[ao])|ignot[ao]|no consta"
    r"|(edad |idade )?(desconocid[ao]|ignorad[ao]|ign|(no|não) (especific|declar|inform)ad[ao])"
    r"|sin (especificar|dato|información)|okänd|ukjent|uoplyst|uppgift saknas|tuntematon"
    r"|nieznany|nezjištěno|ismeretlen|bilinmeyen|неизвестно|не указан"
    r"|(年齢)?不[詳详]|(연령 ?)?미상"
)
# Words in a heading that mark a column of places, of kinds of people or times, or of causes.
PLACE = re.compile(
    r"\b(region|county|state|area|town|city|country|district|province|population|geo)\b|^group$"
)
PERSON_OR_TIME = re.compile(r"\b(sex|gender|years?|period|race|ethnicity|origin)\b")
CAUSE = re.compile(r"\b(causes?|icd\w*|diagnos[ie]s|diseases?|intent|mechanism|cancer)\b")
_NOTE = re.compile(r" ?[\[(](foot)?notes? [^\])]{1,12}[\])]", re.I)
_FOOTNOTE = re.compile(rf"{_NOTE.pattern}|\[\w\d?\]|\(\d\)|[¹²³⁰-⁹]", re.I)
_LAST_MARK = re.compile(r"(?<=[^\W\d]{3}) ?(\[\w\d?\]|\(\d\)|[*†‡¹²³⁰-⁹]+)$")

_WITHHELD = re.compile(
    r"|[-–—.…:*x?^~]+|: [a-z@]{1,3}|na|n/a|n\.a\.|nan|null|none|missing|unknown|suppressed"
    r"|unreliable|not (applicable|available|reported|stated)|[<≤]=? ?\d+|\[[a-z]\]|#[a-z/0!?]+"
)


def folded(label: object) -> str:
    """A label as it is compared: letter case, spacing and 1 against 1.0 do not count."""
    if label is None or label is pd.NA or label is pd.NaT or label != label:
        return ""
    if isinstance(label, float) and label.is_integer():
        label = int(label)
    return " ".join(unicodedata.normalize("NFKC", str(label)).casefold().split())


def bare(name: object) -> str:
    """A name's letters and digits alone, so that "US 2000" is "us2000"."""
    return "".join(filter(str.isalnum, folded(name)))


def heading_words(heading: object) -> str:
    """Reduce "Person-Years" and "personYears" alike to "person years"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]{2})", " ", _FOOTNOTE.sub(" ", str(heading)))
    return " ".join(re.findall(r"[^\W_]+|%", folded(spaced)))


def without_footnotes(labels: list[str]) -> list[str]:
    """A column's labels without their footnote marks.

    A mark that alone tells two labels apart, as in "Zone (1)" and "Zone (2)", is part of the name.
    """
    if not re.search(r"[\[(*†‡¹²³⁰-⁹]", "".join(labels)):
        return labels
    plain = [_NOTE.sub("", label).strip() or label for label in labels]
    unmarked = {label: _LAST_MARK.sub("", label) for label in plain}
    uses = Counter(unmarked.values())
    return [unmarked[label] if uses[unmarked[label]] == 1 else label for label in plain]


def is_total(label: object) -> bool:
    return bool(_TOTAL.fullmatch(folded(label).strip(":*() ")))


def total_test(heading: object) -> Callable[[object], bool]:
    """`is_total` for one column. Eurostat writes both sexes as T."""
    of_sex = heading_words(heading) in ("sex", "gender")
    return lambda label: is_total(label) or (of_sex and folded(label) == "t")


def is_unknown(label: object) -> bool:
    return bool(_UNKNOWN.fullmatch(folded(label)))


def is_withheld(cell: object) -> bool:
    """Whether a cell says that there is no figure, as a blank or "Suppressed" does."""
    return bool(_WITHHELD.fullmatch(folded(cell)))
