"""The zip and its manifest. Nothing here knows what the files mean."""

import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from hashlib import sha256
from typing import Any, BinaryIO

from counting.errors import CountingError

FORMAT = 2  # the newest

BALLOTS = "ballots.blt"
DECISIONS = "decisions.csv"
LOG = "log.jsonl"
MANIFEST = "manifest.sha256"
README = "README.txt"
RESULT = "result.json"
RULES = "rules.json"
TRACKERS = "trackers.txt"

MB = 1024 * 1024
LIMITS = {
    README: MB,
    BALLOTS: 256 * MB,
    DECISIONS: 128 * MB,
    LOG: 64 * MB,
    MANIFEST: MB,
    RESULT: 64 * MB,
    RULES: 8 * MB,
    TRACKERS: 64 * MB,
}
# A few bytes of JSON, such as `[],`, take a hundred in memory, so values are limited as well.
MAX_VALUES = 500_000
OPTIONAL = {LOG, TRACKERS}

Files = Mapping[str, bytes]


class BundleError(CountingError):
    """A bundle that cannot be read, or that does not agree with itself."""


def digest(content: bytes) -> str:
    return sha256(content).hexdigest()


def manifest(files: Files) -> bytes:
    """In the form that `sha256sum --check` reads."""
    return "".join(f"{digest(files[name])}  {name}\n" for name in sorted(files)).encode()


def pack(files: Files) -> bytes:
    """Not compressed, because compressors differ from one machine to the next."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in sorted(files.items()):
            _require_size(name, len(content))
            member = zipfile.ZipInfo(name, (1980, 1, 1, 0, 0, 0))
            member.create_system, member.external_attr = 3, 0o100644 << 16
            archive.writestr(member, content)
    return packed.getvalue()


def unpack(file: BinaryIO) -> dict[str, bytes]:
    """The files of a bundle whose format we know and whose sums are right."""
    with _refusing_damage(), zipfile.ZipFile(_InPieces(file)) as archive:
        members = _members(archive)
        # Every format keeps its number here, so that it is refused as newer, not as damaged.
        if RULES in members:
            _require_format(_read(archive, members[RULES], RULES))
        if missing := sorted(LIMITS.keys() - OPTIONAL - members.keys()):
            raise BundleError(f"This is not a whole audit bundle: it has no {missing[0]}.")
        if unknown := sorted(members.keys() - LIMITS.keys()):
            raise BundleError(f"The bundle holds “{unknown[0][:100]}”, which is no part of one.")
        for name, member in members.items():
            _require_size(name, member.file_size)
        files = {name: _read(archive, member, name) for name, member in members.items()}
    _check_sums(files)
    return files


def values_in(content: bytes) -> int:
    """At least as many as the values and lines of this JSON, counted without parsing it."""
    return sum(map(content.count, b"[{,\n\r"))


def require_values(content: bytes, name: str, expected: int) -> None:
    if values_in(content) > expected + MAX_VALUES:
        raise BundleError(f"The bundle is too large: {name} holds far more values than it should.")


def read_json(content: bytes, name: str) -> dict[str, Any]:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            raise ValueError("a key stands twice")
        return dict(pairs)

    try:
        data = json.loads(content.decode(), object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise BundleError(f"The bundle is damaged: {name} is not valid JSON ({error}).") from None
    if not isinstance(data, dict):
        raise BundleError(f"The bundle is damaged: {name} is not a JSON object.")
    return data


def _members(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """By name. Zipping an unpacked bundle anew may add a folder around it, and macOS's litter."""
    found = [
        member
        for member in archive.infolist()
        if not re.search(r"/$|^__MACOSX/|(^|/)\.DS_Store$", member.filename)
    ]
    in_one_folder = len({member.filename.rpartition("/")[0] for member in found}) == 1
    members: dict[str, zipfile.ZipInfo] = {}
    for member in found:
        name = member.filename.rpartition("/")[2] if in_one_folder else member.filename
        if members.setdefault(name, member) is not member:
            raise BundleError(f"The bundle holds “{name[:100]}” twice.")
    return members


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> bytes:
    _require_size(name, member.file_size)
    if member.flag_bits & 1:
        raise BundleError("The bundle has a password. Zip its files again without one.")
    # zipfile bounds what it unpacks in one go only for these two.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise BundleError("The bundle uses an unusual compression. Zip it again with Deflate.")
    with archive.open(member) as content:
        return b"".join(iter(lambda: content.read(MB // 2), b""))


def _require_size(name: str, size: int) -> None:
    if size > LIMITS[name]:
        raise BundleError(f"The bundle is too large: {name} may have {LIMITS[name] // MB} MB.")


def _require_format(rules: bytes) -> None:
    require_values(rules, RULES, 0)
    number = read_json(rules, RULES).get("format")
    if type(number) is not int or number < 1:
        raise BundleError(f"The bundle is damaged: {RULES} gives no format number.")
    if number > FORMAT:
        raise BundleError(
            f"This bundle has a newer format than this release of listbuilder reads (format"
            f" {FORMAT}). Install a newer release to verify it."
        )


def _check_sums(files: Files) -> None:
    listed: dict[str, str] = {}
    for number, line in enumerate(files[MANIFEST].decode(errors="replace").splitlines(), 1):
        entry = re.fullmatch(r"([0-9a-f]{64})  ([\w.]{1,100})", line)
        if not entry or entry[2] in listed or entry[2] == MANIFEST:
            raise BundleError(f"The bundle is damaged: line {number} of {MANIFEST} is not a sum.")
        listed[entry[2]] = entry[1]
    for name in sorted((listed.keys() | files.keys()) - {MANIFEST}):
        if name not in files:
            raise BundleError(f"The manifest lists {name}, which the bundle does not hold.")
        if name not in listed:
            raise BundleError(f"The bundle holds {name}, which the manifest does not list.")
        if digest(files[name]) != listed[name]:
            raise BundleError(f"{name} has been changed: its SHA-256 is not the manifest's.")


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except BundleError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError) as error:
        raise BundleError(f"The bundle is damaged, or is not a zip file ({error}).") from None


class _InPieces:
    """A file that refuses a large read, since zipfile takes in a whole directory, however long."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.seek, self.tell, self.seekable = file.seek, file.tell, file.seekable

    def read(self, size: int = -1) -> bytes:
        if size > MB:
            raise BundleError("The bundle is too large: it holds far more files than one should.")
        return self._file.read(size)
