"""The backup file: a zip with a manifest and a file of JSON lines for each table.

docs/hosts/backups.md specifies it. Every later release must read what this one writes.
"""

import hashlib
import json
import os
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any

from listbuilder.core.errors import Refusal

KIND = "listbuilder backup"
FORMAT = 1
MANIFEST = "backup.json"

Row = Sequence[Any]
Migration = tuple[str, str]

# What zipfile and json raise, depending on which byte is wrong.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
)


@dataclass(frozen=True)
class TableSummary:
    columns: list[str]
    rows: int
    sha256: str
    last_id: int | None


@dataclass(frozen=True)
class Manifest:
    made_at: datetime
    release: str
    secret_key_mark: str
    migrations: list[Migration]
    tables: dict[str, TableSummary]


class Writer:
    def __init__(self, file: zipfile.ZipFile) -> None:
        self._zip = file

    def add_table(
        self, name: str, *, columns: list[str], rows: Iterable[Row], last_id: int | None
    ) -> TableSummary:
        digest, count = hashlib.sha256(), 0
        encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
        with self._zip.open(_member(name), "w", force_zip64=True) as member:
            for row in rows:
                line = f"{encode(row)}\n".encode()
                member.write(line)
                digest.update(line)
                count += 1
        return TableSummary(columns, count, digest.hexdigest(), last_id)

    def add_manifest(self, manifest: Manifest) -> None:
        fields = asdict(manifest) | {"made_at": manifest.made_at.isoformat()}
        self._zip.writestr(MANIFEST, json.dumps({"kind": KIND, "format": FORMAT, **fields}))


class Reader:
    def __init__(self, file: zipfile.ZipFile, path: Path) -> None:
        self._zip, self._path = file, path
        if MANIFEST not in file.namelist():
            raise Refusal(f"{path} is not a listbuilder backup, or it is damaged.")
        with _reading(path, MANIFEST):
            fields = json.loads(file.read(MANIFEST))
            if fields["kind"] != KIND:
                raise Refusal(f"{path} is not a listbuilder backup.")
            if fields["format"] > FORMAT:
                raise Refusal(
                    f"{path} has the format {fields['format']}, and this listbuilder reads formats "
                    f"up to {FORMAT}. Restore it with a newer listbuilder."
                )
            self.manifest = Manifest(
                made_at=datetime.fromisoformat(fields["made_at"]),
                release=fields["release"],
                secret_key_mark=fields["secret_key_mark"],
                migrations=[(app, name) for app, name in fields["migrations"]],
                tables={name: TableSummary(**table) for name, table in fields["tables"].items()},
            )

    def check(self) -> None:
        for name in self.manifest.tables:
            for _line in self._lines(name):
                pass

    def rows(self, name: str) -> Iterator[Row]:
        return map(json.loads, self._lines(name))

    def _lines(self, name: str) -> Iterator[bytes]:
        table, digest, count = self.manifest.tables[name], hashlib.sha256(), 0
        with _reading(self._path, _member(name)), self._zip.open(_member(name)) as member:
            for line in islice(member, table.rows + 1):
                digest.update(line)
                count += 1
                yield line
            if (count, digest.hexdigest()) != (table.rows, table.sha256):
                raise ValueError


@contextmanager
def write_archive(path: Path) -> Iterator[Writer]:
    """The file gets its name only once it is whole, on the disk, and has been read back."""
    if os.path.lexists(path):
        raise Refusal(f"{path} exists already. Choose another name.")
    try:
        # Only its owner can read a temporary file, from its first byte on.
        handle, name = tempfile.mkstemp(dir=path.parent, prefix=".listbuilder-", suffix=".part")
        draft = Path(name)
        try:
            with os.fdopen(handle, "wb") as file:
                with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                    yield Writer(archive)
                file.flush()
                os.fsync(file.fileno())
            with read_archive(draft) as written:
                written.check()
            draft.rename(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise Refusal(f"{path} cannot be written: {_cause(error)}") from error


@contextmanager
def read_archive(path: Path) -> Iterator[Reader]:
    try:
        file = path.open("rb")
    except OSError as error:
        raise Refusal(f"{path} cannot be read: {_cause(error)}") from error
    with file:
        try:
            archive = zipfile.ZipFile(file)
        except _DAMAGE as error:
            raise Refusal(f"{path} is not a listbuilder backup, or it is damaged.") from error
        yield Reader(archive, path)


@contextmanager
def _reading(path: Path, part: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise Refusal(f"{path} is damaged, in its part {part}. Use another copy.") from error


def _cause(error: OSError) -> str:
    """On a server, root enters the command but the services' user runs it."""
    if isinstance(error, PermissionError):
        return f"{error.strerror}. The file and its folder must be open to the server's user."
    return f"{error.strerror}."


def _member(table: str) -> str:
    return f"tables/{table}.jsonl"
