"""Install the course into .venv on first use, then start it.

python start.py           open the course in your browser
python start.py test      run the tests; with --slow, the slow ones too
python start.py build     make what follows from the keys, after you change a question
python start.py init DIR  or any other ratestd command
"""

# Old Pythons must get as far as the message about their version.
import gzip
import hashlib
import os
import re
import shutil
import signal
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
UNFINISHED = VENV / "unfinished"
NEWEST_PINNED = (3, 13)  # the pinned versions may have no wheels for a later Python
UV_NAMES = {
    "index-url": "UV_INDEX_URL",
    "extra-index-url": "UV_EXTRA_INDEX_URL",
    "find-links": "UV_FIND_LINKS",
    "trusted-host": "UV_INSECURE_HOST",
    "cert": "SSL_CERT_FILE",
    "proxy": "ALL_PROXY",
}
# What a command needs beyond the course.
EXTRAS = dict.fromkeys(["site", "scorm", "pack", "manual", "paper", "quiz"], "[site]")
EXTRAS["test"] = "[dev]"
LARGE_READERS = (b"$FL2", b"$FL3", b"PAR1")  # how the files start that need [formats]
AGAIN = "Then run this command again. Your own work is untouched."


def fingerprint() -> str:
    """A hash that changes when the dependencies do, or when the folder is moved."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    return hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()


def usable() -> bool:
    """Whether the environment's Python runs. It does not once its base is upgraded away."""
    try:
        return subprocess.run([str(PYTHON), "-c", ""], capture_output=True).returncode == 0
    except OSError:
        return False


def install(extras: str) -> None:
    """Install the course with these extras, unless that is already done."""
    stamp = VENV / f"installed{extras}"
    sound = not UNFINISHED.exists() and usable()
    if sound and stamp.exists() and stamp.read_text(encoding="utf-8") == fingerprint():
        return
    print("Installing the course. This needs the internet, and is done once.", flush=True)
    if not sound:
        make_environment()
    UNFINISHED.touch()
    pins = ["-c", "constraints.txt"] if sys.version_info[:2] <= NEWEST_PINNED else []
    wanted = ["-e", f".{extras}", *pins]
    if not with_uv(wanted) and not with_pip(wanted):
        if sound:  # each fetches everything before it changes anything
            UNFINISHED.unlink()
        sys.exit(
            "\nThe installation failed, for the reason above. Check your internet connection, "
            f"and that the disk has 1 GB free. {AGAIN}"
        )
    for done in {stamp, VENV / "installed"}:
        done.write_text(fingerprint(), encoding="utf-8")
    UNFINISHED.unlink()


def with_uv(wanted: "list[str]") -> bool:
    """Install with uv, which is several times as fast as pip, and return whether that worked."""
    print("Fetching the installer", end="", flush=True)
    pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check"]
    if with_dots([*pip, "install", "--quiet", "--only-binary=:all:", "uv"], quiet=True):
        return False
    uv = [str(PYTHON), "-m", "uv", "pip", "install", "--python", str(PYTHON)]
    told = subprocess.run([*pip, "config", "list"], capture_output=True, errors="replace").stdout
    # Without a terminal uv draws no progress, and would only list every package.
    quiet = [] if sys.stderr.isatty() else ["--quiet"]
    print("Fetching the course's libraries", end="" if quiet else "\n", flush=True)
    return not with_dots([*uv, *quiet, *wanted], uv_settings(told), dots=bool(quiet))


def uv_settings(pips: str) -> "dict[str, str]":
    """The variables that give uv the index and certificates in the output of `pip config list`.

    uv reads none of pip's settings by itself.
    """
    found: dict[str, str] = {}
    for section in ("global", "install", ":env:"):  # a later one overrules an earlier
        pattern = rf"^{section}\.([\w-]+)='(.*)'$"
        found.update(re.findall(pattern, pips, re.MULTILINE))
    settings = {"UV_HTTP_RETRIES": "1"}
    for name, variable in UV_NAMES.items():
        if name in found:
            parts = found[name].replace("\\n", " ").replace("\\\\", "\\").strip()
            settings[variable] = ",".join(parts.split()) if name == "find-links" else parts
    if "extra-index-url" in found:  # pip takes the best version from any of them
        settings["UV_INDEX_STRATEGY"] = "unsafe-best-match"
    if found.get("no-index", "").lower() in ("1", "true", "yes", "on"):
        settings["UV_OFFLINE"] = "1"
    return settings


def with_pip(wanted: "list[str]") -> bool:
    """Install with pip, and return whether that worked."""
    print("Installing with pip instead, which takes a few minutes", end="", flush=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--quiet"]
    return not with_dots([*pip, *wanted])


def with_dots(
    program: "list[str]",
    settings: "dict[str, str] | None" = None,
    dots: bool = True,
    quiet: bool = False,
) -> int:
    """Run a program, with a dot for each second, and return its exit status.

    An installer can be silent for minutes, which would look like a hang.
    """
    variables = {**(settings or {}), **os.environ}
    errors = subprocess.DEVNULL if quiet else None
    with subprocess.Popen(program, cwd=ROOT, env=variables, stderr=errors) as child:
        while True:
            try:
                child.wait(1)
            except subprocess.TimeoutExpired:
                if dots:
                    print(".", end="", flush=True)
            else:
                print()
                return child.returncode


def make_environment() -> None:
    """Make an empty environment, in place of any that is there.

    An install that was cut short can leave half a package behind.
    """
    if Path(sys.prefix).resolve() == VENV.resolve():
        sys.exit(f"The installation needs repair. Close this window and open a new one. {AGAIN}")
    shutil.rmtree(VENV, ignore_errors=True)
    VENV.mkdir(exist_ok=True)
    UNFINISHED.touch()
    if subprocess.run([sys.executable, "-m", "venv", str(VENV)]).returncode:
        sys.exit(
            "\nPython could not make an environment. On Debian or Ubuntu, install the package "
            f"python3-venv. Elsewhere, install Python from python.org. {AGAIN}"
        )


def command(arguments: "list[str]") -> "list[str]":
    """The module to run for these arguments, followed by its own arguments."""
    if arguments[:1] == ["test"]:
        # Tests of one module share a fixture, so they go to one core.
        return [
            "pytest",
            "-n",
            "auto",
            "--dist=loadscope",
            "--no-loadscope-reorder",
            *arguments[1:],
        ]
    if arguments[:1] == ["build"]:
        return ["ratestd_helpers.commands.build", *arguments[1:]]
    if not arguments or arguments[0].startswith(("--no-browser", "--port")):
        arguments = ["learn", str(ROOT / "my-work"), *arguments]
    return ["ratestd_helpers", *arguments]


def extras_for(arguments: "list[str]") -> str:
    """What a command needs beyond the course. Only a file that needs a large reader fetches it."""
    name = arguments[0] if arguments else ""
    files = [re.sub(r"^--[\w-]+=", "", each) for each in arguments[1:]]
    if name == "adjust" and any(map(is_spss_or_parquet, files)):
        return "[formats]"
    return EXTRAS.get(name, "")


def is_spss_or_parquet(name: str) -> bool:
    """Whether this names such a file, packed or not."""
    try:
        if not Path(name).is_file():
            return False
        with Path(name).open("rb") as file:
            start = file.read(4)
        if start.startswith(b"\x1f\x8b"):
            with gzip.open(name) as packed:
                return packed.read(4) in LARGE_READERS
        if start.startswith(b"PK"):
            with zipfile.ZipFile(name) as archive:
                return any(archive.open(m).read(4) in LARGE_READERS for m in archive.infolist())
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return False  # the command itself says what is wrong with the file
    return start in LARGE_READERS


def run(arguments: "list[str]") -> int:
    """Install what the command needs, run it, and return its exit status."""
    name = arguments[0] if arguments else ""
    try:
        install(extras_for(arguments))
    except KeyboardInterrupt:
        sys.exit("\nThe installation was stopped. Run this command again to finish it.")
    except OSError as problem:
        sys.exit(
            f"\nCould not install in {ROOT}: {problem}. Copy the course to a folder of your own. "
            f"{AGAIN}"
        )

    # uv compiles nothing ahead, so each library's bytecode has to be kept from its first use.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    child = subprocess.Popen(
        [str(PYTHON), "-m", *command(arguments)], cwd=ROOT if name == "test" else None
    )
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches the child by itself
    signal.signal(signal.SIGTERM, lambda *_: child.terminate())
    return child.wait()


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(
            f"This course needs Python 3.11 or later, and this is {sys.version.split()[0]}. "
            "Install a newer one from python.org, then run this command again."
        )
    sys.exit(run(sys.argv[1:]))
