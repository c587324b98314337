"""libsodium for browsers: a dependency from npm, which only the verifiable vote needs."""

import shutil
import subprocess
import sys
import tarfile
import tempfile
from hashlib import sha256
from pathlib import Path

from listbuilder.core.errors import Refusal
from listbuilder.core.folders import ASSETS_DIR, require_writable

VERSION = "0.8.4"
FOLDER = ASSETS_DIR / "static" / "libsodium"
# The SHA-256 of each file as it is served.
FILES = {
    "libsodium-wrappers.js": "cb807f89e4f4348f7fc2277ea0ca0b280851b1c9bc29f3d9444093d83d9df206",
    "libsodium-sumo.js": "4c94708f7e78eac7a32b29e2ce0ff96f4bd599d78c129f27bf8a061e20776c8c",
}
_PACKAGES = {
    "libsodium-wrappers.js": "libsodium-wrappers-sumo",
    "libsodium-sumo.js": "libsodium-sumo",
}

# On a server, the bare `listbuilder` runs as the services' user, who cannot change the program.
HOW_TO_FETCH = (
    f"As whoever installed listbuilder, run: {sys.executable} -m listbuilder fetch-libsodium"
)


def is_there() -> bool:
    return all(
        (FOLDER / name).is_file() and sha256((FOLDER / name).read_bytes()).hexdigest() == digest
        for name, digest in FILES.items()
    )


def fetch() -> None:
    """Nothing is written unless every file has its hash."""
    try:
        require_writable(FOLDER)
    except OSError as error:
        raise Refusal(f"{FOLDER} cannot be written: {error.strerror}. {HOW_TO_FETCH}") from error
    files = {name: _download(name) for name in FILES}
    for name, content in files.items():
        if sha256(content).hexdigest() != FILES[name]:
            raise Refusal(f"npm gave a {name} that does not have the expected hash.")
    FOLDER.mkdir(exist_ok=True)
    for name, content in files.items():
        (FOLDER / name).write_bytes(content)


def _download(name: str) -> bytes:
    npm = shutil.which("npm")
    if not npm:
        raise Refusal("This needs npm, which comes with Node.js. Install it, and try again.")
    with tempfile.TemporaryDirectory() as folder:
        command = [npm, "pack", "--ignore-scripts", f"{_PACKAGES[name]}@{VERSION}"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        if done.returncode:
            raise Refusal(f"npm could not fetch {_PACKAGES[name]}:\n{done.stderr.strip()}")
        with tarfile.open(next(Path(folder).glob("*.tgz"))) as package:
            module = package.extractfile(f"package/dist/modules-sumo-esm/{Path(name).stem}.mjs")
            content = module.read() if module else b""
    # A browser finds no module by its package's name, and a worker has no import map.
    return content.replace(b'from"libsodium-sumo"', b'from"./libsodium-sumo.js"')
