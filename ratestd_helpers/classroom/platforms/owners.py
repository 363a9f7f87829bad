"""Which student each file belongs to. Between two students it never guesses.

Canvas's files are matched by the gradebook's ID, Moodle's by participant number and name,
Blackboard's by username, and Brightspace's by name. In a plain folder, a login, number or name in
the path will do.
"""

import os
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePosixPath

from ...data.words import folded
from ...errors import listed
from . import BLACKBOARD, BRIGHTSPACE, CANVAS, MOODLE, PLAIN
from .names import as_id, spellings, words
from .roster import ANONYMOUS, Person, Roster, whole_number
from .uploads import Upload

UNLISTED = "unlisted"  # the number of a student who is known only from a file's name
_FILLER = {"lab", "hw", "unit", "final", "copy", "submission", "assignment", "notebook", "ipynb"}


class Unplaced(Exception):
    """A file is nobody's for certain. The message says why."""


def same_person(person: Person, platform: str, enrolled: Iterable[Person]) -> str:
    """The id that the gradebook already has for someone in a roster, or else their own."""
    tests = [
        lambda other: other.id.casefold() == person.id.casefold(),
        lambda other: platform == CANVAS and other.number == person.number,
        lambda other: person.email and other.email.casefold() == person.email.casefold(),
        lambda other: _is_login_and_address(person, other),
        # An id that was made from a file's name, before there was a roster.
        lambda other: other.number == UNLISTED and spellings(other.name) & spellings(person.name),
    ]
    for test in tests:
        if len(found := [other.id for other in enrolled if test(other)]) == 1:
            return found[0]
    return person.id


def _is_login_and_address(one: Person, other: Person) -> bool:
    """Whether they are kim and kim@example.edu, under one name. Moodle knows only the address."""
    login, address = sorted((one.id.casefold(), other.id.casefold()), key=len)
    if not address.startswith(f"{login}@") or (one.email and other.email):
        return False
    return bool(one.name and spellings(one.name) & spellings(other.name))


@dataclass
class Owners:
    """Finds the students whose work each upload of one download is."""

    platform: str
    roster: Roster
    closed: bool  # whether everyone must be on the roster
    assigned: Mapping[str, str]  # by the instructor: a platform's number or a file's name, to ids
    groups: Mapping[str, str]  # each student's
    titles: Collection[str]  # of the assignment and its notebooks
    uploads: Sequence[Upload]

    def __post_init__(self) -> None:
        self._by: dict[tuple[str, str], dict[str, Person]] = defaultdict(dict)
        for person in self.roster.people:
            self._enrol(person)
        self._numbers: dict[str, set[str]] = defaultdict(set)  # in the download, by name
        for upload in self.uploads:
            self._numbers[" ".join(sorted(words(upload.name)))].add(upload.number)
        self._filler = _FILLER | {word for title in self.titles for word in words(title)}
        paths = [upload.name for upload in self.uploads]
        self._shared = os.path.commonprefix(paths).count("/")  # folders that hold every file
        self._members: dict[str, list[Person]] = defaultdict(list)
        for person in {person.id: person for person in self.roster.people}.values():
            if group := "".join(words(self.groups.get(person.id, ""))):
                self._members[group].append(person)
        self._under_other_names: list[str] = []

    @cached_property
    def is_another_worksheet(self) -> bool:
        """Whether the roster is Moodle's worksheet for another assignment.

        Moodle numbers the participants afresh for each.
        """
        return self.platform == self.roster.platform == MOODLE and not any(
            self._group(upload) or self._numbered(upload) for upload in self.uploads
        )

    def remarks(self) -> Iterator[str]:
        """What the instructor should know of how the files were matched."""
        if self.uploads and self.is_another_worksheet:
            yield (
                "The worksheet's numbers fit none of these files, so its times and extensions were "
                "not used. Download this assignment's own worksheet."
            )
        if self._under_other_names:
            yield (
                f"The files of {listed(dict.fromkeys(self._under_other_names))} bear other names "
                "than theirs. If those are groups, give Canvas's export of the groups as --groups."
            )

    def _enrol(self, person: Person) -> None:
        """Index a person by each login, number and spelling of their name."""
        logins = {person.id, person.email, person.email.partition("@")[0]}
        logins.add(person.id.partition("@")[0])
        keys = [("login", as_id(login).casefold()) for login in logins if login]
        keys += [("id", person.id.casefold()), ("number", person.number)]
        # Brightspace's gradebook may have no names, and jane.doe2 is a Jane Doe too.
        name = person.name or re.sub(r"\d|@.*", "", person.id)
        for key in [*keys, *(("name", spelling) for spelling in spellings(name))]:
            if key[1]:
                self._by[key][person.id] = person

    def _with(self, kind: str, *values: str) -> list[Person]:
        found = {p.id: p for value in values for p in self._by.get((kind, value), {}).values()}
        return list(found.values())

    def _with_login(self, login: str) -> list[Person]:
        key = as_id(whole_number(login)).casefold()
        return self._with("id", key) or self._with("login", key)

    def _with_name(self, name: str) -> list[Person]:
        found = self._with("name", "".join(words(name)))
        exact = [p for p in found if sorted(_as_written(p.name)) == sorted(_as_written(name))]
        return exact if exact and not name.isascii() else found  # José is not Jose

    def of(self, upload: Upload, may_add: bool) -> list[Person]:
        """The student whose upload this is, or several for a group's work.

        With `may_add`, someone who is on no roster may become a student.
        """
        for sign in (upload.entry.path, upload.entry.path.rpartition("/")[2], upload.number):
            if sign in self.assigned:
                return [self._assigned_to(login) for login in self.assigned[sign].split(",")]
        return self._group(upload) or [self._anonymous(upload) or self._one(upload, may_add)]

    def listed_as(self, person: Person) -> Person:
        """The student whom a platform's report names with these details."""
        for sign in (person.id, person.email, person.name):
            if sign in self.assigned:
                return self._assigned_to(self.assigned[sign].split(",")[0])
        logins = filter(None, [person.id, person.email])
        found = next(filter(None, map(self._with_login, logins)), [])
        alike = self._with_login(person.email.partition("@")[0]) or self._with_name(person.name)
        # Someone with another address is someone else, whatever their name.
        found = found or [other for other in alike if not (other.email and person.email)]
        remedy = f'Collect again with --assign "{person.id}=LOGIN".'
        if len(found) > 1:
            raise Unplaced(f"It could be from {listed((p.id for p in found), last='or')}. {remedy}")
        if found:
            found[0].email = found[0].email or person.email
            return found[0]
        if self.closed:
            raise Unplaced(
                f"They are not on the roster. {remedy} Do nothing if they are not in the class."
            )
        return self._new(replace(person, number=UNLISTED))

    def _assigned_to(self, login: str) -> Person:
        found = self._with_login(login)
        return found[0] if found else self._new(Person(as_id(login), number=UNLISTED))

    def _group(self, upload: Upload) -> list[Person]:
        """The members of the group whose upload this is, if it is a group's.

        A group's upload bears the group's name. Only on Canvas is its number a student's.
        """
        names = [upload.name, upload.name.partition(" - ")[0]]
        if self.platform == PLAIN:
            names = [
                self._without_filler(part) for part in upload.name.removesuffix(".ipynb").split("/")
            ]
            names += [PurePosixPath(upload.name).stem, *upload.name.split("/")]
        groups = ("".join(words(name)) for name in names)
        members = next((self._members[group] for group in groups if group in self._members), [])
        numbered = self._with("number", upload.number) if self.platform == CANVAS else []
        return [] if numbered and numbered[0] not in members else members

    def _anonymous(self, upload: Upload) -> Person | None:
        """A stand-in for the student, if the platform hides the name on this upload."""
        is_hidden = upload.is_anonymous or (
            self.platform == MOODLE and set(words(upload.name)) - {upload.number} == {"participant"}
        )
        if not is_hidden or self._numbered(upload):
            return None
        own = ANONYMOUS + upload.number
        known = [person for person in self._with("id", own.casefold()) if person.id == own]
        return known[0] if known else self._new(Person(own))

    def _numbered(self, upload: Upload) -> list[Person]:
        """Those who have the upload's number.

        On Moodle the name must fit too, since a group's number may be some student's.
        """
        found = [p for p in self._with("number", upload.number) if self._is_numbered(p, upload)]
        return [p for p in found if self.platform == CANVAS or may_be_called(p, upload.name)]

    def _one(self, upload: Upload, may_add: bool) -> Person:
        """The one student whose upload this is. Any doubt raises `Unplaced`."""
        found, who = self._candidates(upload)
        key = upload.number or upload.entry.path
        remedy = f'Collect again with --assign "{key}=LOGIN".'
        if len(found) > 1:
            raise Unplaced(f"It could be from {listed((p.id for p in found), last='or')}. {remedy}")
        namesakes = len(self._numbers[" ".join(sorted(words(upload.name)))]) > 1
        numbered = self._is_numbered(found[0], upload) if found else self.platform == CANVAS
        if namesakes and not numbered:
            raise Unplaced(f"Two students in the download are called {who}. {remedy}")
        if found:
            letters = "".join(words(upload.name))
            own = words(found[0].name)
            has_another_name = own and letters and not any(word in letters for word in own)
            if self.platform == CANVAS and has_another_name:
                self._under_other_names.append(found[0].id)
            return found[0]
        if self.closed or not who or not may_add:
            nobody = f"{who} is not on the roster." if who and may_add else "It names no student."
            raise Unplaced(f"{nobody} {remedy} If it is from nobody in the class, do nothing.")
        if self.platform == CANVAS:
            return self._new(Person(as_id(f"{upload.name}-{upload.number}"), number=upload.number))
        login = who if self.platform == BLACKBOARD else "-".join(folded(who).split())
        return self._new(Person(as_id(login), who if " " in who else "", number=UNLISTED))

    def _new(self, person: Person) -> Person:
        self.roster.people.append(person)
        self._enrol(person)
        return person

    def _is_numbered(self, person: Person, upload: Upload) -> bool:
        """Whether the upload bears this person's number, where numbers can be trusted.

        Canvas's numbers last. Moodle's hold for one worksheet, and Brightspace's for none.
        """
        trusted = self.platform == CANVAS or self.platform == self.roster.platform == MOODLE
        return trusted and person.number == upload.number

    def _candidates(self, upload: Upload) -> tuple[list[Person], str]:
        """Everyone whose upload this could be, and how the upload names its student."""
        if self.platform == PLAIN:
            return self._in_path(upload.name)
        if self.platform == BLACKBOARD:
            return self._with_login(upload.name), upload.name
        named = self._with_name(upload.name)
        numbered = self._numbered(upload)
        if self.platform == BRIGHTSPACE:
            return named, upload.name
        who = f"{upload.name} (number {upload.number})"
        if self.platform == CANVAS and (self.roster.platform == CANVAS or not self.closed):
            return numbered, who
        if numbered and (not named or numbered[0] in named):
            return numbered, who
        return named, who if self.closed else upload.name

    def _in_path(self, path: str) -> tuple[list[Person], str]:
        """Those whom a plain file's path names, and the part of the path that does."""
        *folders, file = path.split("/")
        labels = [*folders, PurePosixPath(file).stem]
        # A folder that holds everything may be the class's, so it is asked last.
        labels = labels[self._shared :] + labels[: self._shared][::-1]
        cleaned = [self._without_filler(label) for label in labels]
        for label, short in zip(labels, cleaned, strict=True):
            for each in (label, short):
                found = self._with_login(each) or self._with("number", whole_number(each))
                found = found or self._with_name(each)
                if found:
                    return found, each
            if short and not self.closed:
                break
        return [], next(filter(None, cleaned), "")

    def _without_filler(self, label: str) -> str:
        """A label without the assignment's words, as jdoe from jdoe_02-direct-rate (1)."""
        parts = re.split(r"([\s_-]+)", re.sub(r" ?\(\d+\)$", "", label))

        def is_filler(part: str) -> bool:
            plain = [re.sub(r"(?<!\d)\d\d?$", "", w) for w in words(part) if w not in self._filler]
            return set(plain) <= {"", *_FILLER}

        kept = [n for n, part in enumerate(parts) if not is_filler(part)]
        return "".join(parts[kept[0] : kept[-1] + 1]) if kept else ""


def may_be_called(person: Person, name: str) -> bool:
    """Whether this could be the person's name.

    A name that an old zip has lost, to question marks or the like, fits anyone's.
    """
    given = {word for word in words(name) if not word.isdigit()}
    own = {*words(person.name), *words(re.sub(r"\d", "", person.shown_as))}
    is_lost = not given or bool(set(person.name + name) & set("?\ufffd"))
    return is_lost or bool(given & own or spellings(name) & spellings(person.name))


def _as_written(name: str) -> list[str]:
    return re.findall(r"[^\s,-]+", folded(name))
