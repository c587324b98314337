"""The lock that puts every cast either wholly before or wholly after a change to its election."""

from uuid import UUID

from django.db import connection
from django.db.transaction import TransactionManagementError


def lock_election(election_id: UUID, *, exclusive: bool = True) -> None:
    """Hold the election's lock until the transaction ends. Only then read its state or the clock.

    Casts share the lock. Every other act takes it alone, through `Election.lock`.
    """
    if not connection.in_atomic_block:
        raise TransactionManagementError("The election's lock lasts only for a transaction.")
    if connection.vendor == "sqlite":
        return  # An IMMEDIATE transaction has already shut out every other writer.
    # PostgreSQL grants advisory locks in the order asked. Under FOR SHARE, a steady stream of
    # casts would keep the close waiting.
    function = "pg_advisory_xact_lock" if exclusive else "pg_advisory_xact_lock_shared"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s)", [election_id.int % 2**63])
