import time
from typing import Any

from django.db.backends.postgresql import base
from psycopg.errors import ConnectionTimeout

SECONDS_BETWEEN_TRIES = 3


class DatabaseWrapper(base.DatabaseWrapper):
    _next_try = 0.0  # shared by the threads of a process

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        """After a try that got no answer, the requests that queued behind it fail at once."""
        if time.monotonic() < DatabaseWrapper._next_try:
            raise ConnectionTimeout("PostgreSQL did not answer a moment ago.")
        try:
            return super().get_new_connection(conn_params)
        except ConnectionTimeout:
            DatabaseWrapper._next_try = time.monotonic() + SECONDS_BETWEEN_TRIES
            raise

    def chunked_cursor(self) -> Any:
        """PgBouncer loses a server-side cursor between transactions, so use one only within."""
        return super().chunked_cursor() if self.in_atomic_block else self.cursor()
