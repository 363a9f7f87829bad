"""Labels of sex and of time, in the spellings and languages of published tables."""

import re
from collections.abc import Collection

from .ages import is_bare, names_age, read_band
from .words import PLACE, folded, heading_words, is_total, is_unknown

SEX = "sex"
YEAR = "year"
AGE = "age"
_SEXES = {
    "male": r"m|males?|m[ae]n|boys|männlich|männer|hommes?|masculin[oe]?|hombres|homens|mannen"
    r"|maschi|män|mænd|menn|miehet|mężczyźni|muži|мужчины|男[性子]?|남[자성]?|karlar|varones|hombre|erkek"
    r"|mann|homem|maschio|uomini|mand|mies",
    "female": r"f|w|females?|wom[ae]n|girls|weiblich|frauen|femmes?|f[eé]m[ei]nin[oe]?|mujeres"
    r"|mulheres|vrouwen|femmine|kvinnor|kvinder|kvinner|naiset|kobiety|ženy|женщины|女[性子]?|여[자성]?|konur|mujer|kadın"
    r"|frau|vrouw|mulher|femmina|donne|kvinna|kvinde|kvinne|nainen",
}
_HEADINGS = {
    SEX: r"(\w+ )?(sex|gender|geschlecht|sexe|sexo|sesso|kön|køn|kjønn|geslacht|płeć|пол"
    r"|sukupuoli|kyn|pohlaví|cinsiyet|性別|性别|성별)( name)?",
    YEAR: r"(\w+ )?(year|yr|jahr|année|annee|año|ano|anno|år|jaar|rok|год)"
    r"( (of|at|de|del|do) \w+| id)?"
    r"|time( period)?|period[oe]?|período|période|ref date|tid|vuosi|ár|év|yıl|年次?|년도|연도",
}
_YEAR = r"(?:18|19|20)\d\d"
# How the months' names begin in the languages of western Europe.
_MONTH = (
    r"(?:jan|jän|ene|gen|f[eé][bv]|m[aä]r|maa|mrz|mrt|a[pvb]r|ma[yijg]|mei|ju[nl]|jui[nl]|giu|lug|aug"
    r"|ao[uû]|ago|se[pt]|o[ckut]t|nov|d[eé][czs]|dic)[^\W\d]{0,7}\.?"
)
_MM = r"(?:0?[1-9]|1[0-2])"
_DD = r"(?:0?[1-9]|[12]\d|3[01])(?:st|nd|rd|th|er|º|o)?"
_THEN = r"(?:[-/., ]{1,2}| de )"
_CLOCK = r"(?:[ t]\d\d?:\d\d.*)?"
# How the parts of a year are written, with how many of each make one.
_PARTS_OF_A_YEAR = {
    rf"({_YEAR}[- ]?)?[qk][1-4]([-/ ]{_YEAR})?": 4,
    rf"({_YEAR}[- ]?)?w(eek)? ?\d\d?": 52,
    rf"{_YEAR}[-/.m]?(0[1-9]|1[0-2])(-01)?|{_MM}[-/.]{_YEAR}|{_YEAR}[年년] ?{_MM}[月월]": 12,
    rf"({_YEAR}[- ]?)?{_MONTH}({_THEN}?\d{{2,4}})?": 12,
    rf"{_YEAR}([-/.]{_MM}[-/.]|m{_MM}d|[- ]?{_MONTH}[- ]?){_DD}\.?{_CLOCK}"
    rf"|{_YEAR}[年년] ?{_MM}[月월] ?{_DD}[日일]"
    rf"|{_DD}[-/.] ?{_DD}[-/.] ?{_YEAR}{_CLOCK}"
    rf"|({_DD}{_THEN}?{_MONTH}|{_MONTH} {_DD}){_THEN}?{_YEAR}{_CLOCK}": 365,
}
_A_DATE = re.compile(rf"(?:(?:as )?(?:at|on|of|am|au|al|per) )?(?:{'|'.join(_PARTS_OF_A_YEAR)})")
_PERIODS = {"quarter": 4, "month": 12, "week": 52, "day": 365}


def sex_of(label: object) -> str:
    """The sex that a label names: "male", "female" or "total", or "" if it names none."""
    text = folded(label)
    # Digits are a footnote's mark, but not in a code such as W06 or F20, nor in "Men 2020".
    if not re.search(r"^[a-z]\d|\d{4}", text):
        text = re.sub(r"(?<=\w)[\s\d*]+$", "", text)
    if text == "t" or is_total(text):
        return "total"
    return next((sex for sex, words in _SEXES.items() if re.fullmatch(words, text)), "")


def sex_in(text: str) -> str:
    """The one sex that a heading or a title such as "Male deaths" names, or "" if not just one."""
    words = re.sub(r"\bman (years?|days|hours)\b|\bof man\b", "", heading_words(text)).split()
    sexes = {sex_of(word) for word in words if len(word) > 1 and word.isalpha()} - {"", "total"}
    return sexes.pop() if len(sexes) == 1 else ""


def sexes_by_initial(labels: Collection[object]) -> dict[str, str]:
    """The sexes of a column in which H is for hommes or hombres, so that any M is for mujeres."""
    own = {folded(label) for label in labels if sex_of(label) != "total" and not is_unknown(label)}
    women = next((initial for initial in "fm" if own - {""} == {"h", initial}), "")
    return {"h": "male", women: "female"} if women else {}


def year_of(label: object) -> str:
    """The year or the run of years that a label names, without any flag or footnote mark."""
    found = re.fullmatch(
        rf"(?:x|y|yr|year )?({_YEAR}(?: ?[-–/] ?(?:{_YEAR}|\d\d))?)"
        r"(?:\.0| ?(?:[pe*]+|[\[(].*[\])]))?",
        folded(label),
    )
    return re.sub(" ?[-–] ?", "-", found[1]) if found else ""


def year_of_date(label: object) -> str:
    """The year of a day, week, month or quarter, such as 30.06.2031, 2031M06 or 1 July 2031."""
    text = folded(label)
    year = re.search(_YEAR, text)
    # Six digits are far more often a count or a code than a year and its month.
    return year[0] if year and not text.isdecimal() and _A_DATE.fullmatch(text) else ""


def is_time(label: object) -> bool:
    """Whether a label names a year, a run of years or a date."""
    return bool(year_of(label) or year_of_date(label))


def years_in(heading: object) -> int:
    """How many years a heading such as "Deaths 2019-21" covers; 0 if it names none."""
    found = re.search(rf"({_YEAR})(?: ?(?:-|–|_|to) ?({_YEAR}|\d\d(?!\d)))?", str(heading))
    if not found:
        return 0
    if not found[2]:
        return 1
    first = int(found[1])
    last = int(found[2])
    return (last - first if last > 99 else (last - first) % 100) + 1


def kind_of_heading(heading: object) -> str:
    """What a heading names: AGE, SEX or YEAR, or "" if it is none of them."""
    words = heading_words(heading)
    if names_age(heading):
        return AGE
    if re.search(r"\b(person|birth)\b", words):
        return ""
    return next((kind for kind, names in _HEADINGS.items() if re.fullmatch(names, words)), "")


def kind_of_labels(labels: Collection[object]) -> str:
    """What all of these labels are, totals apart. Bare numbers could be anything but years."""
    own = [label for label in labels if folded(label) and not is_total(label)]
    if not own:
        return ""
    if all(map(sex_of, own)):
        return SEX
    if all(map(year_of, own)):
        return YEAR
    bands = [label for label in own if read_band(label)]
    return AGE if len(bands) >= 0.75 * len(own) and not all(map(is_bare, bands)) else ""


def parts_in_a_year(heading: object, labels: Collection[object]) -> int:
    """How many of a column's periods make a year, such as 12 for months; 0 if it has none."""
    texts = [folded(label) for label in labels if not is_total(label)]
    years = [found[0] for text in texts if (found := re.search(_YEAR, text))]
    if len(set(years)) == len(texts):  # one label a year, such as 2019-20 or 2020-01-01
        return 0
    words = heading_words(heading)
    if PLACE.search(words) and "code" in words.split():  # W01 is then no week
        return 0
    for pattern, parts in _PARTS_OF_A_YEAR.items():
        if all(re.fullmatch(pattern, text) for text in texts):
            return parts
    return next((parts for word, parts in _PERIODS.items() if word in words.split()), 0)
