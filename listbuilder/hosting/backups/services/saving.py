"""Writing a backup while the installation runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from django.db import connection, transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac

from listbuilder.core.errors import Refusal
from listbuilder.hosting.backups import schema, tables
from listbuilder.hosting.backups.archive import Manifest, write_archive


def make_backup(*, path: Path) -> Manifest:
    """Changes nothing and migrates nothing, so it also serves just before an upgrade."""
    with write_archive(path) as archive, _snapshot():
        # The snapshot begins with the first read, so all that was done by this time is in it.
        made_at = timezone.now()
        migrations = schema.applied_migrations()
        if not schema.are_known(migrations):
            raise Refusal("A newer listbuilder has updated this database. Back it up with that.")
        written = {
            name: archive.add_table(
                name,
                columns=list(tables.columns_of(model)),
                rows=tables.read_rows(model),
                last_id=tables.last_id(model),
            )
            for name, model in sorted(schema.tables_after(migrations).items())
            if name not in schema.LEFT_OUT
        }
        # A timer that lacks the server's settings must not go on saving an empty database.
        if not any(table.rows for table in written.values()):
            raise Refusal(
                f"The database {connection.settings_dict['NAME']} holds nothing to back up. "
                "Give this command the same --data and DATABASE_URL as the server."
            )
        manifest = Manifest(made_at, _release(), secret_key_mark(), migrations, written)
        archive.add_manifest(manifest)
    return manifest


def secret_key_mark() -> str:
    """Tells one secret key from another, and gives neither away."""
    return salted_hmac("listbuilder.backup", "mark", algorithm="sha256").hexdigest()[:8]


@contextmanager
def _snapshot() -> Iterator[None]:
    """A transaction that sees one moment throughout, and that no writer waits for."""
    if connection.vendor == "postgresql":
        with transaction.atomic(durable=True), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
        return
    sqlite: Any = connection
    sqlite.ensure_connection()
    # Our usual transactions take SQLite's one write lock as they begin.
    usual, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"
    try:
        with transaction.atomic(durable=True):
            yield
    finally:
        sqlite.transaction_mode = usual


def _release() -> str:
    try:
        return version("listbuilder")
    except PackageNotFoundError:
        return ""
