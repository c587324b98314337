"""Everything that the server has stored, as bytes to search."""

import subprocess
from pathlib import Path

from django.conf import settings
from django.db import connection


def database_dump():
    """Every value in every table, binary ones as they are."""
    values = []
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)}")
            values += [value for row in cursor.fetchall() for value in row]
    return b"\n".join(
        bytes(value) if isinstance(value, bytes | memoryview) else str(value).encode()
        for value in values
    )


def raw_files():
    """The data folder, in which SQLite's database, its log and the key folder lie.

    Closing any handle on a file drops this process's locks on it, so another process reads.
    """
    files = [file for file in Path(settings.DATA_DIR).rglob("*") if file.is_file()]
    return subprocess.run(["cat", *files], capture_output=True, check=True).stdout
