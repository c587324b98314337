"""The only place where the server keeps anything that could tie a voter to a ballot.

Each election has a folder under KEY_DIR, which web servers and workers share and backups skip.
The key that a selection's lists share lies in a folder of the selection's.
"""

import os
import tempfile
from collections.abc import Collection
from pathlib import Path
from uuid import UUID

from django.conf import settings

from listbuilder.core.errors import Refusal
from listbuilder.core.folders import lasting_secret
from listbuilder.vote.voting import shares


class KeyFolder:
    """Shares are filed under their digests, so one key's files never replace another's."""

    def __init__(self, owner_id: UUID) -> None:
        self.path = Path(settings.KEY_DIR) / str(owner_id)

    def put(self, share: str) -> None:
        self._create()
        handle, draft = tempfile.mkstemp(dir=self.path)  # Only its owner can read it.
        with os.fdopen(handle, "w", encoding="ascii") as file:
            file.write(shares.write(share))
            file.flush()
            os.fsync(handle)
        os.replace(draft, self.path / shares.digest(share))
        self._sync()

    def get(self, digest: str) -> str | None:
        """The share, or None if it is missing or damaged. Then it can be handed in again."""
        try:
            share = shares.read((self.path / digest).read_text("ascii", errors="replace"))
        except (FileNotFoundError, Refusal):
            return None
        return share if shares.digest(share) == digest else None

    def remove(self, digest: str) -> None:
        _wipe(self.path / digest)

    def order_seed(self) -> str:
        """The secret behind each voter's order of names.

        Some voters rank the names as they stand, so their order must be lost with the key.
        """
        self._create()
        return lasting_secret(self.path / "order-seed")

    def empty(self, *, keep: Collection[str] = ()) -> None:
        for file in self.path.glob("*"):
            if file.name not in keep:
                _wipe(file)
        self._sync()

    def _create(self) -> None:
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.path.mkdir(mode=0o700, exist_ok=True)

    def _sync(self) -> None:
        if os.name == "posix" and self.path.exists():
            handle = os.open(self.path, os.O_RDONLY)
            try:
                os.fsync(handle)
            finally:
                os.close(handle)


def _wipe(path: Path) -> None:
    """Overwrite, then delete. Some disks keep the old blocks all the same."""
    try:
        with path.open("r+b") as file:
            file.write(bytes(os.fstat(file.fileno()).st_size))
            file.flush()
            os.fsync(file.fileno())
    except FileNotFoundError:
        return
    path.unlink(missing_ok=True)
