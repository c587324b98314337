"""The PostgreSQL database and the Redis that a rehearsal is lent."""

import secrets
from contextlib import suppress
from dataclasses import dataclass, field

import psycopg
import redis

from listbuilder.core.errors import Refusal

_ANY_TABLE = r"""
    SELECT relname FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
    WHERE relkind IN ('r', 'p', 'm', 'f') AND nspname !~ '^(pg_|information_schema$)'
    ORDER BY relname LIMIT 1
"""


@dataclass(frozen=True)
class Services:
    database_url: str = field(repr=False)
    redis_url: str = field(repr=False)
    redis_prefix: str = field(default_factory=lambda: f"rehearsal-{secrets.token_hex(8)}:")

    def settings(self) -> dict[str, str]:
        return {
            "DATABASE_URL": self.database_url,
            "REDIS_URL": self.redis_url,
            "REHEARSAL_REDIS_PREFIX": self.redis_prefix,
        }

    def check(self) -> None:
        """Changes nothing. No message quotes an address, which may hold a password."""
        self._check_database()
        try:
            if not self.redis_url.startswith(("redis://", "rediss://")):
                raise ValueError
            with self._redis() as server:
                server.ping()
        except (TypeError, ValueError):
            raise Refusal("--redis-url must look like redis://localhost:6379/0.") from None
        except redis.RedisError as error:
            raise Refusal(f"Redis cannot be used: {error}") from None

    def remove_own_keys(self) -> None:
        with suppress(redis.RedisError), self._redis() as server:
            for key in server.scan_iter(match=f"{self.redis_prefix}*", count=1000):
                server.delete(key)

    def _check_database(self) -> None:
        try:
            if not self.database_url.startswith(("postgres://", "postgresql://")):
                raise ValueError
            named = psycopg.conninfo.conninfo_to_dict(self.database_url)
            if not named.get("dbname") or not str(named.get("port", 0)).isdecimal():
                raise ValueError
        except (ValueError, psycopg.ProgrammingError):
            raise Refusal(
                "--database-url must look like postgresql://user:password@localhost/rehearsal. "
                "In the password, write / as %2F, ? as %3F, # as %23 and @ as %40."
            ) from None
        try:
            with psycopg.connect(self.database_url, connect_timeout=10) as database:
                table = database.execute(_ANY_TABLE).fetchone()
        except psycopg.Error as error:
            raise Refusal(f"The database cannot be used: {error}") from None
        if table:
            raise Refusal(
                f"That database already holds data (it has the table {table[0]!r}), so it was "
                "left alone. Create an empty one for the rehearsal."
            )

    def _redis(self) -> redis.Redis:
        return redis.Redis.from_url(self.redis_url, socket_connect_timeout=5, socket_timeout=5)
