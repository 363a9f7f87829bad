"""Linux's Landlock, through its three system calls, and what student code may read.

The code can read the system, the Python installation and its own folder, and write only to its own
folder. From Linux 6.7 it cannot use TCP. UDP, Unix sockets and changes to a file's permissions are
not stopped.
"""

import ctypes
import os
import struct
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

# The numbers of the system calls.
_CREATE = 444
_ADD_RULE = 445
_RESTRICT = 446

# The kinds of access to a file.
_EXECUTE = 1
_WRITE = 2
_READ = 4
_LIST = 8
_TRUNCATE = 1 << 14
_DEVICES = (1 << 6) | (1 << 11)  # making them
_FOR_FILES = _EXECUTE | _WRITE | _READ | _TRUNCATE

_NO_NEW_PRIVILEGES = 38
_TCP = 1 | 2  # binding and connecting
_OUTWARD = 1 | 2  # abstract Unix sockets and signals
_PATH_BENEATH = 1
FIRST_WITH_TCP = 4
_FIRST_WITH_SCOPES = 6

_SYSTEM = "/usr /lib /lib32 /lib64 /bin /sbin /etc /sys /proc /var/cache/fontconfig /nix/store"
_HARMLESS_DEVICES = ("/dev/null", "/dev/zero", "/dev/random", "/dev/urandom")
_IN_HOME = ".cache/matplotlib .config/matplotlib .matplotlib .fonts .local/share/fonts"


def version() -> int:
    """Landlock's version in this kernel, or 0 if it is not there."""
    if sys.platform != "linux":
        return 0
    return max(0, int(ctypes.CDLL(None).syscall(_CREATE, None, ctypes.c_size_t(0), 1)))


def usual_paths() -> list[Path]:
    """The system, this Python with its packages, and matplotlib's fonts."""
    paths = [*_SYSTEM.split(), sys.prefix, sys.base_prefix, *filter(None, sys.path[1:])]
    paths += filter(None, [os.environ.get("MPLCONFIGDIR")])
    return [*map(Path, paths), *(Path.home() / name for name in _IN_HOME.split())]


def without(allowed: Iterable[Path], hidden: Iterable[Path]) -> tuple[list[str], list[str]]:
    """Return what may be read, and the folders that may only be listed, as imports need.

    Landlock can only allow, so a folder that holds a hidden path is allowed piece by piece.
    """
    secret = {path.resolve() for path in hidden}
    listable: list[str] = []

    def pieces(path: Path) -> Iterator[str]:
        if path in secret:
            return
        if any(path in each.parents for each in secret):
            for child in path.iterdir():
                if not child.is_symlink():
                    yield from pieces(child)
        elif path.exists():
            yield str(path)

    roots = {path.resolve() for path in allowed}
    for root in roots & {Path(entry).resolve() for entry in sys.path[1:]}:
        if any(root == each or root in each.parents for each in secret):
            listable.append(str(root))
    return sorted({piece for root in roots for piece in pieces(root)}), listable


def restrict(readable: list[str], listable: list[str], writable: str) -> None:
    """Deny this process and its children all else: other files, TCP, and signals outward."""
    libc = ctypes.CDLL(None, use_errno=True)
    abi = version()
    file_rights = {1: 13, 2: 14}.get(abi, 15)  # how many this version knows, a bit for each
    everything = (1 << file_rights) - 1
    network = _TCP if abi >= FIRST_WITH_TCP else 0
    scopes = _OUTWARD if abi >= _FIRST_WITH_SCOPES else 0
    handled = struct.pack("QQQ", everything, network, scopes)

    def call(number: int, *arguments: object) -> int:
        result = libc.syscall(number, *arguments)
        if result < 0:
            raise OSError(ctypes.get_errno(), "Landlock could not be set up")
        return int(result)

    rules = call(_CREATE, handled, ctypes.c_size_t(len(handled)), 0)
    grants = [(path, _EXECUTE | _READ | _LIST) for path in readable]
    grants += [(path, _LIST) for path in listable]
    grants += [(path, _READ | _WRITE | _TRUNCATE) for path in _HARMLESS_DEVICES]
    for path, access in [*grants, (writable, everything & ~_DEVICES)]:
        try:
            handle = os.open(path, os.O_PATH)
        except OSError:
            continue
        access &= everything if Path(path).is_dir() else everything & _FOR_FILES
        call(_ADD_RULE, rules, _PATH_BENEATH, struct.pack("=Qi", access, handle), 0)
        os.close(handle)
    libc.prctl(_NO_NEW_PRIVILEGES, 1, 0, 0, 0)
    call(_RESTRICT, rules, 0)
    os.close(rules)
