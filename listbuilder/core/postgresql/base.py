from typing import Any

import psycopg
from django.db.backends.postgresql import base, operations
from django.db.backends.utils import CursorWrapper
from psycopg_pool import ConnectionPool


class DatabaseOperations(operations.DatabaseOperations):
    def last_executed_query(self, cursor: Any, sql: Any, params: Any) -> Any:
        """For Django's log of queries: psycopg does not keep the text of a prepared one."""
        return super().last_executed_query(cursor, sql, params) or sql


class DatabaseWrapper(base.DatabaseWrapper):
    ops_class = DatabaseOperations

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        """Checks the pool's connections, in place of `CONN_HEALTH_CHECKS`.

        After a restart they are all dead. The pool's own check pauses longer after each, so a
        request would run out of time although the server is back.
        """
        pool: Any = getattr(self, "pool", None)
        for _dead in range(pool.max_size if pool else 0):
            connection = super().get_new_connection(conn_params)
            try:
                ConnectionPool.check_connection(connection)
            except psycopg.Error:
                pool.putconn(connection)  # which replaces it
            else:
                return connection
        return super().get_new_connection(conn_params)

    def prepared_cursor(self) -> CursorWrapper:
        """A cursor whose statements PostgreSQL plans once a connection, and not at every call.

        Django's own cursors write the values into the statement, so psycopg never prepares those.
        """
        wrapper = self.cursor()
        wrapper.cursor = base.ServerBindingCursor(self.connection)  # type: ignore[call-arg]
        return wrapper
