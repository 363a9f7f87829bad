"""Install the course into .venv on first use, then start it.

python start.py           open the course in your browser
python start.py test      run the tests; with --slow, the slow ones too
python start.py init DIR  or any other ratestd command
"""

# Old Pythons must get as far as the message about their version.
import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
UNFINISHED = VENV / "unfinished"
NEWEST_PINNED = (3, 13)  # the pinned versions may have no wheels for a later Python
AGAIN = "Then run this command again. Your own work is untouched."


def fingerprint() -> str:
    """Changes when the dependencies do, or when the folder is moved."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    return hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()


def usable() -> bool:
    """An environment stops working if its Python is upgraded away."""
    try:
        return subprocess.run([str(PYTHON), "-c", ""], capture_output=True).returncode == 0
    except OSError:
        return False


def install(extras: str) -> None:
    stamp = VENV / f"installed{extras}"
    sound = not UNFINISHED.exists() and usable()
    if sound and stamp.exists() and stamp.read_text(encoding="utf-8") == fingerprint():
        return
    print(
        "Installing the course. This needs the internet, and takes a few minutes, once.", flush=True
    )
    if not sound:
        make_environment()
    UNFINISHED.touch()
    pins = ["-c", "constraints.txt"] if sys.version_info[:2] <= NEWEST_PINNED else []
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--quiet"]
    if with_dots([*pip, "-e", f".{extras}", *pins]):
        if sound:  # pip fetches everything before it changes anything
            UNFINISHED.unlink()
        sys.exit(
            "\nThe installation failed, for the reason above. Check your internet connection, "
            f"and that the disk has 1 GB free. {AGAIN}"
        )
    for done in {stamp, VENV / "installed"}:
        done.write_text(fingerprint(), encoding="utf-8")
    UNFINISHED.unlink()


def with_dots(program: "list[str]") -> int:
    """pip is silent for minutes, which would look like a hang."""
    with subprocess.Popen(program, cwd=ROOT) as child:
        while True:
            try:
                child.wait(3)
            except subprocess.TimeoutExpired:
                print(".", end="", flush=True)
            else:
                print()
                return child.returncode


def make_environment() -> None:
    """Start afresh: an install that was cut short can leave half a package behind."""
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
    if not arguments or arguments[0].startswith(("--no-browser", "--port")):
        arguments = ["learn", str(ROOT / "my-work"), *arguments]
    return ["ratestd_helpers", *arguments]


def run(arguments: "list[str]") -> int:
    testing = arguments[:1] == ["test"]
    try:
        install("[dev]" if testing else "")
    except KeyboardInterrupt:
        sys.exit("\nThe installation was stopped. Run this command again to finish it.")
    except OSError as problem:
        sys.exit(
            f"\nCould not install in {ROOT}: {problem}. Copy the course to a folder of your own. "
            f"{AGAIN}"
        )

    child = subprocess.Popen(
        [str(PYTHON), "-m", *command(arguments)], cwd=ROOT if testing else None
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
