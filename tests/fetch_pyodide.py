"""Download what the site's tests need of Pyodide: python tests/fetch_pyodide.py FOLDER [ADDRESS]"""

import hashlib
import json
import sys
from pathlib import Path
from urllib.request import urlopen

from ratestd_helpers.classroom.publishing import python
from ratestd_helpers.stored import write_whole


def fetch(folder, address=python.CDN):
    def download(name, digest=None):
        if not (folder / name).exists():
            with urlopen(address + name, timeout=60) as reply:
                content = reply.read()
            if digest not in (None, hashlib.sha256(content).hexdigest()):
                raise OSError(f"{name} is not the file that Pyodide's lock file lists")
            write_whole(folder / name, content)

    for name in python.RUNTIME:
        download(name)
    packages = json.loads((folder / python.LOCK).read_bytes())["packages"]
    digests = {each["file_name"]: each["sha256"] for each in packages.values()}
    for name in (*python.NEEDED, "ipython"):
        for file in python.files_of(name, packages):
            download(file, digests[file])


if __name__ == "__main__":
    try:
        fetch(Path(sys.argv[1]), *sys.argv[2:])
    except OSError as problem:
        sys.exit(f"Pyodide could not be downloaded: {problem}")
