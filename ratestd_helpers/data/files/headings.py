"""What a heading says that its column holds."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from ...errors import NeedsOptions, RatestdError, listed, suggest
from ..ages import names_age
from ..sex_and_time import kind_of_heading
from ..words import folded, heading_words
from .source import Record

FIGURES = ("events", "at_risk", "rate")

Named = Mapping[str, str]  # the headings that the user gave for some roles

_PEOPLE = (
    r"\b(at ?risk|populations?|popn?|person ?(years?|time|yrs)|py|pyrs?|pyears"
    r"|\w*bev(ö|oe)lkerung|einwohner|folkmängd|befolkning|bevolking|popolazione|población|população|ludność"
    r"|население)\b"
)
# For each role, the headings that suggest it, the most reliable first.
_SIGNS = {
    "events": [
        "^events$",
        r"\b(deaths?|cases?|events?|observed|décès|sterbef(ä|ae)lle|gestorbene|defunciones|döda|døde"
        r"|(todes)?f(ä|ae)lle|overledenen|morti|decessi|óbitos|zgony|casos|умерло|умершие)\b",
        r"\b(counts?|died|dead|numerator|admissions|diagnoses|registrations|obs)\b",
        "^(n|d|number|freq|frequency)$",
    ],
    "at_risk": [
        "^at risk$",
        _PEOPLE,
        r"\b(denominator|exposure|residents|inhabitants|persons|people|births)\b",
    ],
    "rate": ["^rate$", r"\brates?\b", r"\bper \d"],
}
_DERIVED = re.compile(
    r"\b(lower|upper|interval|ci|error|se|percent|percentage|share|code|adjusted|standardi[sz]ed"
    r"|expected|cause|causes|id|flag|note|notes)\b|%"
)
_NOT_A_COUNT = re.compile(
    r"\b(rates?|per|standard|std|group|name|type|place|density|growth|change|date)\b"
    r"|^(calendar )?(year|month|week|day|age|año|ano|année|anno) (of|at|in|de|del|do|du|di)\b"
    r"|\byear of\b|(?<!person)(?<!mid)(?<!risk)(^| )(year|month|week|quarter|period)$"
)
_NO_WEIGHT = re.compile(r"\b(year|id|code|order|index|no)\b|^column \d+$")
_BASE = re.compile(r"\b(per|pour|je|pro) ?(\d|cent|hundred|thousand|mill)|\b10+( ?000|k)|%")
_UNITS = {
    r"hundreds? (of )?thousands?|100 ?000s?": 100_000,
    r"tens? (of )?thousands?|10 ?000s?": 10_000,
    r"millions?|millionen|mio|1 ?000 ?000s?": 1_000_000,
    r"thousands?|tausend|milliers|miles|1 ?000s?|000s?|ths": 1000,
}
PLAIN = {"age": "ages", "events": "events", "at_risk": "numbers at risk", "rate": "rates"}


def flag(role: str) -> str:
    """How a user names a role's column, in a command and in Python."""
    return f"--{role.replace('_', '-')} COLUMN ({role}= in Python)"


def states_base(heading: str) -> bool:
    """Whether a heading of rates says that they are not per person."""
    return "‰" in heading or bool(_BASE.search(heading_words(heading)))


def unit(said: str) -> int:
    """What a column of counts is to be multiplied by, as in "Population (thousands)"."""
    words = re.sub(
        r"\b(per|pour|je|pro) (\d+ ?|hundred |thousand|million)+", "", heading_words(said)
    )
    return next((size for sign, size in _UNITS.items() if re.search(rf"\bx?({sign})\b", words)), 1)


def names_a_unit(heading: object) -> bool:
    return bool(re.search(r"\b(units?|uom|scalar|multiplier)\b", heading_words(heading)))


def is_derived(heading: object) -> bool:
    """Whether a heading names no raw figure, but a limit, a share, a code or a note."""
    return bool(_DERIVED.search(heading_words(heading)))


def locate(wanted: str, headings: Sequence[str], numbers: Mapping[str, str]) -> str | None:
    """The heading that the user means: in any letter case, by its number, or by its kind."""
    for same in (str, folded, heading_words):
        if found := [heading for heading in headings if same(heading) == same(wanted)]:
            return found[0]
    if numbers.get(wanted.strip()) in headings:
        return numbers[wanted.strip()]
    kind = kind_of_heading(wanted) if folded(wanted) in ("sex", "gender", "year", "age") else ""
    found = [heading for heading in headings if kind and kind_of_heading(heading) == kind]
    return found[0] if len(found) == 1 or (found and kind == "age") else None


def spellings(wanted: Sequence[str], headings: Sequence[str]) -> dict[str, str]:
    """The user's spelling of each heading that one of the `wanted` names means."""
    return {heading: name for name in wanted if (heading := locate(name, headings, {}))}


def no_column(wanted: str, headings: Sequence[str], name: str) -> RatestdError:
    distinct = dict.fromkeys(headings)  # both files of a pair may call their figures "value"
    return RatestdError(f"{name} has no column {wanted!r}. {suggest(wanted, distinct)}")


def sureness(role: str, heading: str, named: Named) -> int:
    """How surely a heading names a role: 0 if it does not, and more the better it does."""
    own = {each: heading_words(typed) for each, typed in named.items() if not typed.isdecimal()}
    if role in own:
        return int(heading_words(heading) == own[role])
    return 0 if own and heading_words(heading) in own.values() else _by_its_words(role, heading)


@lru_cache(maxsize=4096)
def _by_its_words(role: str, heading: str) -> int:
    """How surely a heading's words name a role, on the scale of `sureness`."""
    words = heading_words(heading)
    if role == "age":
        if not names_age(heading) or re.search(r"\b(rates?|adjusted|mean|median)\b", words):
            return 0
        if words == "age":
            return 3
        return 1 if re.search(r"\b(code|id)\b", words) else 2
    if _DERIVED.search(re.sub("all cause|(?<=rate) %", "", words)):
        return 0
    if role != "rate" and _NOT_A_COUNT.search(words):
        return 0
    if role == "events" and re.search(_PEOPLE, words):  # "population count"
        return 0
    signs = _SIGNS[role]
    return next((len(signs) - n for n, sign in enumerate(signs) if re.search(sign, words)), 0)


def role_of(heading: object, named: Named = {}) -> str:  # noqa: B006
    """The figure that a heading suggests, if any."""
    return next((r for r in ("rate", "at_risk", "events") if sureness(r, str(heading), named)), "")


def as_weights(heading: str) -> int:
    """How well a heading suits the counts of a standard."""
    words = heading_words(heading)
    if re.search(r"\b(standard|std|weights?|esp|esp\d+|segi|who|wsp)\b", words):
        return 0 if re.search(r"\b(error|id|code)\b", words) else 9
    if role_of(heading) in ("events", "rate") and not re.fullmatch("n|number|counts?", words):
        return 0
    merit = 2 + sureness("at_risk", heading, {})
    return merit - 1 if _NO_WEIGHT.search(words) else merit


def roles_in(record: Record, named: Named) -> int:
    """How many roles a row's cells could head, each in a cell of its own."""
    texts = [cell for cell in record[:200] if isinstance(cell, str) and 0 < len(cell) < 100]
    texts = [text for text in texts if not text.isdecimal()]
    pairs = [(role, text) for role in PLAIN for text in texts if sureness(role, text, named)]
    return min(len({role for role, _ in pairs}), len({text for _, text in pairs}))


def assign(
    numeric: Sequence[str], known: Named, wanted: Sequence[str], name: str
) -> dict[str, str]:
    """Add to the `known` roles those `wanted`, from among the columns that hold numbers."""
    roles = dict(known)
    for role in (role for role in wanted if role not in roles):
        free = [heading for heading in numeric if heading not in roles.values()]
        merits = {heading: sureness(role, heading, {}) for heading in free}
        highest = max(merits.values(), default=0)
        best = [heading for heading, merit in merits.items() if merit > 0 and merit == highest]
        counted = role == "rate" and {"events", "at_risk"} <= set(roles)
        if not best or (counted and folded(best[0]) != "rate"):
            continue
        if len(best) > 1:
            raise several(role, best, name)
        roles[role] = best[0]
    return roles


def several(role: str, best: Sequence[str], name: str) -> RatestdError:
    """The refusal of a table in which several columns suit one role equally well."""
    return NeedsOptions(
        f"In {name}, the {PLAIN[role]} could be in {listed(map(repr, best), last='or')}. Choose "
        f"one with {flag(role)}. If these are different groups, give each its own rows.",
        **{role: best[0]},
    )
