"""The package's folders, and the data folder with its private files. This needs no Django."""

import os
import secrets
import tempfile
from pathlib import Path

from platformdirs import user_data_path

PACKAGE_DIR = Path(__file__).resolve().parents[1]
# A wheel holds templates/ and static/ inside the package; a checkout holds them beside it.
ASSETS_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent


def data_folder() -> Path:
    chosen = os.environ.get("LISTBUILDER_DATA") or user_data_path("listbuilder", appauthor=False)
    return Path(chosen).expanduser().resolve()


def require_writable(folder: Path) -> None:
    """Raise OSError unless files can be made in this folder, or the folder itself can be made."""
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    tempfile.TemporaryFile(dir=nearest).close()


def lasting_secret(path: Path) -> str:
    """The secret in this file, which is made on first use and which only its owner can read."""
    if not path.exists():
        # Linking a finished file means that processes which start together agree on one secret.
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.fsync(draft.fileno())
            try:
                os.link(draft.name, path)
            except FileExistsError:
                return path.read_text().strip()
    return path.read_text().strip()
