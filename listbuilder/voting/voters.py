"""Finds the voter behind a request, which every voting page does first.

The query is plain SQL, because Django takes several times longer to write it than a database
takes to answer it.
"""

from functools import cache
from typing import Any
from uuid import UUID

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Model
from django.db.models.expressions import Col

from listbuilder.elections.models import Election
from listbuilder.rolls.models import RollEntry
from listbuilder.voting.models import Box, Envelope

_MODELS: tuple[type[Model], ...] = (RollEntry, Election, Box, Envelope)

_FROM = """
    FROM rolls_credential
    JOIN rolls_rollentry ON rolls_rollentry.id = rolls_credential.entry_id
    JOIN elections_election ON elections_election.id = rolls_rollentry.election_id
    LEFT JOIN voting_box ON voting_box.election_id = rolls_rollentry.election_id
    LEFT JOIN voting_envelope ON voting_envelope.entry_id = rolls_rollentry.id
    WHERE rolls_credential.digest = %s
"""


def look_up(*, election_id: UUID, credential: str) -> RollEntry | None:
    """The roll entry of a live credential's digest, with its election, box and envelope."""
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        cursor.execute(_query(), [credential])
        row = cursor.fetchone()
    if row is None:
        return None
    values = iter(row)
    entry, election, box, envelope = (
        _instance(model, [next(values) for _column in _columns(model)]) for model in _MODELS
    )
    if election.pk != election_id:
        return None
    entry.election = election
    if not entry.is_entitled:  # A letter may have been made before the vote moved to a hall.
        return None
    # As `select_related` does it: what is known to be missing costs no second query.
    Election.box.related.set_cached_value(election, box)
    RollEntry.envelope.related.set_cached_value(entry, envelope)
    found: RollEntry = entry
    return found


@cache
def _columns(model: type[Model]) -> list[Col]:
    return [field.get_col(model._meta.db_table) for field in model._meta.concrete_fields]


@cache
def _query() -> str:
    names = (f'{c.alias}."{c.target.column}"' for model in _MODELS for c in _columns(model))
    return f"SELECT {', '.join(names)} {_FROM}"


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
