"""Labels of sex and of time, in the spellings and languages of published tables."""

import re
from collections.abc import Collection

from .ages import is_bare, names_age, read_band
from .words import folded, heading_words, is_total

SEX = "sex"
YEAR = "year"
AGE = "age"
_SEXES = {
    "male": r"m|males?|m[ae]n|boys|männlich|männer|hommes?|masculin[oe]?|hombres|homens|mannen"
    r"|maschi|män|mænd|menn|miehet|mężczyźni|muži|мужчины|男性?",
    "female": r"f|w|females?|wom[ae]n|girls|weiblich|frauen|femmes?|f[eé]m[ei]nin[oe]?|mujeres"
    r"|mulheres|vrouwen|femmine|kvinnor|kvinder|kvinner|naiset|kobiety|ženy|женщины|女性?",
}
_HEADINGS = {
    SEX: r"(\w+ )?(sex|gender|geschlecht|sexe|sexo|sesso|kön|køn|kjønn|geslacht|płeć|пол)( name)?",
    YEAR: r"(\w+ )?(year|yr|jahr|année|annee|año|ano|anno|år|jaar|rok|год)( of \w+| id)?"
    r"|time( period)?|period|ref date|tid",
}
_YEAR = r"(?:18|19|20)\d\d"
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_PARTS_OF_A_YEAR = {
    rf"({_YEAR}[- ]?)?q[1-4]( {_YEAR})?": 4,
    rf"({_YEAR}[- ]?)?w(eek)? ?\d\d?": 52,
    rf"{_YEAR}[-/m]?(0[1-9]|1[0-2])(-01)?|(0?[1-9]|1[0-2])[-/.]{_YEAR}": 12,
    rf"({_YEAR}[- ])?({_MONTH})[a-z]*([- ]\d{{2,4}})?": 12,
    rf"{_YEAR}-\d\d-\d\d": 365,
}
_PERIODS = {"quarter": 4, "month": 12, "week": 52, "day": 365}


def sex_of(label: object) -> str:
    """The sex that a label names: "male", "female" or "total", or "" if it names none."""
    text = re.sub(r"(?<=\w)[\s\d*]+$", "", folded(label))
    if text == "t" or is_total(text):
        return "total"
    return next((sex for sex, words in _SEXES.items() if re.fullmatch(words, text)), "")


def year_of(label: object) -> str:
    """The year or the run of years that a label names, without any flag or footnote mark."""
    found = re.fullmatch(
        rf"(?:x|y|yr|year )?({_YEAR}(?: ?[-–/] ?(?:{_YEAR}|\d\d))?)"
        r"(?:\.0| ?(?:[pe*]+|[\[(].*[\])]))?",
        folded(label),
    )
    return re.sub(" ?[-–] ?", "-", found[1]) if found else ""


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
    for pattern, parts in _PARTS_OF_A_YEAR.items():
        if all(re.fullmatch(pattern, text) for text in texts):
            return parts
    words = heading_words(heading).split()
    return next((parts for word, parts in _PERIODS.items() if word in words), 0)
