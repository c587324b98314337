"""Tables at a given set of migrations, and their rows as JSON values that suit either database."""

from base64 import b64decode, b64encode
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import Any, TypeAlias

from django.db import connection, models
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models.functions import Cast

from listbuilder.hosting.backups.archive import Migration, Row

Model = type[models.Model]
Field: TypeAlias = "models.Field[Any, Any]"
Conversion = Callable[[Any], Any]

# A backup holds every table but these. Migrating fills the first two, and the rest are of the
# moment. A session's key would also let whoever reads the backup in as that officer.
LEFT_OUT = frozenset(
    {
        "auth_permission",
        "django_content_type",
        "django_session",
        "design_sentform",
        "jobs_worker",
        "throttle_failures",
    }
)

ROWS_AT_A_TIME = 2000
# A row with bytes may be a whole audit bundle.
LARGE_ROWS_AT_A_TIME = 16

# Subclasses come first. A JSON field travels as its text, which keeps null apart from NULL.
_AS_TEXT: dict[type[Any], Conversion | None] = {
    models.BinaryField: lambda data: b64encode(data).decode(),
    models.DateField: lambda moment: moment.isoformat(),  # and DateTimeField
    models.UUIDField: str,
    models.BooleanField: None,
    models.CharField: None,
    models.FloatField: None,
    models.IntegerField: None,
    models.JSONField: None,
    models.TextField: None,
}


def columns_of(model: Model) -> dict[str, Field]:
    return {str(field.column): field for field in model._meta.local_concrete_fields}


def read_rows(model: Model) -> Iterator[Row]:
    """In the order of the keys. A table's own order would tell who voted when."""
    fields = list(columns_of(model).values())
    selected = [
        Cast(field.attname, models.TextField())
        if isinstance(field, models.JSONField)
        else field.attname
        for field in fields
    ]
    rows = model._base_manager.order_by(model._meta.pk.attname).values_list(*selected)
    return _converted(
        rows.iterator(_rows_at_a_time(model)),
        [_to_text(field) for field in fields],
    )


def write_rows(model: Model, columns: list[str], rows: Iterable[Row]) -> None:
    """Plain SQL, because the ORM would give every `auto_now_add` field the present time."""
    fields, quote = columns_of(model), connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    rows = _converted(rows, [_from_text(fields[column]) for column in columns])
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
            cursor.execute(f"ANALYZE {quote(model._meta.db_table)}")
        else:
            places = ", ".join(["%s"] * len(columns))
            # Given them all, Django would keep every row in memory.
            while batch := list(islice(rows, _rows_at_a_time(model))):
                cursor.executemany(f"INSERT INTO {target} VALUES ({places})", batch)


def last_id(model: Model) -> int | None:
    """The last key that was given out. The log may name it, though its row is long deleted."""
    if (key := model._meta.auto_field) is None:
        return None
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))",
                [model._meta.db_table, key.column],
            )
        else:
            cursor.execute(
                "SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table]
            )
        return cursor.fetchone()[0] or None


def set_last_id(model: Model, last: int) -> None:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s)",
                [table, model._meta.pk.column, last],
            )
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last])


def _rows_at_a_time(model: Model) -> int:
    large = any(isinstance(field, models.BinaryField) for field in columns_of(model).values())
    return LARGE_ROWS_AT_A_TIME if large else ROWS_AT_A_TIME


def _converted(rows: Iterable[Row], conversions: list[Conversion | None]) -> Iterator[Row]:
    needed = [(at, convert) for at, convert in enumerate(conversions) if convert]
    for row in map(list, rows):
        for at, convert in needed:
            if row[at] is not None:
                row[at] = convert(row[at])
        yield row


def _to_text(field: Field) -> Conversion | None:
    for kind, conversion in _AS_TEXT.items():
        if isinstance(_stored_as(field), kind):
            return conversion
    raise TypeError(f"A backup cannot hold {field} yet, which is a {type(field).__name__}.")


def _from_text(field: Field) -> Conversion | None:
    stored = _stored_as(field)
    if isinstance(stored, models.BinaryField):
        return b64decode
    if _to_text(stored) is None:
        return None
    prepare = partial(stored.get_db_prep_save, connection=connection)
    return lambda text: prepare(stored.to_python(text))


def _stored_as(field: Field) -> Field:
    return _stored_as(field.target_field) if isinstance(field, models.ForeignKey) else field


def applied_migrations() -> list[Migration]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def are_known(migrations: Collection[Migration]) -> bool:
    return set(migrations) <= set(MigrationLoader(None).graph.nodes)


def tables_after(migrations: list[Migration]) -> dict[str, Model]:
    """Each table's name, and its model as it was then."""
    state = MigrationLoader(None).graph.make_state(nodes=migrations)
    models = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in models if not model._meta.proxy}


def migrate_to(migrations: list[Migration]) -> None:
    """Apply these to a database without tables."""
    executor = MigrationExecutor(connection)
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [step for step in everything if (step[0].app_label, step[0].name) in migrations]
    executor.migrate(migrations, plan=plan)
    _settle()


def migrate_onwards() -> None:
    """Apply the rest, inside the caller's transaction."""
    executor = MigrationExecutor(connection, _settle)
    executor.migrate(executor.loader.graph.leaf_nodes())


def _settle(*_progress: object) -> None:
    """Do on PostgreSQL what the end of a migration's own transaction would.

    It alters no table while checks of new rows are pending, and a migration leaves the checks of
    its new foreign keys undeferred.
    """
    if connection.vendor == "postgresql":
        connection.check_constraints()
