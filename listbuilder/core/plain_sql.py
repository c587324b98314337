"""Models from plain SQL, for the few queries that run for every voter or every mail.

Django takes several times longer to write such a query than a database takes to answer it, and
PostgreSQL takes longer to plan it. A query that finds its row by a unique key has one good plan
whatever the values, so it is prepared.
"""

from functools import cache
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Model
from django.db.models.expressions import Col

Models = tuple[type[Model], ...]


def execute(statement: str, *values: str | int | bytes) -> None:
    with _cursor(prepared=True) as cursor:
        cursor.execute(statement, values)


def first_row(
    models: Models, rest: str, *values: Any, lock: str = "", by_key: bool = True
) -> list[Any] | None:
    """An instance of each model, or None for one that an outer join did not find.

    `rest` is the query from FROM on. `lock` ends it, unless the transaction is itself the lock.
    """
    database = connections[DEFAULT_DB_ALIAS]
    lock = lock if database.features.has_select_for_update else ""
    with _cursor(prepared=by_key) as cursor:
        cursor.execute(f"{_select(models)} {rest} LIMIT 1 {lock}", values)
        row = cursor.fetchone()
    if row is None:
        return None
    cells = iter(row)
    return [_instance(model, [next(cells) for _column in _columns(model)]) for model in models]


def _cursor(*, prepared: bool) -> Any:
    database: Any = connections[DEFAULT_DB_ALIAS]
    if prepared and database.vendor == "postgresql":
        return database.prepared_cursor()
    return database.cursor()


@cache
def _columns(model: type[Model]) -> list[Col]:
    return [field.get_col(model._meta.db_table) for field in model._meta.concrete_fields]


@cache
def _select(models: Models) -> str:
    names = (f'{c.alias}."{c.target.column}"' for model in models for c in _columns(model))
    return f"SELECT {', '.join(names)}"


@cache
def _converters(model: type[Model]) -> list[tuple[int, Col, Any]]:
    database = connections[DEFAULT_DB_ALIAS]
    return [
        (index, column, convert)
        for index, column in enumerate(_columns(model))
        for convert in database.ops.get_db_converters(column) + column.get_db_converters(database)
    ]


def _instance(model: type[Model], values: list[Any]) -> Any:
    """The row with its values converted as Django would, or None where a join found nothing."""
    connection = connections[DEFAULT_DB_ALIAS]
    for index, column, convert in _converters(model):
        values[index] = convert(values[index], column, connection)
    instance = model.from_db(DEFAULT_DB_ALIAS, (), values)
    return None if instance.pk is None else instance
