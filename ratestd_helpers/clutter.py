"""Recognising what operating systems, editors and sync programs leave in a folder."""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from unicodedata import normalize

CHECKPOINTS = ".ipynb_checkpoints"

_CLUTTER = re.compile(
    r"""
      \._.* | \.DS_Store.* | __MACOSX | Icon[\r\uf00d] | \.localized | \.Trash.*  # macOS
    | \.fseventsd | \.Spotlight-.* | \.TemporaryItems | \.Apple.* | \.apdisk
    | (eh)?thumbs\b.*\.db | desktop\b.*\.ini  # Windows, with any copies of them
    | .*[:\uf03a](Zone\.Identifier|encryptable|com\.dropbox\..*)
    | \$RECYCLE\.BIN | System\ Volume\ Information
    | \.directory | \.nfs[\da-f]+ | \.fuse_hidden.* | \.smbdelete.*  # Linux, and network drives
    | @eaDir | lost\+found
    | ~\$.* | \.~.* | .*~ | \..*\.sw[op] | ~.*\.tmp | \..*\.partial  # files that are open
    | \.\#.* | \#.*\# | \.goutputstream-.*
    | \.ipynb_checkpoints | __pycache__ | \.virtual_documents  # Jupyter and Python
    | \.dropbox.* | \.st(folder|versions|ignore) | \.syncthing\..* | \.tmp\.drive.*  # syncing
    | \.(sync_.*\.db.*|(next|own)cloudsync\.log)
    """,
    re.IGNORECASE | re.VERBOSE,
)
_CONFLICT = r"(?:conflict|konflikt|conflit|конфликт|競合|冲突|衝突|충돌)"
_COPY = "(?:copy|kopie|copie|copia|cópia|kopia|kopi|kopio|kopya|копия|コピー|副本|복사본)"
# What a program adds to the name, when it cannot tell which of two edits to keep.
_SYNC_MARK = re.compile(
    rf"""
      \ ?[(\[] .* {_CONFLICT} .*  # Dropbox, Nextcloud and Google Drive
    | [._-] (?:sync-)? conf(?:lict)? [-(] .*  # Syncthing, ownCloud and Google Drive
    | - (?:desktop|laptop|pc)-.+ | - .* (?:\bmacbook|\bimac\b|\bmac[ -]mini|-pc\b) .*  # OneDrive
    """,
    re.IGNORECASE | re.VERBOSE,
)
# What is added when a person copies a file, or saves it a second time.
_COPY_MARK = re.compile(rf"(?i)(?:[ _-]+\(?{_COPY}\)? ?\d*| ?\(\d+\))+")
_COPY_OF = re.compile(rf"(?i){_COPY}(?: \(\d+\))? \w+ ")
_NUMBER = re.compile(r" \d{1,2}")  # iCloud's mark. A name that was chosen may end so too.
_ANY_MARK = re.compile(
    rf"(?i){_CONFLICT}|{_COPY}|_conf|\(\d+\)| \d|desktop-|laptop-|\bpc\b|macbook|imac|mac.mini"
)


def is_clutter(name: str) -> bool:
    """Whether a file or folder of this name is never anyone's work."""
    return bool(_CLUTTER.fullmatch(name))


def entries(folder: Path, pattern: str = "*") -> list[Path]:
    """What a folder holds, in order, without clutter or hidden files."""
    found = sorted(folder.glob(pattern))
    return [path for path in found if not path.name.startswith(".") and not is_clutter(path.name)]


def _folded(name: str) -> str:
    return normalize("NFC", name).casefold()


def _added(path: Path, original: Path) -> tuple[str, str] | None:
    """What stands before and after the original's name in another name, or None."""
    if path == original or path.parent != original.parent or not original.name:
        return None
    name = _folded(path.name)
    own = _folded(original.name)
    ending = original.suffix.casefold()
    if not name.endswith(ending):  # a folder such as jane.doe takes the mark at its very end
        ending = ""
    before, found, after = name.removesuffix(ending).partition(own.removesuffix(ending))
    if not found or before[-1:].isalnum() or after[:1].isalnum():
        return None
    return before, after


def is_named_after(path: Path, original: Path) -> bool:
    """Whether its name is the original's with more words. OneDrive adds any computer's name."""
    return _added(path, original) is not None


def is_sync_conflict(path: Path, original: Path) -> bool:
    """Whether its name says that a sync program made it from the original."""
    added = _added(path, original)
    return added is not None and not added[0] and bool(_SYNC_MARK.fullmatch(added[1]))


def is_marked_copy(path: Path, original: Path, numbered: bool = False) -> bool:
    """Whether its name says that it is a copy of the original. `numbered` counts "name 2" too."""
    if (added := _added(path, original)) is None:
        return False
    before, after = added
    if before:
        return bool(_COPY_OF.fullmatch(before))
    marks = [_SYNC_MARK, _COPY_MARK, _NUMBER] if numbered else [_SYNC_MARK, _COPY_MARK]
    return any(mark.fullmatch(after) for mark in marks)


def marked_copies(paths: Iterable[Path], numbered: bool = False) -> dict[Path, Path]:
    """Each of these that is named as a copy of another of them, with that original."""
    by_folder = defaultdict(list)
    for path in sorted(paths, key=lambda path: (len(path.name), path.name)):
        by_folder[path.parent].append(path)
    copies = {}
    for beside in by_folder.values():
        names = {path: _folded(path.stem) for path in beside}
        # Few names have any mark, so a large class is not compared pair by pair.
        for path in (each for each in beside if _ANY_MARK.search(each.name)):
            name = _folded(path.name)
            likely = (other for other, stem in names.items() if stem in name)
            if original := next((o for o in likely if is_marked_copy(path, o, numbered)), None):
                copies[path] = original
    return copies


def copies_of(original: Path) -> list[Path]:
    """The files or folders beside this one that are named as copies of it."""
    beside = entries(original.parent)
    return [path for path in beside if is_marked_copy(path, original, numbered=True)]


def without_copies(paths: Iterable[Path]) -> list[Path]:
    """These paths, less those that are named as copies of others among them."""
    every = list(paths)
    copies = marked_copies(every)
    return [path for path in every if path not in copies]
