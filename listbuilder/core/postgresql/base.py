from typing import Any

import psycopg
from django.db.backends.postgresql import base
from psycopg_pool import ConnectionPool


class DatabaseWrapper(base.DatabaseWrapper):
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
