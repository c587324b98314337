"""What the commands that work on an installation have in common."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from listbuilder.core.folders import data_folder

# These lead to the party's real installation, or describe its network.
IGNORED_APART = (
    "DATABASE_URL",
    "REDIS_URL",
    "EMAIL_URL",
    "EMAIL_REPLY_TO",
    "KEY_DIR",
    "SECRET_KEY",
    "PROXIES",
)

data_option = click.option(
    "--data",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="The installation's data folder. The default is LISTBUILDER_DATA, or one in your home.",
)


def open_installation(data: Path | None, *, migrate: bool = True) -> None:
    """Load Django for this data folder, and bring the database up to date."""
    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import call_command

    if data:
        os.environ["LISTBUILDER_DATA"] = str(data.expanduser().resolve())
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "listbuilder.settings")
    os.umask(0o077)
    folder = data_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise click.ClickException(
            f"The data folder {folder} cannot be written: {error.strerror}. "
            "Choose another with --data."
        ) from error
    try:
        django.setup()
        if migrate:
            with database_errors():
                call_command("migrate", verbosity=0, skip_checks=True)
    except (ImproperlyConfigured, OSError) as error:
        raise click.ClickException(str(error)) from error


def open_apart(name: str, data: Path | None, address: str) -> None:
    """Open the demo or tonight's vote, each of which has settings and a subfolder of this name.

    Their officer needs no password, so they must reach nothing of a real installation.
    """
    for variable in IGNORED_APART:
        os.environ.pop(variable, None)
    os.environ.update(PUBLIC_URL=address, DJANGO_SETTINGS_MODULE=f"listbuilder.settings.{name}")
    open_installation((data or data_folder()) / name)


@contextmanager
def database_errors() -> Iterator[None]:
    """Work on the database. If it cannot be reached or fails, the command ends with the cause."""
    from django.db import DatabaseError, connection

    try:
        connection.ensure_connection()
        yield
    except DatabaseError as error:
        raise click.ClickException(f"The database cannot be used: {error}") from error
