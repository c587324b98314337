import os
from datetime import UTC, datetime
from pathlib import Path

import click

from listbuilder.hosting.cli._installation import data_option, database_errors, open_installation


@click.command("backup")
@click.argument("path", type=click.Path(readable=False))
@data_option
def command(path: str, data: Path | None) -> None:
    """Write a backup to the new file PATH, or into the folder PATH. Voting can go on meanwhile."""
    open_installation(data, migrate=False)
    from listbuilder.hosting.backups.services import make_backup

    file = Path(path)
    # A Path drops the last slash, and a folder that is missing would become the file's name.
    if path.endswith("/") or os.path.isdir(path):
        file /= f"listbuilder-{datetime.now(UTC):%Y%m%dT%H%M%SZ}.backup"
    with database_errors():
        manifest = make_backup(path=file)
    click.echo(f"Wrote {file}, as of {manifest.made_at:%Y-%m-%d %H:%M:%S} UTC.")
    click.echo("It is not encrypted, and holds members' data and the secrets of second factors.")
    click.echo("It holds no key to a ballot box. Keep it apart from those keys and their shares.")
