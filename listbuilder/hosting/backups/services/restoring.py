"""Filling an empty database from a backup, in one transaction."""

from pathlib import Path

from django.core.management.sql import emit_post_migrate_signal
from django.db import DEFAULT_DB_ALIAS, DatabaseError, connection, transaction

from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Worker
from listbuilder.hosting.backups import schema, tables
from listbuilder.hosting.backups.archive import Manifest, Reader, read_archive
from listbuilder.hosting.backups.services.recovering import recover

MIGRATIONS = "django_migrations"
# What a server writes merely by being started.
NOT_DATA = schema.LEFT_OUT | {MIGRATIONS, "mail_server"}


def check_backup(*, path: Path) -> Manifest:
    """Refuses a file that is damaged or too new. It touches no database."""
    with read_archive(path) as backup:
        _checked_models(backup)
    return backup.manifest


def restore_backup(*, path: Path) -> Manifest:
    """Build the tables as they were, fill them, and then migrate them like any old database."""
    with read_archive(path) as backup:
        models = _checked_models(backup)
        # SQLite alters tables only with its checks off, and cannot turn them off in a transaction.
        with connection.constraint_checks_disabled(), transaction.atomic(durable=True):
            _clear_empty_tables()
            schema.migrate_to(backup.manifest.migrations)
            _fill(backup, models)
            schema.migrate_onwards()
            emit_post_migrate_signal(verbosity=0, interactive=False, db=DEFAULT_DB_ALIAS)
            recover(backup_at=backup.manifest.made_at)
            connection.check_constraints()
    return backup.manifest


def _checked_models(backup: Reader) -> dict[str, tables.Model]:
    manifest = backup.manifest
    if not schema.are_known(manifest.migrations):
        raise Refusal("A newer listbuilder made this backup. Restore it with that or a later one.")
    backup.check()
    models = schema.tables_after(manifest.migrations)
    expected = {name: set(tables.columns_of(model)) for name, model in models.items()}
    found = {name: set(table.columns) for name, table in manifest.tables.items()}
    for name in sorted(expected.keys() - schema.LEFT_OUT | found.keys()):
        if expected.get(name) != found.get(name):
            raise Refusal(f"The backup is damaged: its table {name} does not fit its migrations.")
    return models


def _clear_empty_tables() -> None:
    """`serve` or `migrate` may have made tables already, and perhaps newer than the backup's."""
    present, quote = connection.introspection.table_names(), connection.ops.quote_name
    postgresql = connection.vendor == "postgresql"
    with connection.cursor() as cursor:

        def refuse_data() -> None:
            for name in sorted(set(present) - NOT_DATA):
                cursor.execute(f"SELECT 1 FROM {quote(name)} LIMIT 1")
                if cursor.fetchone():
                    raise Refusal(
                        f"The database {connection.settings_dict['NAME']} holds data already. "
                        "Restore into a new data folder (--data), or with DATABASE_URL naming "
                        "an empty PostgreSQL database."
                    )

        refuse_data()  # first without a lock, which would hold up a live installation
        if postgresql and present:
            cursor.execute(f"LOCK TABLE {', '.join(map(quote, present))}")
            refuse_data()
        applied = schema.applied_migrations()
        if not schema.are_known(applied):
            raise Refusal("Another program or a newer listbuilder has set up this database.")
        if Worker._meta.db_table in present and Worker.objects.alive().exists():
            raise Refusal(
                "A server or worker is using this database. Stop it, and try again in a minute."
            )
        for name in {*schema.tables_after(applied), MIGRATIONS}.intersection(present):
            cursor.execute(f"DROP TABLE {quote(name)}{' CASCADE' if postgresql else ''}")


def _fill(backup: Reader, models: dict[str, tables.Model]) -> None:
    for name, table in backup.manifest.tables.items():
        try:
            tables.write_rows(models[name], table.columns, backup.rows(name))
        except DatabaseError as error:
            raise Refusal(f"The database would not take the table {name}: {error}") from error
        if table.last_id:
            tables.set_last_id(models[name], table.last_id)
