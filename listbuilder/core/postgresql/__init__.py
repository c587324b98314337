"""Django's PostgreSQL backend, made to fail fast and to work through PgBouncer."""
