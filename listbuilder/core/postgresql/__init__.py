"""Django's PostgreSQL backend, made to get over a restart of the server at once."""
